package rosnode

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"github.com/bluenviron/goroslib/v2/pkg/protocommon"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/roswire"
)

// MaxMessageBytes bounds a message that is received.
const MaxMessageBytes = 128 << 20

// maxReusedBytes holds a camera's image, and bounds what an idle connection keeps.
const maxReusedBytes = 8 << 20

// topic is a name, resolved, with its type.
type topic struct {
	node    *Node
	name    string
	message *rosmsg.Message
	md5     string
}

func (n *Node) newTopic(name string, message *rosmsg.Message) (topic, error) {
	return topic{node: n, name: n.Resolve(name), message: message, md5: roswire.MD5(message)}, CheckName(name)
}

func (t topic) nameAndType() []string { return []string{t.name, t.message.Name} }

func (t topic) sameType(other topic) error {
	if t.md5 != other.md5 {
		return fmt.Errorf("%s is used as both %s and %s", t.name, t.message.Name, other.message.Name)
	}
	return nil
}

// Peer is a node at the other end of one connection.
type Peer struct {
	Name       string
	Connection int // no two connections of a node have the same

	uri string
}

// wire is a TCPROS connection, which closes when its context ends.
type wire struct {
	*net.TCPConn
	in      *bufio.Reader
	frame   []byte // the last that was read, whose memory the next one takes over
	release func() bool
}

func newWire(ctx context.Context, conn *net.TCPConn) *wire {
	return &wire{TCPConn: conn, in: bufio.NewReader(conn), release: context.AfterFunc(ctx, func() { _ = conn.Close() })}
}

// dial connects, sends a header and returns the one that answers it.
func dial(ctx context.Context, address string, header any) (*wire, protocommon.HeaderRaw, error) {
	conn, err := (&net.Dialer{Timeout: peerTimeout}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, nil, err
	}
	w := newWire(ctx, conn.(*net.TCPConn))
	var answer protocommon.HeaderRaw
	if err = w.writeHeader(header); err == nil {
		answer, err = w.readHeader()
	}
	if err != nil {
		w.close()
		return nil, nil, err
	}
	return w, answer, nil
}

func (w *wire) close() {
	w.release()
	_ = w.Close()
}

func (w *wire) writeHeader(header any) error {
	var whole bytes.Buffer
	if err := protocommon.HeaderEncode(&whole, header); err != nil {
		return err
	}
	_, err := w.Write(whole.Bytes())
	return err
}

func (w *wire) readHeader() (protocommon.HeaderRaw, error) {
	_ = w.SetReadDeadline(time.Now().Add(peerTimeout))
	defer func() { _ = w.SetReadDeadline(time.Time{}) }()
	if _, err := w.in.Peek(4); err != nil { // goroslib takes the length in a single read
		return nil, err
	}
	return protocommon.HeaderRawDecode(w.in)
}

func frame(data []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(make([]byte, 0, 4+len(data)), uint32(len(data))), data...)
}

// tooLargeError leaves the connection fit for the next message.
type tooLargeError int64

func (e tooLargeError) Error() string {
	return fmt.Sprintf("a message of %d bytes is over the limit of %d MiB", int64(e), MaxMessageBytes>>20)
}

// readFrame returns bytes that last until its next call.
func (w *wire) readFrame() ([]byte, error) {
	prefix, err := w.in.Peek(4)
	if err != nil {
		return nil, err
	}
	size := int64(binary.LittleEndian.Uint32(prefix))
	_, _ = w.in.Discard(len(prefix))
	if size > MaxMessageBytes {
		if _, err := io.CopyN(io.Discard, w.in, size); err != nil {
			return nil, err
		}
		return nil, tooLargeError(size)
	}
	if size > maxReusedBytes {
		data := make([]byte, size)
		_, err = io.ReadFull(w.in, data)
		return data, err
	}
	w.frame = slices.Grow(w.frame[:0], int(size))[:size]
	_, err = io.ReadFull(w.in, w.frame)
	return w.frame, err
}

// Package journal records a run, and reads it back.
//
// A journal is a folder of segments. Each opens with the agent's source and a
// checkpoint, so it replays without any other. docs/journal.md has the format,
// which every later version must be able to read.
package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/bdinode/bdinode/internal/codec"
)

const (
	magic         = "bdinode journal\n"
	formatVersion = 1

	// A record is its length, the length's checksum, its body's checksum and its
	// body. With a checksum of its own, a damaged length cannot pass for a cut.
	frameSize = 12
	maxRecord = 1 << 30
)

// kind is the first byte of a record's body.
type kind uint8

const (
	kindVersion kind = iota + 1
	kindHeader
	kindSource
	kindCheckpoint
	kindCycle
	kindNotes
	kindEnd

	// firstOptional and the kinds after it are passed over by a reader that does not know them.
	firstOptional kind = 64
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	errCut     = errors.New("it is cut off")
	errForeign = errors.New("it is no segment of a journal")
)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

func appendRecord(data []byte, k kind, describe func(*codec.Codec)) []byte {
	start := len(data)
	data = codec.Encode(append(append(data, make([]byte, frameSize)...), byte(k)), describe)
	frame, body := data[start:], data[start+frameSize:]
	binary.LittleEndian.PutUint32(frame, uint32(len(body)))
	binary.LittleEndian.PutUint32(frame[4:], checksum(frame[:4]))
	binary.LittleEndian.PutUint32(frame[8:], checksum(body))
	return data
}

// scanner reads the records of one segment.
type scanner struct {
	in     io.Reader
	offset int64 // of the record last returned
	next   int64
	body   bytes.Buffer
}

// readMagic returns errCut for a file that ends within it.
func (s *scanner) readMagic() error {
	head := make([]byte, len(magic))
	n, err := io.ReadFull(s.in, head)
	if s.next = int64(n); string(head[:n]) != magic[:n] {
		return s.damage(head[:n], errForeign)
	}
	return cutOr(err)
}

// record returns io.EOF after the last one, and errCut if a part of one follows. The body is valid until the next call.
func (s *scanner) record() (kind, []byte, error) {
	s.offset = s.next
	var frame [frameSize]byte
	if n, err := io.ReadFull(s.in, frame[:]); n == 0 && errors.Is(err, io.EOF) {
		return 0, nil, io.EOF
	} else if err != nil {
		return 0, nil, cutOr(err)
	}
	length := int64(binary.LittleEndian.Uint32(frame[:]))
	if checksum(frame[:4]) != binary.LittleEndian.Uint32(frame[4:]) || length == 0 || length > maxRecord {
		return 0, nil, s.damage(frame[:], s.damaged("its length does not match its checksum"))
	}
	s.body.Reset()
	if _, err := io.CopyN(&s.body, s.in, length); err != nil {
		return 0, nil, cutOr(err)
	}
	body := s.body.Bytes()
	if checksum(body) != binary.LittleEndian.Uint32(frame[8:]) {
		return 0, nil, s.damaged("it does not match its checksum")
	}
	s.next += frameSize + length
	return kind(body[0]), body[1:], nil
}

// damage returns errCut if there is nothing but zeros from here on, as a power cut can leave.
func (s *scanner) damage(read []byte, otherwise error) error {
	buffer := make([]byte, 4096)
	for err := error(nil); len(bytes.Trim(read, "\x00")) == 0; {
		if err != nil {
			return errCut
		}
		var n int
		n, err = s.in.Read(buffer)
		read = buffer[:n]
	}
	return otherwise
}

func (s *scanner) damaged(cause string) error {
	return fmt.Errorf("the record at byte %d is damaged: %s", s.offset, cause)
}

// expect reads a record that must come next.
func (s *scanner) expect(want kind, describe func(*codec.Codec)) error {
	k, body, err := s.record()
	switch {
	case err != nil:
		return cutOr(err)
	case k != want:
		return s.damaged("it is out of place")
	}
	return s.decode(body, describe)
}

func (s *scanner) decode(body []byte, describe func(*codec.Codec)) error {
	if err := codec.Decode(body, describe); err != nil {
		return s.damaged(err.Error())
	}
	return nil
}

func cutOr(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCut
	}
	return err
}

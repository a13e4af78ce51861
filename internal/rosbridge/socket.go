package rosbridge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/coder/websocket"
)

// Socket is one client of the server. It pings the server, and dies at its first fault.
type Socket struct {
	ws       *websocket.Conn
	tcp      *net.TCPConn
	patience time.Duration
	life     context.Context
	kill     context.CancelCauseFunc
	running  sync.WaitGroup
}

// Dial connects. The server has patience to answer the handshake and each
// ping. heard gets every frame, in order, and must not block.
func (a *Address) Dial(ctx context.Context, patience time.Duration, heard func(Frame)) (*Socket, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	dialled := make(chan net.Conn, 1)
	transport := &http.Transport{
		TLSClientConfig: a.tls.Clone(), TLSHandshakeTimeout: patience,
		DialContext: func(_ context.Context, network, address string) (net.Conn, error) {
			conn, err := new(net.Dialer).DialContext(ctx, network, address)
			select {
			case dialled <- conn:
			default:
			}
			return conn, err
		},
	}
	defer transport.CloseIdleConnections()
	client := &http.Client{
		Transport:     transport,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	ws, _, err := websocket.Dial(ctx, a.url.String(), &websocket.DialOptions{HTTPClient: client})
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a, err)
	}
	ws.SetReadLimit(-1) // read passes over what is too large, and keeps the link
	s := &Socket{ws: ws, tcp: (<-dialled).(*net.TCPConn), patience: patience}
	s.life, s.kill = context.WithCancelCause(context.Background())
	s.running.Go(func() { s.fail(s.read(heard)) })
	s.running.Go(s.keepAlive)
	return s, nil
}

func (s *Socket) read(heard func(Frame)) error {
	var fragments assembler
	for {
		_, reader, err := s.ws.Reader(context.Background())
		if err != nil {
			return hungUp(err)
		}
		data, err := io.ReadAll(io.LimitReader(reader, maxFrameBytes+1))
		if err == nil && len(data) > maxFrameBytes {
			_, err = io.Copy(io.Discard, reader)
		}
		if err != nil {
			return hungUp(err)
		}
		if len(data) > maxFrameBytes {
			heard(Frame{Err: errTooLarge})
		} else if frame, whole := fragments.take(parseFrame(data)); whole {
			heard(frame)
		}
	}
}

func hungUp(err error) error {
	if errors.Is(err, io.EOF) || websocket.CloseStatus(err) != -1 {
		return errors.New("rosbridge closed the connection")
	}
	return err
}

func (s *Socket) keepAlive() {
	beat := time.NewTicker(s.patience / 5)
	defer beat.Stop()
	for {
		select {
		case <-s.Dead():
			return
		case <-beat.C:
			_ = s.Confirm() // a failure ends the socket
		}
	}
}

// Write sends a frame.
func (s *Socket) Write(request Request) error {
	data, err := json.Marshal(request)
	if err != nil {
		return err
	}
	return s.promptly(func() error { return s.ws.Write(context.Background(), websocket.MessageText, data) })
}

// Confirm returns nil once the server has all that was written.
func (s *Socket) Confirm() error { return s.promptly(func() error { return s.ws.Ping(s.life) }) }

// promptly keeps its own time, as the library would close the connection in a way that still delivers what was written.
func (s *Socket) promptly(do func() error) error {
	late := time.AfterFunc(s.patience, func() { s.fail(fmt.Errorf("rosbridge has not answered for %s", s.patience)) })
	defer late.Stop()
	if err := do(); err != nil {
		s.fail(hungUp(err))
		return s.Err()
	}
	return nil
}

// fail discards what the kernel has not sent, which it would otherwise deliver whenever the network came back.
func (s *Socket) fail(cause error) {
	_ = s.tcp.SetLinger(0)
	s.kill(cause)
	_ = s.tcp.Close()
}

// Dead is closed when the socket has failed or is closed.
func (s *Socket) Dead() <-chan struct{} { return s.life.Done() }

// Err says why the socket is dead.
func (s *Socket) Err() error { return context.Cause(s.life) }

// Close hangs up at once. The server drops the frames that it has not dealt with.
func (s *Socket) Close() {
	s.fail(net.ErrClosed)
	_ = s.ws.CloseNow()
	s.running.Wait()
}

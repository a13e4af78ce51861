package manual

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/node"
)

// The transport of docs/extending.md. It uses only the Go API.

type lines struct {
	dial func(context.Context) (io.ReadWriteCloser, error)
}

type frame struct {
	Topic string          `json:"topic"`
	Body  json.RawMessage `json:"body,omitempty"`
}

func (l lines) Connect(ctx context.Context, _ bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	stream, err := l.dial(ctx)
	if err != nil {
		return nil, err
	}
	c := &connection{stream: stream, receiver: receiver, queue: make(chan outgoing, 1024), written: make(chan struct{})}
	receiver.Synced()
	c.reading.Go(c.read)
	go c.write()
	return c, nil
}

type connection struct {
	stream   io.ReadWriteCloser
	receiver bridge.Receiver
	queue    chan outgoing
	written  chan struct{} // closed when the writer has ended
	reading  sync.WaitGroup
}

type outgoing struct {
	ctx     context.Context
	message bridge.Message
	done    func(error)
}

func (c *connection) read() {
	scanner := bufio.NewScanner(c.stream)
	for scanner.Scan() {
		var f frame
		if err := json.Unmarshal(scanner.Bytes(), &f); err != nil {
			c.receiver.Warn(err)
			continue
		}
		message := bridge.Message{Topic: bridge.Topic{Name: f.Topic}, Size: len(f.Body)}
		if len(f.Body) > 0 {
			message.Err = json.Unmarshal(f.Body, &message.Body)
		}
		c.receiver.Receive(message)
	}
	c.receiver.Lost(cmp.Or(scanner.Err(), io.EOF))
}

func (c *connection) Send(ctx context.Context, message bridge.Message, done func(error)) {
	select {
	case c.queue <- outgoing{ctx, message, done}:
	default:
		c.receiver.Lost(errors.New("the peer has stopped reading"))
	}
}

func (c *connection) write() {
	defer close(c.written)
	for out := range c.queue {
		if out.ctx.Err() != nil {
			out.done(bridge.ErrWithdrawn)
			continue
		}
		line, err := encode(out.message)
		if err == nil {
			if _, err := c.stream.Write(line); err != nil {
				c.receiver.Lost(err)
				return
			}
		}
		out.done(err)
	}
}

func encode(message bridge.Message) (line []byte, err error) {
	f := frame{Topic: message.Topic.Name}
	if !message.Body.IsZero() {
		if f.Body, err = json.Marshal(message.Body); err != nil {
			return nil, err
		}
	}
	line, err = json.Marshal(f)
	return append(line, '\n'), err
}

func (c *connection) Close(ctx context.Context) error {
	close(c.queue)
	select {
	case <-c.written:
	case <-ctx.Done():
	}
	err := c.stream.Close()
	<-c.written
	c.reading.Wait()
	return err
}

func TestTheWaiterRunsOverLines(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	defer func() { _ = listener.Close() }()
	must(t, listener.SetDeadline(time.Now().Add(peertest.Patience)))
	dial := func(ctx context.Context) (io.ReadWriteCloser, error) {
		return new(net.Dialer).DialContext(ctx, "tcp", listener.Addr().String())
	}
	agent := load(t, "tutorial/5-priorities.yaml", "tutorial/6-mqtt.yaml")
	n, err := node.New(agent, node.Options{Transports: map[string]bridge.Transport{"mqtt": lines{dial}}})
	must(t, err)
	run(t, n)

	var robot net.Conn
	var commands *json.Decoder
	accept := func() {
		robot, err = listener.Accept()
		must(t, err)
		must(t, robot.SetDeadline(time.Now().Add(peertest.Patience)))
		commands = json.NewDecoder(robot)
	}
	say := func(line string) {
		_, err := fmt.Fprintln(robot, line)
		must(t, err)
	}
	expect := func(op string) (id string) {
		t.Helper()
		var got struct{ Body struct{ ID, Op string } }
		if err := commands.Decode(&got); err != nil || got.Body.Op != op {
			t.Fatalf("got %+v and %v, want %s", got, err, op)
		}
		return got.Body.ID
	}
	accept()
	say(`not JSON`)
	say(`{"topic": "waiter/state", "body": {"battery": 64, "way": "clear"}}`)
	say(`{"topic": "cafe/orders/ada", "body": "tea"}`)
	say(`{"topic": "waiter/result", "body": {"id": "` + expect("go") + `", "status": "done"}}`)
	loading := expect("load")

	must(t, robot.Close())
	accept()
	defer func() { _ = robot.Close() }()
	say(`{"topic": "cafe/orders/ada"}`)
	if id := expect("cancel"); id != loading {
		t.Errorf("it cancelled %s, and not %s", id, loading)
	}
	say(`{"topic": "waiter/result", "body": {"id": "` + loading + `", "status": "stopped"}}`)
}

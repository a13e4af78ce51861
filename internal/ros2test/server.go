// Package ros2test is a scripted rosbridge server, with the ROS 2 graph behind
// it. It behaves as releases of rosbridge_suite do, faults and all.
package ros2test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"github.com/coder/websocket"
)

// Object is a frame, or a message in one.
type Object = map[string]any

// Release is a release of rosbridge_suite. Each is as the one before, but for what is said of it.
type Release int

// The releases.
const (
	V2_1 Release = iota
	V2_3         // holds a cancel until its goal is accepted
	V4_1         // reports a rejected goal and an absent server; a client can cancel only its own goals
)

// Options choose the server's version and settings.
type Options struct {
	Release      Release
	Threads      bool // send_action_goals_in_new_thread and call_services_in_new_thread
	Closed       bool // its own parameters are out of reach, as under a services_glob
	FragmentSize int  // max_message_size
}

// Server belongs to one test, and stops when that ends.
type Server struct {
	Options
	http    *httptest.Server
	life    context.Context
	running sync.WaitGroup

	mu       sync.Mutex
	frozen   bool
	dropped  int
	frames   []Object
	clients  map[*client]bool
	topics   map[string]*topic
	services map[string]func(Object) Object
	actions  map[string]*Action
	goals    map[string]*Goal // by the id of the frame, whichever client sent it
}

type client struct {
	ws         *websocket.Conn
	subscribed map[string]bool
}

// Start starts a server on loopback.
func Start(t testing.TB, options Options) *Server {
	life, stop := context.WithCancel(context.Background())
	s := &Server{
		Options: options, life: life, clients: map[*client]bool{}, topics: map[string]*topic{},
		services: map[string]func(Object) Object{}, actions: map[string]*Action{}, goals: map[string]*Goal{},
	}
	s.http = httptest.NewServer(s)
	t.Cleanup(func() {
		stop()
		s.http.Close()
		s.running.Wait()
	})
	return s
}

// Address returns the server's host:port.
func (s *Server) Address() string { return s.http.Listener.Addr().String() }

// ServeHTTP serves one client. Its frames wait in a queue, and are dealt with
// one at a time. Those that still wait when it goes are dropped.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.running.Add(1)
	defer s.running.Done()
	frozen := false
	ws, err := websocket.Accept(w, r, &websocket.AcceptOptions{
		OnPingReceived: func(context.Context, []byte) bool { return !frozen && s.flows() },
	})
	if err != nil {
		return
	}
	defer func() { _ = ws.CloseNow() }()
	ws.SetReadLimit(-1)
	c := &client{ws: ws, subscribed: map[string]bool{}}
	s.locked(func() { s.clients[c] = true })
	defer s.locked(func() { delete(s.clients, c) })
	here, gone := context.WithCancel(s.life)
	defer gone()
	queue := make(chan Object, 1<<12)
	defer close(queue)
	s.running.Go(func() {
		for frame := range queue {
			if here.Err() == nil {
				s.handle(c, frame)
			}
		}
	})
	for {
		_, data, err := ws.Read(here)
		if err != nil {
			gone()
			return
		}
		var frame Object
		if frozen = frozen || !s.flows(); !frozen && json.Unmarshal(data, &frame) == nil {
			s.locked(func() { s.frames = append(s.frames, maps.Clone(frame)) })
			queue <- frame
		}
	}
}

func (s *Server) locked(do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
}

func (s *Server) flows() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return !s.frozen
}

// Freeze makes every link half open: it stays, but no frame or ping gets through.
func (s *Server) Freeze() { s.locked(func() { s.frozen = true }) }

// Thaw ends Freeze, but for the links that have lost a frame.
func (s *Server) Thaw() { s.locked(func() { s.frozen = false }) }

// Frames returns the frames of an operation that have come from all clients.
func (s *Server) Frames(op string) []Object {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(s.frames), func(frame Object) bool { return frame["op"] != op })
}

func text(frame Object, key string) string {
	value, _ := frame[key].(string)
	return value
}

func (s *Server) handle(c *client, frame Object) {
	slowly := func(do func(*client, Object)) {
		if s.Threads {
			s.running.Go(func() { do(c, frame) })
		} else {
			do(c, frame)
		}
	}
	switch frame["op"] {
	case "advertise":
		s.advertise(frame)
	case "subscribe":
		s.subscribe(c, frame)
	case "unsubscribe":
		s.locked(func() { delete(c.subscribed, text(frame, "topic")) })
	case "publish":
		s.published(frame)
	case "call_service":
		slowly(s.callService)
	case "send_action_goal":
		slowly(s.sendGoal)
	case "cancel_action_goal":
		s.cancelGoal(c, frame)
	default:
		s.logError(frame, "unknown operation")
	}
}

// logError tells /rosout, and never the client.
func (s *Server) logError(frame Object, problem string) {
	s.Publish("/rosout", Object{"level": 40, "msg": fmt.Sprintf("[Client 0] [id: %v] %v: %s", frame["id"], frame["op"], problem)}, false)
}

func marshal(value any) string {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(data)
}

// send writes a frame, in fragments if it is large. A client that has gone is not the server's concern.
func (s *Server) send(c *client, id any, frame string) {
	write := func(frame string) { _ = c.ws.Write(s.life, websocket.MessageText, []byte(frame)) }
	if s.FragmentSize == 0 || len(frame) <= s.FragmentSize {
		write(frame)
		return
	}
	total, num := float64(len(frame)-1)/float64(s.FragmentSize)+1, 0
	for part := range slices.Chunk([]byte(frame), s.FragmentSize) {
		write(marshal(Object{"op": "fragment", "id": id, "data": string(part), "num": num, "total": total}))
		num++
	}
}

package rostest

import (
	"bufio"
	_ "embed" // for peer.py
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

//go:embed peer.py
var peerScript []byte

// JSON is an argument that is written as it is.
type JSON = json.RawMessage

// Peer is a rospy node. Its commands are the functions of peer.py.
type Peer struct {
	*Process
	stdin io.Writer

	commanding sync.Mutex
	mu         sync.Mutex
	events     map[string][]term.Value
	listeners  map[string]func(term.Value)
}

// Peer starts a rospy node in a namespace.
func (m *Master) Peer(t testing.TB, namespace string) *Peer {
	t.Helper()
	script := filepath.Join(t.TempDir(), "peer.py")
	if err := os.WriteFile(script, peerScript, 0o600); err != nil {
		t.Fatal(err)
	}
	peertest.Program(t, "/usr/bin/rosmaster")
	cmd := exec.Command(python, script)
	cmd.Env = m.Env("ROS_NAMESPACE=" + namespace)
	stdin, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	events, stdout := io.Pipe()
	cmd.Stdout = stdout
	p := &Peer{stdin: stdin, events: map[string][]term.Value{}, listeners: map[string]func(term.Value){}}
	var reading sync.WaitGroup
	reading.Go(func() { p.read(events) })
	t.Cleanup(func() {
		_ = stdout.Close()
		reading.Wait()
	})
	p.Process = Start(t, cmd)
	return p
}

func (p *Peer) read(events io.Reader) {
	lines := bufio.NewReader(events)
	for {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			return
		}
		var event term.Value
		if event.UnmarshalJSON(line) == nil { // the rest is rospy's log
			name := rosmsg.TextAt(event, "event")
			p.mu.Lock()
			if listener := p.listeners[name]; listener != nil {
				listener(rosmsg.At(event, "body"))
			} else {
				p.events[name] = append(p.events[name], rosmsg.At(event, "body"))
			}
			p.mu.Unlock()
		}
	}
}

// Do runs a command, whose arguments are pairs of a name and a value, and returns its result.
func (p *Peer) Do(command string, pairs ...any) term.Value {
	p.t.Helper()
	p.commanding.Lock()
	defer p.commanding.Unlock()
	arguments := map[string]any{}
	for i := 0; i < len(pairs); i += 2 {
		arguments[pairs[i].(string)] = pairs[i+1]
	}
	if err := json.NewEncoder(p.stdin).Encode([]any{command, arguments}); err != nil {
		p.t.Fatalf("%s: %v", command, err)
	}
	return p.take("done", "the peer to "+command)
}

// Subscribe makes each message of a topic an event of that name.
func (p *Peer) Subscribe(topic, typ string) {
	p.t.Helper()
	p.Do("subscribe", "topic", topic, "type", typ)
}

// Advertise makes the peer a publisher.
func (p *Peer) Advertise(topic, typ string) {
	p.t.Helper()
	p.Do("advertise", "topic", topic, "type", typ)
}

// Publish waits for a subscriber, and sends it a message that is written as JSON.
func (p *Peer) Publish(topic, body string) {
	p.t.Helper()
	p.Do("publish", "topic", topic, "body", JSON(body))
}

// Latch makes the peer a publisher with a message for each subscriber to come.
func (p *Peer) Latch(topic, typ, body string) {
	p.t.Helper()
	p.Do("advertise", "topic", topic, "type", typ, "latch", true)
	p.Do("publish", "topic", topic, "body", JSON(body), "subscribers", 0)
}

// On has the events of a name given to a function, in place of being kept.
func (p *Peer) On(event string, listener func(term.Value)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.listeners[event] = listener
}

// Next waits for the next event of a name, and takes it.
func (p *Peer) Next(event string) term.Value {
	p.t.Helper()
	return p.take(event, "the peer to hear "+event)
}

func (p *Peer) take(event, what string) (body term.Value) {
	p.t.Helper()
	peertest.Eventually(p.t, what, func() bool {
		exited := p.Exited()
		p.mu.Lock()
		defer p.mu.Unlock()
		if len(p.events[event]) == 0 {
			if exited {
				p.t.Fatalf("the peer exited while the test waited for %s", what)
			}
			return false
		}
		body, p.events[event] = p.events[event][0], p.events[event][1:]
		return true
	})
	return body
}

// Until takes events of a name up to the first whose text has each of the parts.
func (p *Peer) Until(event string, parts ...string) (body term.Value) {
	p.t.Helper()
	peertest.Eventually(p.t, event+" with "+strings.Join(parts, " and "), func() bool {
		for len(p.Pending(event)) > 0 {
			body = p.Next(event)
			missing := false
			for _, part := range parts {
				missing = missing || !strings.Contains(body.String(), part)
			}
			if !missing {
				return true
			}
		}
		return false
	})
	return body
}

// Pending returns the events of a name that nobody has taken.
func (p *Peer) Pending(event string) []term.Value {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.events[event]
}

// Installed returns the names of the types that Debian has installed, of the
// kind "msg" or "srv".
func Installed(t testing.TB, kind string) (names []string) {
	t.Helper()
	files, _ := filepath.Glob("/usr/share/*/" + kind + "/*." + kind)
	for _, file := range files {
		pkg := filepath.Base(filepath.Dir(filepath.Dir(file)))
		if _, err := os.Stat(filepath.Join("/usr/lib/python3/dist-packages", pkg, kind)); err == nil {
			names = append(names, pkg+"/"+strings.TrimSuffix(filepath.Base(file), "."+kind))
		}
	}
	if len(names) == 0 {
		t.Fatal("no ROS types are installed; run `make test`, which installs them")
	}
	return names
}

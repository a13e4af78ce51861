// Package transporttest holds the promises of the wiring as one suite, which
// each transport runs against a real peer.
//
// Every message in it is a record with one text field, `data`, so that it
// suits std_msgs/String as well as JSON.
package transporttest

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/links"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// World is the far side of a transport, for one test. Its topics are single words.
type World interface {
	Dialect() *wiring.Dialect

	// Topic returns the keys that name a topic in a YAML flow map: "topic: cmd, type: std_msgs/String".
	Topic(name string) string

	// Transport returns the transport under test.
	Transport(section *wiring.Section) bridge.Transport

	// Publish sends {data: text}, so that a node that is subscribed gets it. A
	// retained message is also replayed to one that subscribes later.
	Publish(topic, text string, retained bool)

	// Listen returns once it is subscribed, and then gives heard the `data` of each message, in order.
	Listen(topic string, heard func(text string))

	// Cut takes the node's link down until Mend. The peer's own subscriptions
	// and retained messages must be in force again before the node's link is.
	Cut()
	Mend()
}

const agent = `
percepts:
  light: {fields: [colour]}
  order: {key: [id]}
  mark: {fields: [text]}
  linked: {}
actions:
  move(X): {stop_timeout: never}
`

// bench runs a transport under the real engine, and lets a test play the core.
type bench struct {
	*testing.T
	world  World
	engine *wiring.Engine
	inbox  *wiring.Inbox
	links  *links.Links
	began  time.Time

	facts    map[string]bool
	first    []string // the facts of the first input
	added    []string
	outcomes map[uint64]cycle.Outcome
	marks    int

	mutex sync.Mutex
	heard map[string][]string
}

var topicMacro = regexp.MustCompile(`@\w+`)

// newBench listens on the topics. Then start wires the agent.
func newBench(t *testing.T, world World, topics ...string) *bench {
	b := &bench{T: t, world: world, facts: map[string]bool{}, outcomes: map[uint64]cycle.Outcome{}, heard: map[string][]string{}}
	for _, topic := range topics {
		world.Listen(topic, func(text string) {
			b.mutex.Lock()
			defer b.mutex.Unlock()
			b.heard[topic] = append(b.heard[topic], text)
		})
	}
	return b
}

// load reads an agent with a section in which @name stands for the keys of a topic.
func load(t *testing.T, world World, agent, section string) *config.Loaded {
	t.Helper()
	section = topicMacro.ReplaceAllStringFunc(section, func(name string) string { return world.Topic(name[1:]) })
	dialect := world.Dialect()
	files := map[string]string{"agent.yaml": agent, "wiring.yaml": dialect.Name + ":" + section}
	loaded, diags := config.Load([]string{"agent.yaml", "wiring.yaml"}, config.Options{
		Dialects: []*wiring.Dialect{dialect},
		ReadFile: func(path string) ([]byte, error) { return []byte(files[path]), nil },
	})
	if loaded == nil {
		t.Fatal(diags)
	}
	return loaded
}

func (b *bench) start(section string) {
	b.Helper()
	marks := ": {connected: linked, percepts: {" + b.world.Topic("mark") + ", believe: mark(msg.data)}}"
	loaded := load(b.T, b.world, agent+b.world.Dialect().Name+marks, section)
	b.engine, b.inbox, b.began = wiring.NewEngine(loaded.Agent, loaded.Wiring, wiring.Options{RunID: "run"}), wiring.NewInbox(loaded.Wiring), time.Now()
	b.links = links.Start(loaded.Wiring, []bridge.Transport{b.world.Transport(loaded.Wiring.Sections[0])}, b.inbox, nil)
	b.Cleanup(b.close)
	b.do(b.engine.Begin(0))
}

func (b *bench) ready(section string) {
	b.Helper()
	b.start(section)
	b.until("the first decision", b.engine.Ready)
}

func (b *bench) close() {
	ctx, cancel := context.WithTimeout(context.Background(), peertest.Patience)
	defer cancel()
	if err := b.links.Close(ctx); err != nil {
		b.Errorf("closing: %v", err)
	}
}

func (b *bench) now() time.Duration { return time.Since(b.began) }

func (b *bench) do(work wiring.Work) {
	b.links.Do(work.Orders)
	for _, note := range work.Notes {
		b.Log(note.Text)
	}
	if work.Input == nil {
		return
	}
	for _, fact := range work.Input.Remove {
		delete(b.facts, fact.String())
	}
	isFirst := b.added == nil
	for _, fact := range work.Input.Add {
		b.facts[fact.String()], b.added = true, append(b.added, fact.String())
	}
	if isFirst {
		b.first = slices.Clone(b.added)
	}
	for _, outcome := range work.Input.Outcomes {
		b.outcomes[outcome.ID] = outcome
	}
}

// until drives the engine until the condition holds.
func (b *bench) until(what string, holds func() bool) {
	b.Helper()
	peertest.Eventually(b, what, func() bool {
		for !holds() {
			b.do(b.engine.Tick(b.now()))
			event, ok := b.inbox.Take()
			if !ok {
				return false
			}
			b.do(b.engine.Handle(b.now(), event))
		}
		return true
	})
}

func (b *bench) believes(fact string, want bool) {
	b.Helper()
	b.until("a change in "+fact, func() bool { return b.facts[fact] == want })
}

// roundTrip returns when the node has heard from the peer once more.
func (b *bench) roundTrip() {
	b.Helper()
	b.marks++
	mark := strings.Repeat("m", b.marks)
	b.world.Publish("mark", mark, false)
	b.believes("mark("+mark+")", true)
}

func (b *bench) command(commands ...cycle.Command) {
	b.do(b.engine.Apply(b.now(), &cycle.Output{Commands: commands}))
}

func move(id uint64, target string) cycle.Command {
	return cycle.Command{Op: cycle.Start, ID: id, Action: term.NewFact("move", term.Text(target))}
}

func cancel(id uint64) cycle.Command { return cycle.Command{Op: cycle.Cancel, ID: id} }

func (b *bench) ends(id uint64, status cycle.Status, reason string) {
	b.Helper()
	b.until("an outcome", func() bool { return b.outcomes[id].ID == id })
	if got := b.outcomes[id]; got.Status != status || got.Reason != reason {
		b.Fatalf("call %d ended as %+v, want %s %s", id, got, status, reason)
	}
}

func (b *bench) messages(topic string) []string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return slices.Clone(b.heard[topic])
}

// hears checks all that the peer has heard on a topic, once the last of it is there.
func (b *bench) hears(topic string, want ...string) {
	b.Helper()
	b.until("the peer to hear "+strings.Join(want, ", "), func() bool { return len(b.messages(topic)) >= len(want) })
	if got := b.messages(topic); !slices.Equal(got, want) {
		b.Fatalf("the peer heard %q, want %q", got, want)
	}
}

func (b *bench) cut() {
	b.Helper()
	b.world.Cut()
	b.believes("linked", false)
}

func (b *bench) mend() {
	b.Helper()
	b.world.Mend()
	b.believes("linked", true)
}

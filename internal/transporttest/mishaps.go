package transporttest

import (
	"fmt"
	"testing"
	"time"
)

const mishapAgent = `
percepts:
  target: {fields: [x]}
  visitor: {fields: [name]}
actions:
  move(X): {uses: arm, timeout: 1m, stop_timeout: 10s}
  say(Text): {stop_timeout: never}
goals:
  reach(X):
    plans:
      - steps: [do: move(X), do: say("reached " + X)]
      - when: failure(move, Why)
        steps: [do: say("failed with " + Why)]
  greet(Name): {plans: [{steps: [do: say("hello " + Name)]}]}
desires:
  - {goal: reach(X), when: target(X)}
  - {goal: greet(Name), when: visitor(Name)}
`

// One topic goes each way, as only that keeps messages in order on every transport.
const mishapWiring = `
  on_connect: {@cmd, payload: {data: up}}
  percepts:
    - {@state, when: 'X in [a, b], msg.data == "go to " + X', add: target(X)}
    - {@state, when: msg.data == rest, remove: target(_)}
    - {@state, when: 'N in range(0, 50), msg.data == "visitor " + text(N)', add: visitor(text(N))}
  actions:
    say(Text):
      start: {@cmd, payload: {data: "${Text}"}}
    move(X):
      start: {@cmd, payload: {data: "move ${X} ${call.id} ${call.time}"}}
      cancel: {@cmd, payload: {data: "stop ${call.id}"}}
      result:
        {@state, accepted: 'msg.data in [call.id + " busy", call.id + " done"]',
         succeeded: 'msg.data == call.id + " done"', stopped: 'msg.data == call.id + " halted"'}`

// controller plays the robot in one mishap.
type controller struct {
	*testing.T
	world    World
	node     *wholeNode
	visitors *int
}

// mishaps are what happens to users of other executives. They share a node, which each leaves idle.
func mishaps(t *testing.T, world World) {
	node, visitors := startNode(t, world, mishapAgent, mishapWiring), 0
	node.next(t, &node.commands, "up")
	for _, mishap := range []struct {
		name string
		play func(controller)
	}{
		{"a cancel reaches the controller before it has taken up the start", earlyCancel},
		{"a result crosses its cancel", crossedResult},
		{"a cancel is never answered", unansweredCancel},
		{"the controller dies in mid-action", deadController},
		{"a late result is not the next call's", lateResult},
		{"a slow cancel stalls nothing else", slowCancel},
		{"the wall clock jumps", clockJump},
	} {
		if !t.Run(mishap.name, func(t *testing.T) {
			c := controller{t, world, node, &visitors}
			mishap.play(c)
			c.says("rest")
			c.getsNothingMore()
		}) {
			return
		}
	}
}

func (c controller) says(text string) { c.world.Publish("state", text, false) }

func (c controller) gets(command string) []string {
	c.Helper()
	return c.node.next(c.T, &c.node.commands, command)
}

// setsOff sets the node the target a, and returns the id of the call that follows.
func (c controller) setsOff() string {
	c.Helper()
	c.says("go to a")
	return c.gets("move a")[0]
}

// getsNothingMore has the node do unrelated work, which comes after all that it has heard so far.
func (c controller) getsNothingMore() {
	c.Helper()
	*c.visitors++
	c.says(fmt.Sprint("visitor ", *c.visitors))
	c.gets(fmt.Sprint("hello ", *c.visitors))
}

func (c controller) finishes(id, target string) {
	c.Helper()
	c.says(id + " done")
	c.gets("reached " + target)
}

// isRedirected returns the id of a call to a, which is at work and has been cancelled in favour of b.
func (c controller) isRedirected() string {
	c.Helper()
	id := c.setsOff()
	c.says(id + " busy")
	c.says("go to b")
	c.gets("stop " + id)
	return id
}

func (c controller) outlastsItsStop() {
	c.Helper()
	c.node.clock.pass(10 * time.Second)
	c.node.next(c.T, &c.node.faults, "move(a) did not")
}

func earlyCancel(c controller) {
	id := c.setsOff()
	c.says("rest")
	c.gets("stop " + id)
	c.says(id + " busy")
	c.gets("stop " + id)
	c.says(id + " halted")
}

func crossedResult(c controller) {
	id := c.isRedirected()
	c.says(id + " done")
	next := c.gets("move b")[0]
	c.says(id + " halted")
	c.getsNothingMore()
	c.finishes(next, "b")
}

func unansweredCancel(c controller) {
	c.isRedirected()
	c.getsNothingMore()
	c.outlastsItsStop()
	c.finishes(c.gets("move b")[0], "b")
}

func deadController(c controller) {
	id := c.setsOff()
	c.says(id + " busy")
	c.getsNothingMore()
	c.node.clock.pass(time.Minute)
	c.gets("stop " + id)
	c.gets("failed with timeout")
	c.outlastsItsStop()
}

func lateResult(c controller) {
	old := c.setsOff()
	c.says("rest")
	c.gets("stop " + old)
	c.outlastsItsStop()
	id := c.setsOff()
	c.says(old + " done")
	c.says(old + " halted")
	c.getsNothingMore()
	c.finishes(id, "a")
}

func slowCancel(c controller) {
	id := c.isRedirected()
	for range 3 {
		c.node.clock.pass(3 * time.Second)
		c.getsNothingMore()
	}
	c.says(id + " halted")
	c.finishes(c.gets("move b")[0], "b")
}

// A robot with no battery in its clock starts in the past, and jumps when it finds a time server.
func clockJump(c controller) {
	const decade = 10 * 365 * 24 * time.Hour
	for _, skew := range []time.Duration{-decade, decade} {
		running := c.setsOff()
		c.node.skew.Store(int64(skew))
		c.getsNothingMore() // no timeout has fired
		c.finishes(running, "a")

		c.says("go to b")
		words := c.gets("move b")
		if sent, err := time.Parse(time.RFC3339, words[1]); err != nil || (time.Until(sent)-skew).Abs() > time.Hour {
			c.Errorf("call.time is %s with the clock off by %v", words[1], skew)
		}
		c.getsNothingMore()            // by now the start is confirmed, which its cancel may have to wait for
		c.node.clock.pass(time.Minute) // nor is one put off
		c.gets("stop " + words[0])
		c.gets("failed with timeout")
		c.says(words[0] + " halted")
	}
}

package simulation_test

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/bridge"
)

// heard is what one run has been told, and so what it must act on.
type heard struct {
	synced      [2]bool
	jobs        uint64 // a bit for each
	target      int64
	gateOpen    bool
	nudgedUntil time.Duration
}

// call is what the judge has seen of one.
type call struct {
	command
	link *network
	node *node

	aborted    bool // by a reload, a shutdown or the end of its run
	unreported int  // starts of which the link has yet to tell the node
	begun      bool // the broker got a start
	running    bool // since then it got no cancel or replacement, and the node no result
	cancelling bool // the link has a cancel
	cancelled  bool // the broker has one
}

func (c *call) String() string { return fmt.Sprintf("%s(%d) [%s]", c.op, c.arg, c.id) }

func (c *call) isCleanup() bool { return c.op == "cool" || c.op == "park" }

// judge holds the node to its promises. It knows the agent's plans, and nothing of how the node works.
type judge struct {
	*world
	calls   map[string]*call
	open    []*call // that may need a cancel
	audited time.Duration

	heating   *call // the stove's latest start, until its cleanup
	lastRound int64
	told      memory            // as last published
	completed map[string]uint64 // what the controllers have really done: by op, a bit for each argument
}

func newJudge(w *world) judge {
	return judge{world: w, calls: map[string]*call{}, completed: map[string]uint64{}}
}

func (j *judge) succeeded(cmd command) { j.completed[cmd.op] |= 1 << cmd.arg }

func (j *judge) received(n *node, m bridge.Message) {
	switch topic := m.Topic.Name; {
	case topic == "jobs":
		n.heard.jobs = bitsOf(m.Body.Items())
	case topic == "gate":
		state, _ := m.Body.Text()
		n.heard.gateOpen = state == "open"
	case topic == "nudge":
		n.heard.nudgedUntil = j.now() + time.Second
	case strings.HasPrefix(topic, "target/"):
		n.heard.target, _ = m.Body.Int()
	case text(m.Body, "status") != "busy":
		if c := j.calls[text(m.Body, "id")]; c != nil {
			c.running = false
		}
	}
}

// objection says why a call should not run, or returns "".
func (j *judge) objection(c *call) string {
	h := &c.node.heard
	switch {
	case c.isCleanup():
		return ""
	case c.aborted:
		return "its intention is over"
	case !h.gateOpen && (c.op == "move" || c.op == "go" || c.op == "drive"):
		return "the gate is shut"
	case c.op == "drive" && j.now() > h.nudgedUntil:
		return "the nudge has expired"
	case c.op == "drive":
		return ""
	case c.op != "go" && h.jobs&(1<<c.arg) == 0:
		return "its job is withdrawn"
	case c.op == "go" && h.target != c.arg && (h.target == 0 || j.disk == nil || j.disk.writing == nil):
		return "its target is another" // a replacement is a start, and so may wait for the disk
	}
	return ""
}

// given judges a message as the node hands it to a link.
func (j *judge) given(n *node, link *network, m bridge.Message) {
	cmd := commandOf(m)
	c := j.calls[cmd.id]
	switch {
	case m.Topic.Name == "tally":
		j.published(tallyOf(m.Body))
	case cmd.op == "cancel" && c == nil: // it was on disk, and the node died before it could send it
	case cmd.op == "cancel":
		if c.cancelling = true; c.node != n && c.running {
			j.note("cancel of an earlier run's call")
		}
	case c == nil:
		c = &call{command: cmd, link: link, node: n, unreported: 1}
		j.calls[c.id], j.open = c, append(j.open, c)
		j.started(c)
	case c.command != cmd || c.node != n:
		j.fail("%s has the id of %s", m.Body, c)
	default:
		c.unreported++
	}
}

func (j *judge) started(c *call) {
	j.seen["start"]++
	n := c.node
	if n.heard.synced != [2]bool{true, true} {
		j.fail("%s is started before the retained messages are in", c)
	}
	if !c.isCleanup() && n.signals > 0 {
		j.fail("%s is started during a shutdown", c)
	}
	for _, old := range j.open {
		if old.node != n && old.running && !old.cancelling && old.link == c.link {
			j.fail("%s is started before the cancel of %s, which an earlier run left", c, old)
		}
	}
	if j.disk != nil && j.disk.records["call/"+c.id] == nil {
		if excused := c.isCleanup() && (n.diskFailed || j.disk.slow()); !excused {
			j.fail("%s is started before it is on disk", c)
		}
	}
	if j.heating != nil && j.heating.node != n && !c.isCleanup() {
		j.fail("%s is started before the cleanup of %s, which an earlier run owed", c, j.heating)
	}
	if c.op == "heat" {
		j.heated(c)
	}
}

// arrived judges a message as the broker gets it. A revocable one could have been withdrawn until now.
func (j *judge) arrived(n *node, m bridge.Message, revocable bool) {
	cmd := commandOf(m)
	c := j.calls[cmd.id]
	if c == nil {
		return
	}
	if cmd.op == "cancel" {
		j.seen["cancel"]++
		c.running, c.cancelled = false, true
		return
	}
	if why := j.objection(c); why != "" && revocable {
		j.fail("%s goes out, though %s", c, why)
	}
	if c.cancelled {
		j.fail("%s goes out after its cancel", c)
	}
	switch c.op {
	case "heat":
		j.heating = c
	case "cool":
		j.cooled(n, c)
	case "go":
		j.replaceAll()
		c.running = true
	case "move":
		c.running = c.running || !c.begun
	case "feed", "drive":
		c.running = true
	}
	c.begun = true
}

func (j *judge) replaceAll() {
	for _, old := range j.open {
		if old.op == "go" && old.running {
			j.seen["replacement"]++
			old.running = false
		}
	}
}

func (j *judge) reported(m bridge.Message) {
	if cmd := commandOf(m); cmd.op != "cancel" && j.calls[cmd.id] != nil {
		j.calls[cmd.id].unreported--
	}
}

func (j *judge) linkEnded(link *network) {
	for _, c := range j.open {
		if c.link == link {
			c.cancelling, c.unreported = false, 0
		}
	}
}

func (j *judge) abortAll() {
	for _, c := range j.open {
		c.aborted = true
	}
}

// audit finds the node at rest. By then each call that should not run must have its cancel, whatever the disk is doing.
func (j *judge) audit() {
	if j.now() == j.audited {
		return
	}
	j.audited = j.now()
	j.open = slices.DeleteFunc(j.open, func(c *call) bool { return !c.running && c.unreported == 0 })
	for i, c := range j.open {
		replacing := func(next *call) bool { return c.op == "go" && next.op == "go" && next.unreported > 0 }
		switch {
		case !c.running || c.cancelling || c.link.current == nil:
		case !c.link.ordered && c.unreported > 0: // a cancel could overtake it
		case slices.ContainsFunc(j.open[i+1:], replacing):
		default:
			if why := j.objection(c); why != "" {
				j.fail("%s has no cancel, though %s", c, why)
			}
		}
	}
}

// closed holds a reload to keeping its links. One that is still subscribing may be opened anew for other topics.
func (j *judge) closed(c *connection) {
	if n := c.user; n.signals == 0 && !n.diskFailed && (c.synced || c.network == j.ros) {
		j.fail("the node closes its %s link", c.name)
	}
}

package simulation_test

import (
	"fmt"

	"github.com/bdinode/bdinode/term"
)

// The judge's rules on what is remembered and what is owed.

func bitsOf(items []term.Value) (bits uint64) {
	for _, item := range items {
		n, _ := item.Int()
		bits |= 1 << n
	}
	return bits
}

func tallyOf(body term.Value) memory {
	done, _ := body.Field("done")
	return memory{number(body, "opened"), number(body, "closed"), number(body, "reached"), bitsOf(done.Items())}
}

// covers reports whether m has forgotten nothing of an earlier memory.
func (m memory) covers(earlier memory) bool {
	return m.opened >= earlier.opened && m.closed >= earlier.closed && earlier.done&^m.done == 0
}

func (j *judge) published(m memory) {
	switch {
	case !m.covers(j.told):
		j.fail("memory has gone back from %+v to %+v", j.told, m)
	case j.disk != nil && !j.disk.memory().covers(m):
		j.fail("%+v is published while the disk has %+v", m, *j.disk.memory())
	case m.closed != m.opened && m.closed != m.opened-1:
		j.fail("the plan has begun %d times, and its cleanup has ended %d times", m.opened, m.closed)
	case m.done&^(j.completed["move"]&j.completed["feed"]) != 0 || m.reached != 0 && j.completed["go"]&(1<<m.reached) == 0:
		j.fail("%+v counts as done what no controller has done", m)
	}
	j.told = m
}

func (j *judge) heated(c *call) {
	switch {
	case j.heating != nil:
		j.fail("%s is started before the cleanup of %s", c, j.heating)
	case c.round <= j.lastRound || j.told.done&(1<<c.arg) != 0:
		j.fail("%s, in round %d, shows that something was forgotten", c, c.round)
	case j.disk == nil:
	case j.disk.memory().opened < c.round:
		j.fail("%s is started before the memory that led to it is on disk", c)
	case j.disk.count("cleanup") == 0:
		j.fail("%s is started before its cleanup is on disk", c)
	}
	j.lastRound = c.round
}

func (j *judge) cooled(n *node, c *call) {
	switch heat := j.heating; {
	case heat == nil:
	case heat.arg != c.arg:
		j.fail("%s is the cleanup of %s", c, heat)
	case heat.node != n:
		j.note("cleanup for an earlier run")
	case heat.edition != c.edition:
		j.fail("%s of edition %d is cleaned up by edition %d", heat, heat.edition, c.edition)
	}
	j.heating = nil
}

// exited judges a node that ended by itself. With no error, it claims to have left nothing undone.
func (j *judge) exited(n *node, err error) {
	switch {
	case n.signals == 0 && (!n.diskFailed || err == nil) || n.last && err != nil && !n.diskFailed:
		j.fail("the node ends with the error %v", err)
	case err != nil:
		return
	case j.heating != nil:
		j.fail("the node ends with no error, and without the cleanup of %s", j.heating)
	case j.disk == nil:
	case n.memory != nil && *n.memory != *j.disk.memory():
		j.fail("the node ends with no error, and with %+v, but the disk has %+v", *n.memory, *j.disk.memory())
	case n.last && j.disk.count("call")+j.disk.count("cleanup") > 0:
		j.fail("the node ends with %d calls and %d debts on disk", j.disk.count("call"), j.disk.count("cleanup"))
	}
	for _, c := range j.open {
		if c.running {
			j.fail("the node ends with no error, and leaves %s running", c)
		}
	}
}

// unfinished says what the calm has yet to bring, or returns "".
func (j *judge) unfinished() string {
	body := j.mqtt.retained["tally"]
	tally := tallyOf(body)
	for _, job := range j.jobs {
		if tally.done&(1<<job) == 0 {
			return fmt.Sprintf("job %d is not done", job)
		}
	}
	switch {
	case j.node == nil || j.node.signals > 0 || j.node.diskFailed:
		return "no node is at work"
	case j.mqtt.current == nil || j.ros.current == nil:
		return "a link is down"
	case j.disk != nil && j.disk.writing != nil:
		return "the disk is not at rest"
	case body.IsZero() || number(body, "edition") != int64(j.edition):
		return fmt.Sprintf("edition %d has not taken over", j.edition)
	case j.target != 0 && tally.reached != j.target:
		return fmt.Sprintf("target %d is not reached", j.target)
	case tally.opened != tally.closed:
		return "some cleanup has not run"
	}
	return j.robot.moving()
}

package simulation_test

import (
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/term"
)

// command is the payload of a start or a cancel.
type command struct {
	op, id              string
	arg, round, edition int64
}

func commandOf(m bridge.Message) command {
	return command{text(m.Body, "op"), text(m.Body, "id"), number(m.Body, "arg"), number(m.Body, "round"), number(m.Body, "edition")}
}

func text(record term.Value, name string) string {
	field, _ := record.Field(name)
	value, _ := field.Text()
	return value
}

func number(record term.Value, name string) int64 {
	field, _ := record.Field(name)
	value, _ := field.Int()
	return value
}

// robot is the controllers. None has a watchdog, so only the node can stop what does not end by itself.
type robot struct {
	arm, base, belt *controller
	stove, wheels   bool
}

// controller does one thing at a time, and knows its calls by their ids.
type controller struct {
	*network
	results string
	lane    lane
	lossy   bool // commands get lost behind the broker. So that it still stops, its moves always end
	doing   string
	status  map[string]string
}

func newRobot(w *world) robot {
	build := func(n *network, results string, lossy bool) *controller {
		return &controller{network: n, results: results, lossy: lossy, status: map[string]string{}}
	}
	return robot{arm: build(w.mqtt, "arm/result", true), base: build(w.mqtt, "base/result", false), belt: build(w.ros, "belt/result", false)}
}

func (r *robot) take(n *network, m bridge.Message) {
	switch cmd := commandOf(m); m.Topic.Name {
	case "stove":
		r.stove = cmd.op == "heat"
	case "wheels":
		r.wheels = cmd.op == "drive"
	case "arm":
		r.arm.take(cmd)
	case "base":
		r.base.take(cmd)
	case "belt/start", "belt/stop":
		r.belt.take(cmd)
	default:
		n.retained[m.Topic.Name] = m.Body
	}
}

// moving names an actuator that runs, or returns "".
func (r *robot) moving() string {
	switch {
	case r.stove:
		return "the stove is on"
	case r.wheels:
		return "the wheels turn"
	}
	for _, c := range []*controller{r.arm, r.base, r.belt} {
		if c.doing != "" {
			return "a controller still runs " + c.doing
		}
	}
	return ""
}

func (c *controller) take(cmd command) {
	if c.lossy && c.mishap(c.dice, 1, "message lost") {
		return
	}
	c.through(&c.lane, func() { c.obey(cmd) })
	if c.mishap(c.dice, 0.5, "message repeated") {
		c.through(&c.lane, func() { c.obey(cmd) })
	}
}

func (c *controller) obey(cmd command) {
	status := c.status[cmd.id]
	switch {
	case cmd.op == "cancel" && c.doing == cmd.id:
		c.end(cmd.id, "stopped")
	case cmd.op == "cancel" && status == "":
		c.answer(cmd.id, "stopped") // and forgets it, so a start that was overtaken would run
	case status != "":
		c.answer(cmd.id, status)
	default:
		c.begin(cmd)
	}
}

func (c *controller) begin(cmd command) {
	if c.doing != "" && c.status[c.doing] != silent {
		c.status[c.doing] = "stopped"
	}
	c.doing, c.status[cmd.id] = cmd.id, "busy"
	if c.mishap(c.dice, 1, "no answer") {
		if c.status[cmd.id] = silent; !c.lossy {
			return
		}
	}
	if c.lossy {
		c.answer(cmd.id, "busy")
	}
	c.after(c.between(20*ms, 900*ms), func() {
		switch {
		case c.doing != cmd.id:
		case c.chance(c.roughness):
			c.end(cmd.id, "error")
		default:
			c.judge.succeeded(cmd)
			c.end(cmd.id, "done")
		}
	})
}

// silent is the status of a call of which the controller never says a word.
const silent = "silent"

func (c *controller) end(id, status string) {
	if c.doing = ""; c.status[id] != silent {
		c.status[id] = status
	}
	c.answer(id, status)
}

func (c *controller) answer(id, status string) {
	if c.status[id] == silent {
		return
	}
	body := term.Record(term.Field{Name: "id", Value: term.Text(id)}, term.Field{Name: "status", Value: term.Text(status)})
	if c.publish(c.results, body); c.mishap(c.dice, 0.5, "message late") {
		c.after(c.between(100*ms, 3000*ms), func() { c.publish(c.results, body) }) // in the middle of some later call
	}
}

package journal

import (
	"time"

	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// Moment is a point of a run: just after one of its cycles.
type Moment struct {
	Cycle uint64        // counts from 1 in each run; 0 is before the first
	At    time.Duration // on the agent's clock
	Wall  time.Time
}

// Opening is why a segment was begun.
type Opening uint8

// The openings.
const (
	Started   Opening = iota // the node started
	Continued                // the segment before was full
	Resumed                  // there is a gap before it
	Replaced                 // the node went on with another core, as after a reload
)

// Header says where a segment stands in its run.
type Header struct {
	RunID   uint64
	Opening Opening
	Start   Moment // of the checkpoint
	Cause   string // of the gap or the replacement
	Program string // the version that wrote it
}

// Entry is a cycle, or some of the node's notes on itself and its links.
type Entry struct {
	Moment
	Input  *cycle.Input  // nil for notes
	Output *cycle.Output // notes have only Events. A Loss keeps the text of its read, and not its parts
}

// ending is the last record of a run that stopped in good order.
type ending struct {
	Moment        // of the run's last cycle, recorded or not
	cause  string // of the gap before it, if there is one
}

func (m *Moment) describe(c *codec.Codec) {
	codec.Uint(c, &m.Cycle)
	codec.Int(c, &m.At)
	micros := m.Wall.UnixMicro()
	if codec.Int(c, &micros); c.Reading() {
		m.Wall = time.UnixMicro(micros)
	}
}

func (h *Header) describe(c *codec.Codec) {
	codec.Uint(c, &h.RunID)
	codec.Uint(c, &h.Opening)
	h.Start.describe(c)
	codec.Text(c, &h.Cause)
	codec.Text(c, &h.Program)
}

func (e *ending) describe(c *codec.Codec) {
	e.Moment.describe(c)
	codec.Text(c, &e.cause)
}

func (e *Entry) kind() kind {
	if e.Input == nil {
		return kindNotes
	}
	return kindCycle
}

func (e *Entry) describe(c *codec.Codec, agent *plan.Agent) {
	e.Moment.describe(c)
	if e.Input != nil {
		describeInput(c, e.Input)
		describeOutput(c, e.Output)
	}
	codec.List(c, &e.Output.Events, func(event *cycle.Event) {
		if describeEvent(c, event, agent); c.Reading() {
			event.At = e.At
		}
	})
}

// describeInput leaves out the questions, which decide nothing.
func describeInput(c *codec.Codec, in *cycle.Input) {
	codec.List(c, &in.Remove, c.Fact)
	codec.List(c, &in.Add, c.Fact)
	describeOutcomes(c, &in.Outcomes)
	codec.List(c, &in.Links, func(link *cycle.Link) {
		codec.List(c, &link.Actions, func(name *string) { codec.Text(c, name) })
		c.Bools(&link.Up)
	})
	codec.List(c, &in.Requests, func(request *cycle.Request) {
		codec.Uint(c, &request.ID)
		c.Fact(&request.Goal)
		c.Float(&request.Priority)
	})
	describeIDs(c, &in.Withdraw)
	inherits := in.Legacy != nil
	if c.Bools(&in.Shutdown, &in.Halt, &in.Reload, &inherits); inherits {
		if c.Reading() {
			in.Legacy = &cycle.Legacy{}
		}
		c.Legacy(in.Legacy)
	}
}

func describeIDs(c *codec.Codec, ids *[]uint64) {
	codec.List(c, ids, func(id *uint64) { codec.Uint(c, id) })
}

func describeOutcomes(c *codec.Codec, outcomes *[]cycle.Outcome) {
	codec.List(c, outcomes, func(outcome *cycle.Outcome) {
		codec.Uint(c, &outcome.ID)
		codec.Text(c, &outcome.Status)
		c.Values(&outcome.Values)
		codec.Text(c, &outcome.Reason)
		c.Bools(&outcome.Unsent)
	})
}

func describeOutput(c *codec.Codec, out *cycle.Output) {
	codec.List(c, &out.Commands, func(command *cycle.Command) {
		codec.Text(c, &command.Op)
		codec.Uint(c, &command.ID)
		c.Fact(&command.Action)
		codec.Uint(c, &command.Replaces)
		c.Bools(&command.Given.Found)
		c.Values(&command.Given.Values)
	})
	describeIDs(c, &out.Over)
	describeOutcomes(c, &out.Finished)
	if c.If(out.Wake != plan.Never) {
		codec.Int(c, &out.Wake)
	}
	c.Bools(&out.Done)
}

func describeEvent(c *codec.Codec, e *cycle.Event, agent *plan.Agent) {
	codec.Text(c, &e.Kind)
	for _, id := range [...]*uint64{&e.ID, &e.Intention, &e.Subtask, &e.Parent, &e.Follows, &e.Call} {
		codec.Uint(c, id)
	}
	c.Fact(&e.Goal)
	c.Plan(agent, &e.Plan)
	c.Pos(&e.Source)
	c.Fact(&e.Action)
	codec.Text(c, &e.Status)
	codec.Text(c, &e.Text)
	if codec.Pointer(c, &e.Loss) {
		describeLoss(c, e.Loss, agent)
	}
}

func describeLoss(c *codec.Codec, loss *cycle.Loss, agent *plan.Agent) {
	var text string
	if read := &loss.Read; read.Cond != nil {
		text = read.Cond.Format(read.Values)
	}
	if codec.Text(c, &text); c.Reading() { // a condition that is written as that text
		loss.Read.Cond = &plan.Cond{Op: plan.Match, Relation: &plan.Relation{Name: text}}
	}
	c.Plan(agent, &loss.Read.Rival)
	c.Bools(&loss.Read.Absent, &loss.Back)
	c.Cause(&loss.Cause)
}

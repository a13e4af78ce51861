package wiring

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

type server struct {
	*Server
	link     *link
	open     []*request
	feedback answers
}

// request is a goal from outside that the core has not finished.
type request struct {
	number    uint64
	id        string
	server    *server
	msg       term.Value
	withdrawn bool
}

func (e *Engine) newServer(l *link, entry *Server) *server {
	s := &server{Server: entry, link: l}
	if entry.Feedback != nil {
		e.publishers[entry.FeedbackQuery] = func(change cycle.Publication) {
			s.feedback.update(change)
			for _, r := range s.open {
				if !change.Gone {
					e.feedBack(r, change.Values)
				}
			}
		}
	}
	return s
}

func (r *request) inputs(own []term.Value) []term.Value {
	inputs := entryInputs(own)
	inputs[MsgSlot] = r.msg
	return inputs
}

func (e *Engine) requested(l *link, id string, m *bridge.Message) {
	i := slices.IndexFunc(l.servers, func(s *server) bool { return s.Name == m.Topic.Name })
	if i < 0 {
		e.answer(l, id, bridge.Progress{State: bridge.Failed, Reason: "no such goal is served"})
		return
	}
	e.lastAsked++
	r := &request{number: e.lastAsked, id: id, server: l.servers[i], msg: m.Body}
	desire, err := e.desire(r)
	if err = errors.Join(m.Err, err); err != nil {
		l.malformed++
		e.warn(r.server, "%s: refused a malformed goal for %s (%s): %v", l.name(), m.Topic.Name, r.server.Pos, err)
		e.answer(l, id, bridge.Progress{State: bridge.Failed, Reason: err.Error()})
		return
	}
	e.requests[r.number], r.server.open = r, append(r.server.open, r)
	in := e.input()
	in.Requests = append(in.Requests, desire)
	e.answer(l, id, bridge.Progress{State: bridge.Accepted})
	for _, held := range r.server.feedback.oldestFirst() {
		e.feedBack(r, held.values)
	}
}

func (e *Engine) desire(r *request) (cycle.Request, error) {
	values, err := e.formulas.values(r.server.Desire, r.inputs(nil))
	if err != nil {
		return cycle.Request{}, err
	}
	last := len(values) - 1
	priority, ok := values[last].Float()
	if !ok || calc.IsNaN(values[last]) {
		return cycle.Request{}, fmt.Errorf("the priority is %s, and not a number", calc.Describe(values[last]))
	}
	return cycle.Request{ID: r.number, Goal: term.NewFact(r.server.Goal.Name, values[:last]...), Priority: priority}, nil
}

func (e *Engine) answer(l *link, id string, news bridge.Progress) {
	e.order(l, Order{Kind: Answer, Request: id, Progress: news})
}

func (e *Engine) feedBack(r *request, values []term.Value) {
	s := r.server
	body, err := e.formulas.values(s.Feedback, r.inputs(values))
	if err != nil {
		e.warn(s.Feedback, "%s: cannot send the feedback of %s (%s): %v", s.link.name(), s.Name, s.Pos, err)
		return
	}
	e.answer(s.link, r.id, bridge.Progress{State: bridge.Feedback, Body: body[0]})
}

func (e *Engine) recalled(l *link, id string) {
	for _, s := range l.servers {
		if i := slices.IndexFunc(s.open, func(r *request) bool { return r.id == id }); i >= 0 {
			e.withdrawRequest(s.open[i])
		}
	}
}

func (e *Engine) withdrawRequest(r *request) {
	switch {
	case r.withdrawn:
	case e.Ready():
		in := e.input()
		in.Withdraw = append(in.Withdraw, r.number)
	default:
		e.early.withdraw(r.number)
		e.finished(cycle.Outcome{ID: r.number, Status: cycle.Stopped})
	}
	r.withdrawn = true
}

// dropRequests withdraws the goals of clients who can no longer cancel them.
func (e *Engine) dropRequests(s *server) {
	for _, r := range s.open {
		delete(e.requests, r.number)
		e.withdrawRequest(r)
	}
	s.open = nil
}

func (e *Engine) finished(outcome cycle.Outcome) {
	r := e.requests[outcome.ID]
	if r == nil {
		return
	}
	s := r.server
	delete(e.requests, r.number)
	s.open = without(s.open, r)
	news := bridge.Progress{State: bridge.State(outcome.Status), Reason: outcome.Reason}
	if outcome.Status == cycle.Succeeded && s.Values != nil {
		if body, err := e.formulas.values(s.Values, r.inputs(outcome.Values)); err != nil {
			news = bridge.Progress{State: bridge.Failed, Reason: "the goal succeeded, but its result has no value: " + err.Error()}
		} else {
			news.Body = body[0]
		}
	}
	e.answer(s.link, r.id, news)
}

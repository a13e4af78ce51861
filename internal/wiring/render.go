package wiring

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// CallFields are the fields of `call`.
var CallFields = []string{"id", "seq", "time", "traceparent"}

// identity is the part of `call` that all messages of a call share.
type identity struct {
	id, traceparent string
}

// render fills in a template, and sets inputs[CallSlot] to the `call` that the payload saw.
func (e *Engine) render(l *link, template *Message, who identity, inputs []term.Value) (bridge.Message, error) {
	m := bridge.Message{Topic: template.Topic}
	inputs[CallSlot] = e.callRecord(who, 0)
	var err error
	if template.Name != nil {
		if m.Topic.Name, err = e.renderName(template.Name, inputs); err != nil {
			return m, err
		}
	}
	if l.section.CountsSeq {
		inputs[CallSlot] = e.callRecord(who, l.seq[m.Topic.Name]+1)
	}
	values, err := e.formulas.values(template.Payload, inputs)
	if err != nil {
		return m, err
	}
	if len(values) > 0 {
		m.Body = values[0]
	}
	if check := l.section.Dialect.CheckMessage; check != nil {
		err = check(l.section, m)
	}
	return m, err
}

func (e *Engine) callRecord(who identity, seq int64) term.Value {
	return term.Record(
		term.Field{Name: "id", Value: term.Text(who.id)},
		term.Field{Name: "seq", Value: term.Int(seq)},
		term.Field{Name: "time", Value: term.Text(e.options.Wall().UTC().Format("2006-01-02T15:04:05.000Z"))},
		term.Field{Name: "traceparent", Value: term.Text(who.traceparent)},
	)
}

func (e *Engine) renderName(query *plan.Query, inputs []term.Value) (string, error) {
	pieces, err := e.formulas.values(query, inputs)
	if err != nil {
		return "", err
	}
	var name strings.Builder
	for i, piece := range pieces {
		text := calc.Text(piece)
		if written := query.Outputs[i]; written.Op != plan.Const {
			if err := CheckTopicValue(text, FromParams(written)); err != nil {
				return "", err
			}
		}
		name.WriteString(text)
	}
	return name.String(), nil
}

// FromParams reports whether e is a param or a part of one, such as params.topics[Room].
func FromParams(e *plan.Expr) bool {
	return e.Op == plan.Const || e.Op == plan.Call && (e.Name == calc.Field || e.Name == calc.Index) && FromParams(e.Args[0])
}

// CheckTopicValue says why text cannot be put into a topic. Only a param may hold a slash.
func CheckTopicValue(text string, isParam bool) error {
	if text == "" {
		return errors.New("empty text cannot stand in a topic")
	}
	for _, r := range text {
		if r == '/' && !isParam || r == '+' || r == '#' || unicode.IsControl(r) {
			return fmt.Errorf("%s cannot stand in a topic, as it holds %q", calc.Describe(term.Text(text)), r)
		}
	}
	return nil
}

func entryInputs(own ...[]term.Value) []term.Value {
	inputs := []term.Value{MsgSlot: term.Record(), CallSlot: term.Record()}
	for _, values := range own {
		inputs = append(inputs, values...)
	}
	return inputs
}

// purpose is why a message was sent.
type purpose uint8

const (
	starting purpose = iota
	cancelling
	calling // a service or a goal
	greeting
	telling
)

// sending is an order whose report has not come.
type sending struct {
	link    *link
	purpose purpose
	topic   string
	call    *call // nil for greeting and telling
}

func (e *Engine) ticket(s *sending) uint64 {
	if s.link.section.CountsSeq {
		s.link.seq[s.topic]++
	}
	e.lastTicket++
	e.sendings[e.lastTicket] = s
	return e.lastTicket
}

func (e *Engine) send(l *link, m bridge.Message, why purpose, c *call) uint64 {
	m.Await = why != telling
	ticket := e.ticket(&sending{link: l, purpose: why, topic: m.Topic.Name, call: c})
	e.order(l, Order{Kind: Send, Ticket: ticket, Message: m})
	return ticket
}

// tell sends a message that belongs to no call.
func (e *Engine) tell(l *link, template *Message, values []term.Value, why purpose) {
	e.lastID++
	who := identity{e.options.RunID + "-m" + strconv.FormatUint(e.lastID, 10), e.traceparent(nil)}
	m, err := e.render(l, template, who, entryInputs(values))
	if err != nil {
		e.warn(template, "%s: cannot send the message of %s: %v", l.name(), template.Pos, err)
		return
	}
	e.send(l, m, why, nil)
}

func (e *Engine) sent(ticket uint64, err error) {
	s := e.sendings[ticket]
	delete(e.sendings, ticket)
	switch {
	case s == nil:
	case s.purpose == starting:
		e.startSent(s.call, ticket, err)
	case s.purpose == cancelling:
		e.cancelSent(s.call, ticket, err)
	case err != nil:
		e.warn(&s.link.seq, "%s: cannot send on %s: %v", s.link.name(), s.topic, err)
	}
}

package actionlib

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/term"
)

const (
	statusEvery = 200 * time.Millisecond
	// remembered is how long a goal that is over stays in the status, as in actionlib.
	remembered = 5 * time.Second
	maxGoals   = 10_000
)

// Handler takes what clients ask of a server. It must not block, and ends each
// goal, in its own time, with Server.Answer.
type Handler struct {
	Reads  fields.Selection // the fields of a goal that Goal needs
	Goal   func(id string, goal term.Value)
	Cancel func(id string)
}

// Server offers an action to clients.
type Server struct {
	node                     *rosnode.Node
	name                     string
	action                   *rosmsg.Action
	handler                  Handler
	loop                     *loop
	status, result, feedback *rosnode.Publisher

	goals       []*servedGoal
	byID        map[string]*servedGoal
	cancelledTo float64 // goals stamped up to this time are cancelled, even those yet to come
	unnamed     int
	changed     bool
}

type servedGoal struct {
	id     string
	stamp  float64
	status int
	text   string
	open   bool      // the handler has it
	since  time.Time // when it ended, or when its cancel came ahead of it
}

// NewServer returns a server, which works until the node closes.
func NewServer(node *rosnode.Node, name string, action *rosmsg.Action, handler Handler) (*Server, error) {
	if err := rosnode.CheckName(name); err != nil {
		return nil, err
	}
	s := &Server{node: node, name: node.Resolve(name), action: action, handler: handler, loop: newLoop(), byID: map[string]*servedGoal{}}
	var errs [5]error
	s.status, errs[0] = node.Advertise(s.name+"/status", statusType(), true)
	s.result, errs[1] = node.Advertise(s.name+"/result", action.ActionResult, false)
	s.feedback, errs[2] = node.Advertise(s.name+"/feedback", action.ActionFeedback, false)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	node.Go(func() { s.loop.run(node, statusEvery, s.sendStatus, func() bool { return true }) })
	_, errs[3] = node.Subscribe(s.name+"/goal", action.ActionGoal, fields.Selection{"goal_id": nil, "goal": handler.Reads}, s.loop.hear(node, s.hearGoal))
	_, errs[4] = node.Subscribe(s.name+"/cancel", goalIDType(), nil, s.loop.hear(node, s.hearCancel))
	return s, cmp.Or(errs[:]...)
}

// Answer tells a client how its goal is doing, as bridge.Server's Answer does.
func (s *Server) Answer(id string, progress bridge.Progress) {
	s.loop.post(func() {
		if g := s.byID[id]; g != nil && g.open {
			s.answer(g, progress)
		}
	})
}

// FailAll ends every goal that is open, and returns when the results are queued.
func (s *Server) FailAll(reason string) {
	s.loop.wait(s.node, func() {
		for _, g := range s.goals {
			if g.open {
				s.answer(g, bridge.Progress{State: bridge.Failed, Reason: reason})
			}
		}
	})
}

func (s *Server) answer(g *servedGoal, progress bridge.Progress) {
	accepted := g.status == active || g.status == preempting
	switch {
	case progress.State == bridge.Accepted && g.status == recalling:
		s.set(g, preempting)
	case progress.State == bridge.Accepted && g.status == pending:
		s.set(g, active)
	case progress.State == bridge.Accepted:
	case progress.State == bridge.Feedback:
		s.feedback.Publish(rosmsg.Record("status", g.record(), "feedback", progress.Body))
	case progress.State == bridge.Succeeded:
		s.end(g, succeeded, progress)
	case progress.State == bridge.Failed && accepted:
		s.end(g, aborted, progress)
	case progress.State == bridge.Failed:
		s.end(g, rejected, progress)
	case accepted:
		s.end(g, preempted, progress)
	default:
		s.end(g, recalled, progress)
	}
}

// set sends one status for all the changes that are queued.
func (s *Server) set(g *servedGoal, status int) {
	g.status = status
	if !s.changed {
		s.changed = true
		s.loop.post(s.sendStatus)
	}
}

func (s *Server) end(g *servedGoal, status int, progress bridge.Progress) {
	if err := s.action.Result.Type().Check(progress.Body); err != nil {
		status, progress = aborted, bridge.Progress{Reason: "its result cannot be sent: " + err.Error()}
		s.node.Warn(fmt.Errorf("%s aborted a goal, as %s", s.name, progress.Reason))
	}
	g.open, g.since, g.text = false, time.Now(), progress.Reason
	s.set(g, status)
	s.result.Publish(rosmsg.Record("status", g.record(), "result", progress.Body))
}

func (g *servedGoal) record() term.Value {
	return rosmsg.Record("goal_id", rosmsg.Record("id", g.id, "stamp", g.stamp), "status", g.status, "text", g.text)
}

func (s *Server) sendStatus() {
	s.changed = false
	s.goals = slices.DeleteFunc(s.goals, func(g *servedGoal) bool {
		forget := !g.open && time.Since(g.since) > remembered
		if forget {
			delete(s.byID, g.id)
		}
		return forget
	})
	if !s.status.Registered() {
		return
	}
	list := make([]term.Value, len(s.goals))
	for i, g := range s.goals {
		list[i] = g.record()
	}
	s.status.Publish(rosmsg.Record("status_list", term.List(list...)))
}

func (s *Server) add(g *servedGoal) {
	s.goals, s.byID[g.id] = append(s.goals, g), g
}

func (s *Server) hearGoal(delivery rosnode.Delivery) {
	if delivery.Err != nil {
		s.node.Warn(fmt.Errorf("%s/goal: %w", s.name, delivery.Err))
		return
	}
	id, stamp := rosmsg.TextAt(delivery.Body, "goal_id.id"), rosmsg.NumberAt(delivery.Body, "goal_id.stamp")
	if id == "" { // as from rostopic pub
		s.unnamed++
		id = fmt.Sprintf("%s-%d-%d", s.node.Name, s.unnamed, time.Now().Unix())
	}
	if known := s.byID[id]; known != nil {
		if !known.open && known.status == recalling {
			s.end(known, recalled, bridge.Progress{})
		}
		return
	}
	g := &servedGoal{id: id, stamp: cmp.Or(stamp, s.node.Clock.Seconds())}
	if len(s.goals) >= maxGoals {
		s.end(g, rejected, bridge.Progress{Reason: "too many goals"})
		return
	}
	s.add(g)
	if stamp != 0 && stamp <= s.cancelledTo {
		s.end(g, recalled, bridge.Progress{})
		return
	}
	g.open = true
	s.handler.Goal(id, rosmsg.At(delivery.Body, "goal"))
}

func (s *Server) hearCancel(delivery rosnode.Delivery) {
	if delivery.Err != nil {
		s.node.Warn(fmt.Errorf("%s/cancel: %w", s.name, delivery.Err))
		return
	}
	id, stamp := rosmsg.TextAt(delivery.Body, "id"), rosmsg.NumberAt(delivery.Body, "stamp")
	s.cancelledTo = max(s.cancelledTo, stamp)
	if id != "" && s.byID[id] == nil && len(s.goals) < maxGoals {
		s.add(&servedGoal{id: id, stamp: stamp, status: recalling, since: time.Now()})
	}
	for _, g := range s.goals {
		meant := g.id == id || id == "" && stamp == 0 || stamp != 0 && g.stamp <= stamp
		switch {
		case meant && g.status == pending:
			s.set(g, recalling)
		case meant && g.status == active:
			s.set(g, preempting)
		default:
			continue
		}
		s.handler.Cancel(g.id)
	}
}

package ros2test

import (
	"context"
	"encoding/base64"
	"fmt"
	"reflect"
	"strings"
)

// The states of action_msgs/GoalStatus.
const (
	Executing = 2
	Succeeded = 4
	Canceled  = 5
	Aborted   = 6
)

// Serve offers a service. reply may block.
func (s *Server) Serve(name string, reply func(request Object) Object) {
	s.locked(func() { s.services[name] = reply })
}

func (s *Server) callService(c *client, frame Object) {
	name := text(frame, "service")
	var reply func(Object) Object
	s.locked(func() { reply = s.services[name] })
	if s.Closed && !strings.HasPrefix(name, "/rosapi/") && reply == nil {
		return
	}
	if name == "~/get_parameters" {
		reply = s.parameters
	}
	response := Object{"op": "service_response", "id": frame["id"], "service": name, "result": reply != nil}
	if args, _ := frame["args"].(Object); reply != nil {
		response["values"] = reply(args)
	} else {
		response["values"] = "Service /" + strings.TrimPrefix(name, "/") + " does not exist"
	}
	s.send(c, frame["id"], marshal(response))
}

func (s *Server) parameters(request Object) Object {
	declared := map[any]Object{"send_action_goals_in_new_thread": {"type": 1, "bool_value": s.Threads}, "topics_glob": {"type": 4, "string_value": ""}}
	values := []Object{}
	for _, name := range request["names"].([]any) {
		if declared[name] == nil {
			return Object{"values": []Object{}}
		}
		values = append(values, declared[name])
	}
	return Object{"values": values}
}

// Action is an action server that a test plays.
type Action struct {
	Goals <-chan *Goal

	server *Server
	name   string
	goals  chan *Goal
	listed []*Goal
}

// Offer starts an action server.
func (s *Server) Offer(name string) *Action {
	goals := make(chan *Goal, 100)
	a := &Action{Goals: goals, server: s, name: name, goals: goals}
	s.locked(func() { s.actions[name] = a })
	s.Serve(name+"/_action/cancel_goal", a.cancelByUUID)
	return a
}

func (a *Action) cancelByUUID(request Object) Object {
	reply := Object{"return_code": 2, "goals_canceling": []any{}}
	a.server.locked(func() {
		for _, g := range a.listed {
			switch {
			case !reflect.DeepEqual(g.status["goal_info"], request["goal_info"]):
			case g.status["status"] != Executing:
				reply["return_code"] = 3
			case g.stubborn:
				reply["return_code"] = 0
			default:
				g.cancel()
				reply = Object{"return_code": 0, "goals_canceling": []any{request["goal_info"]}}
			}
		}
	})
	return reply
}

// AcceptAnother accepts a goal that a node sent, and not rosbridge.
func (a *Action) AcceptAnother() *Goal {
	g := &Goal{action: a}
	g.Cancelled, g.cancel = context.WithCancel(context.Background())
	g.Accept()
	return g
}

// Kill ends the action server, of which rosbridge tells nobody.
func (a *Action) Kill() {
	a.server.locked(func() {
		delete(a.server.actions, a.name)
		delete(a.server.services, a.name+"/_action/cancel_goal")
	})
}

// Restart forgets every goal, as a new rosbridge would. The goals run on.
func (s *Server) Restart() { s.locked(func() { clear(s.goals) }) }

// Goal is a goal that has reached its action server.
type Goal struct {
	Args      Object
	Cancelled context.Context // ends when the server is asked to cancel it

	action   *Action
	client   *client
	frame    Object
	cancel   context.CancelFunc
	over     chan struct{}
	status   Object // nil until it is accepted
	stubborn bool   // its server refuses to cancel it
	heldBack bool   // a cancel waits for it to be accepted
}

func (s *Server) sendGoal(c *client, frame Object) {
	g := &Goal{client: c, frame: frame, over: make(chan struct{})}
	g.Args, _ = frame["args"].(Object)
	g.Cancelled, g.cancel = context.WithCancel(context.Background())
	s.locked(func() { g.action, s.goals[text(frame, "id")] = s.actions[text(frame, "action")], g })
	if g.action != nil {
		g.action.goals <- g
	} else if s.Release >= V4_1 {
		s.result(g, false, 0, "No action server available")
	}
	select {
	case <-g.over:
	case <-s.life.Done():
	}
}

func (s *Server) cancelGoal(c *client, frame Object) {
	s.locked(func() {
		switch g := s.goals[text(frame, "id")]; {
		case g == nil || g.stubborn || s.Release >= V4_1 && g.client != c:
		case g.status != nil:
			g.cancel()
		default:
			if g.heldBack = s.Release >= V2_3; !g.heldBack {
				s.dropped++
			}
		}
	})
}

// CancelsDropped counts the cancels that were lost, as they came before their goal was accepted.
func (s *Server) CancelsDropped() (count int) {
	s.locked(func() { count = s.dropped })
	return count
}

func (s *Server) result(g *Goal, ran bool, status int, values any) {
	s.locked(func() { delete(s.goals, text(g.frame, "id")) })
	s.send(g.client, g.frame["id"], marshal(Object{
		"op": "action_result", "id": g.frame["id"], "action": g.frame["action"], "values": values, "status": status, "result": ran,
	}))
	close(g.over)
}

func (g *Goal) setStatus(status int) {
	a, message := g.action, ""
	a.server.locked(func() {
		if g.status == nil {
			uuid := base64.StdEncoding.EncodeToString(fmt.Appendf(nil, "%16d", len(a.listed)))
			g.status = Object{"goal_info": Object{"goal_id": Object{"uuid": uuid}}}
			a.listed = append(a.listed, g)
		}
		if g.status["status"] = status; g.heldBack {
			g.cancel()
		}
		var list []Object
		for _, other := range a.listed {
			list = append(list, other.status)
		}
		message = marshal(Object{"status_list": list})
	})
	a.server.PublishText(a.name+"/_action/status", message, true)
}

// Accept takes the goal up, of which rosbridge tells nobody.
func (g *Goal) Accept() { g.setStatus(Executing) }

// RefuseCancels makes the server refuse every cancel of the goal.
func (g *Goal) RefuseCancels() { g.action.server.locked(func() { g.stubborn = true }) }

// Reject refuses the goal.
func (g *Goal) Reject() {
	if s := g.action.server; s.Release >= V4_1 {
		s.result(g, false, 0, "Action goal was rejected")
	}
}

// Feedback sends feedback, if the client asked for it.
func (g *Goal) Feedback(values Object) {
	if g.frame["feedback"] == true {
		g.action.server.send(g.client, g.frame["id"], marshal(Object{"op": "action_feedback", "id": g.frame["id"], "action": g.frame["action"], "values": values}))
	}
}

// End ends a goal that was accepted.
func (g *Goal) End(status int, result Object) {
	g.setStatus(status)
	g.action.server.result(g, true, status, result)
}

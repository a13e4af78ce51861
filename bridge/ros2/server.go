package ros2

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"
)

// actionServer is what is known of the server of one action.
type actionServer struct {
	mu       sync.Mutex
	heard    time.Time       // when it last answered
	lastGoal time.Time       // when a goal was last sent
	expected []string        // the ids of our goals that it has yet to list
	listed   map[string]bool // the UUIDs of its goals, whoever sent them; nil until its status comes
	active   []string        // those that run
	arrivals int             // how many it has listed
	changed  time.Time       // when its status last came
}

func (s *actionServer) hear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.heard = time.Now()
}

func (s *actionServer) heardWithin(d time.Duration) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Since(s.heard) < d
}

// takeTurn waits until the last goal has had time to arrive. rosbridge sends
// each from a thread of its own, and a goal must not overtake the one it replaces.
func (s *actionServer) takeTurn(ctx context.Context, gap time.Duration) bool {
	for ctx.Err() == nil {
		s.mu.Lock()
		free := s.changed.After(s.lastGoal) || time.Since(s.lastGoal) >= gap
		if free {
			s.lastGoal = time.Now()
		}
		s.mu.Unlock()
		if free {
			return ctx.Err() == nil
		}
		sleep(ctx, gap/50)
	}
	return false
}

// expect notes that a goal is about to be sent, and returns how many have been listed so far.
func (s *actionServer) expect(id string) (arrivals int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.expected = append(s.expected, id)
	return s.arrivals
}

func (s *actionServer) arrived() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.arrivals
}

func (s *actionServer) forget(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.expected = slices.DeleteFunc(s.expected, func(other string) bool { return other == id })
}

// setStatus takes the server's list of goals. rosbridge never tells a goal's
// UUID, so it returns a goal of ours with its UUID if they can only belong
// together: one was expected, and one is new within the window after it was sent.
func (s *actionServer) setStatus(data json.RawMessage, window time.Duration) (id, uuid string) {
	var status struct {
		List []struct {
			Info struct {
				ID struct{ UUID string } `json:"goal_id"`
			} `json:"goal_info"`
			Status int
		} `json:"status_list"`
	}
	if json.Unmarshal(data, &status) != nil {
		return "", ""
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	before := s.listed
	s.listed, s.active, s.changed = make(map[string]bool, len(status.List)), nil, time.Now()
	var begun []string
	for _, goal := range status.List {
		uuid := goal.Info.ID.UUID
		if s.listed[uuid] = true; goal.Status < goalSucceeded {
			s.active = append(s.active, uuid)
		}
		if before[uuid] {
			continue
		}
		if s.arrivals++; goal.Status < goalCanceling {
			begun = append(begun, uuid)
		}
	}
	if len(begun) == 1 && len(s.expected) == 1 && time.Since(s.lastGoal) < window {
		id, uuid = s.expected[0], begun[0]
	}
	if len(begun) > 0 {
		s.expected = nil
	}
	return id, uuid
}

func (s *actionServer) activeGoals() (uuids []string, known bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.active, s.listed != nil
}

// lacks reports whether the server cannot have a goal that was sent after so many
// arrivals: it has listed none since, or has none whose result may be on its way.
func (s *actionServer) lacks(arrivals int, settle time.Duration) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.arrivals == arrivals || len(s.active) == 0 && time.Since(s.changed) > settle
}

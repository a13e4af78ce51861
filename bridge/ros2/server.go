package ros2

import (
	"context"
	"encoding/json"
	"sync"
	"time"
)

// actionServer is what is known of the server of one action.
type actionServer struct {
	mu        sync.Mutex
	heard     time.Time // when it last answered
	lastGoal  time.Time // when a goal was last sent
	hasStatus bool
	active    []string  // the ids of its goals that run, whoever sent them
	changed   time.Time // when its status last came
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

func (s *actionServer) setStatus(data json.RawMessage) {
	var status struct {
		List []struct {
			Info   json.RawMessage `json:"goal_info"`
			Status int
		} `json:"status_list"`
	}
	if json.Unmarshal(data, &status) != nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.hasStatus, s.active, s.changed = true, nil, time.Now()
	for _, goal := range status.List {
		if goal.Status < goalSucceeded {
			s.active = append(s.active, string(goal.Info))
		}
	}
}

func (s *actionServer) activeGoals() (ids []string, known bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.active, s.hasStatus
}

// idle reports whether the server has no goal, and none whose result may be on its way.
func (s *actionServer) idle(settle time.Duration) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.active) == 0 && time.Since(s.changed) > settle
}

package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/term"
)

// demoStory tells a run as an outline: each goal under the one that it serves,
// and each action under its goal. The agent's events set the order, and the
// world's reports wait until the agent has heard them.
type demoStory struct {
	out    io.Writer
	policy plan.Policy
	finish func() // called when the root goal is achieved

	goals    []term.Fact // being pursued, outermost first
	told     int         // how many of them the outline shows
	lineOpen bool        // the last line is a list of actions that can grow
	reacted  bool        // something was dropped since the last disturbance

	mu      sync.Mutex
	reports []blocks.Report
}

// tooSmallToTell is the goal that chooses one move, which the move itself tells.
const tooSmallToTell = "step_toward"

func (s *demoStory) begin(start *blocks.World) {
	s.say("A gripper is to build the tower b1 on b2 on b3. Its agent is examples/blocks/agent.yaml,")
	s.say("in which no line says what to do if someone moves a block. The policy is %s.", s.policy)
	s.draw(start)
	s.say("Each goal stands under the one that it serves, and > marks the commands sent.\n")
}

// record takes a report of the world, before the agent hears it.
func (s *demoStory) record(report *blocks.Report) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if report.Fresh || report.Disturbance != nil {
		s.reports = append(s.reports, *report)
	}
}

// nextReport takes the oldest report, if it is of the wanted kind.
func (s *demoStory) nextReport(withResult bool) (report blocks.Report, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if found = len(s.reports) > 0 && s.reports[0].Fresh == withResult; found {
		report, s.reports = s.reports[0], s.reports[1:]
	}
	return report, found
}

func (s *demoStory) watch(event *cycle.Event) {
	switch kind := event.Kind; kind {
	case cycle.Adopted, cycle.Pursued:
		if event.Goal.Name != tooSmallToTell {
			s.goals = append(s.goals, event.Goal)
		}
	case cycle.Achieved, cycle.GoalFailed, cycle.Abandoned:
		s.goalEnded(kind, event.Goal)
	case cycle.Started:
		s.started(event.Action)
	case cycle.Dropped:
		s.tellDisturbance()
		s.reacted = true
		s.say("! %s", strings.Replace(event.Message(), ", because", ",\n!   because", 1))
	case cycle.Cancelled:
		s.say("! cancel %s", event.Action)
	case cycle.Finished:
		s.tellDisturbance()
		s.finished()
	case cycle.Warning, cycle.Error:
		s.say("! %s", event.Message())
	default:
	}
}

func (s *demoStory) goalEnded(how cycle.Kind, goal term.Fact) {
	depth := slices.IndexFunc(s.goals, goal.Equal)
	if depth < 0 {
		return
	}
	s.goals, s.told = s.goals[:depth], min(s.told, depth)
	switch {
	case depth == 0 && how == cycle.Achieved:
		s.say("%s is achieved.", goal)
		s.finish()
	case depth == 0 && how == cycle.GoalFailed:
		s.say("! So its goals fail, up to %s. The agent rests, and starts again from the top.\n", goal)
	}
}

// started shows goals only once they lead to an action, which leaves out those that already held.
func (s *demoStory) started(action term.Fact) {
	for ; s.told < len(s.goals); s.told++ {
		s.say("%s%s", strings.Repeat("  ", s.told), s.goals[s.told])
	}
	if action.Name == string(blocks.Grip) || action.Name == string(blocks.Release) {
		s.closeLine()
	}
	if !s.lineOpen {
		s.lineOpen = true
		s.write(strings.Repeat("  ", s.told) + ">")
	}
	s.write(" " + action.String())
}

func (s *demoStory) tellDisturbance() {
	if report, found := s.nextReport(false); found {
		s.reacted = false
		s.say("\nJust as the gripper starts to move, %s:", report.Disturbance)
		s.draw(&report.World)
	}
}

func (s *demoStory) finished() {
	report, found := s.nextReport(true)
	if !found {
		return
	}
	switch result := report.Result; {
	case result.Status == blocks.Stopped:
		s.say("! %s has stopped, with no harm done.\n", result.Action)
		s.told = max(0, min(s.told, len(s.goals)-1))
	case result.Status == blocks.Failed:
		if !s.reacted {
			s.say("! The agent has been told, but under %s it does not watch the read that chose this spot.", s.policy)
		}
		s.say("! The world refuses %s: %s. That was an irrational action.", result.Action, result.Reason)
	case result.Action == blocks.Release && !report.Done:
		s.draw(&report.World)
	}
}

func (s *demoStory) end(last *blocks.Report) {
	s.draw(&last.World)
	s.say("Under %s, %s", s.policy, summarizeBlocks(last))
	if s.policy == plan.Recheck {
		s.say("To see the same agent under a policy that watches less, add --policy fhj.")
	}
}

func (s *demoStory) draw(w *blocks.World) {
	s.say("")
	for _, line := range w.Draw() {
		s.say("%s", strings.TrimRight("    "+line, " "))
	}
	s.say("")
}

func (s *demoStory) say(format string, args ...any) {
	s.closeLine()
	s.write(fmt.Sprintf(format, args...) + "\n")
}

func (s *demoStory) closeLine() {
	if s.lineOpen {
		s.lineOpen = false
		s.write("\n")
	}
}

func (s *demoStory) write(text string) { _, _ = io.WriteString(s.out, text) }

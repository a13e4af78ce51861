package why

import (
	"context"
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// inquiry is the work on one question.
type inquiry struct {
	runs    []*journal.Run // to look back through; the last is the one asked about
	moment  journal.Moment
	timed   bool // the question names a time
	subject *subject

	trees  []*Node
	scenes []*scene
}

// Explain answers a question with one tree or more.
func Explain(ctx context.Context, j *journal.Journal, q Question) ([]*Node, error) {
	run, moment, err := Locate(j, q.Run, q.At)
	if err != nil {
		return nil, err
	}
	in := &inquiry{runs: []*journal.Run{run}, moment: moment, timed: q.At != ""}
	if !in.timed && q.Run == 0 {
		in.runs = j.Runs
	}
	if err := in.answer(ctx, q); err != nil {
		return nil, err
	}
	for _, s := range in.scenes {
		if err := s.root.Err(); err != nil {
			return nil, fmt.Errorf("there is no explanation: %w", err)
		}
		s.recall(ctx)
	}
	return in.trees, ctx.Err()
}

func (in *inquiry) run() *journal.Run { return in.runs[len(in.runs)-1] }

func (in *inquiry) scene(ctx context.Context, run *journal.Run, number uint64) (*scene, error) {
	s, err := newScene(ctx, run, number)
	if err == nil {
		in.scenes = append(in.scenes, s)
	}
	return s, err
}

func (in *inquiry) answer(ctx context.Context, q Question) error {
	number := in.moment.Cycle
	if !in.timed && q.Node == 0 {
		number = beforeEnd(in.run(), number, false)
	}
	if q.Node == 0 {
		agent, err := in.run().SegmentOf(number).Agent()
		if err != nil {
			return err
		}
		if in.subject, err = parseSubject(q.Term, agent.Names); err != nil {
			if !in.turnBack(q.Term) {
				return err
			}
			number = beforeEnd(in.run(), in.moment.Cycle, true)
		}
	}
	now, err := in.scene(ctx, in.run(), number)
	if err != nil {
		return err
	}
	if q.Node != 0 {
		return in.aboutNode(now, q.Node)
	}
	if in.subject.anything {
		return in.aboutAnything(ctx, now)
	}
	if r := in.subject.relation; r != nil {
		in.trees = append(in.trees, now.explainBelief(r, in.subject.with(r.Arity)))
	}
	if goal := in.subject.goal; goal != nil {
		err = in.aboutGoal(ctx, now, goal, in.subject.with(goal.Arity))
	}
	if action := in.subject.action; action != nil && err == nil {
		err = in.aboutAction(ctx, now, action, in.subject.with(action.Arity))
	}
	return err
}

// beforeEnd returns the last cycle in which the core of a cycle still wanted anything, if that is known.
func beforeEnd(run *journal.Run, last uint64, orReload bool) uint64 {
	i := slices.Index(run.Segments, run.SegmentOf(last))
	segments := run.Segments[max(0, i-1) : i+1]
	if run.Segments[i].Opening == journal.Replaced {
		segments = run.Segments[i : i+1]
	}
	for _, segment := range segments {
		for entry, err := range segment.Entries() {
			if err == nil && entry.Input != nil && (entry.Input.Shutdown || entry.Input.Halt || orReload && entry.Input.Reload) {
				return entry.Cycle - 1
			}
		}
	}
	return last
}

func (in *inquiry) aboutNode(now *scene, id uint64) error {
	n := now.after.byID[id]
	if n == nil {
		return badQuestion("there is no subtask %d at %s", id, Stamp(now.Moment))
	}
	tree := remark("this %s of %s is under way at %s", n.Kind, n.Goal, Stamp(now.Moment)).add(now.chain(id)...)
	if n.Kind != intentions.StepNode || len(n.Children) > 0 {
		tree.add(remark("it is at:").add(now.progress(n)...))
	}
	in.trees = append(in.trees, tree)
	return nil
}

func (in *inquiry) aboutGoal(ctx context.Context, now *scene, goal *plan.Goal, pattern term.Fact) error {
	pursuits := now.pursuits(pattern)
	for _, n := range pursuits {
		tree := remark("%s is pursued at %s", n.Goal, Stamp(now.Moment)).add(now.chain(n.ID)...)
		if len(n.Children) > 0 {
			tree.add(now.chosenPlan(n, n.Children[0]))
		}
		in.trees = append(in.trees, tree.add(remark("it is at:").add(now.progress(n)...)))
	}
	if len(pursuits) > 0 {
		return nil
	}
	if in.subject.verb != "not" {
		_, err := in.latest(ctx, func(e *cycle.Event) bool {
			return (e.Kind == cycle.Achieved || e.Kind == cycle.GoalFailed || e.Kind == cycle.Abandoned) && matches(pattern, e.Goal)
		})
		if err != nil {
			return err
		}
	}
	reasons := search{now, map[string]bool{}}.unpursued(goal, pattern)
	in.trees = append(in.trees, remark("%s is not pursued at %s", pattern, Stamp(now.Moment)).add(reasons...))
	return nil
}

// isCommand reports whether an event is a start or a cancel, as the verb asks. A replacement counts as a cancel.
func isCommand(e *cycle.Event, verb string) bool {
	if e.Kind == cycle.Started {
		return verb != "cancel"
	}
	return verb != "start" && (e.Kind == cycle.Cancelled || e.Kind == cycle.Finished && e.Status == cycle.Stopped && e.Text == "replaced")
}

func (in *inquiry) aboutAction(ctx context.Context, now *scene, action *plan.Action, pattern term.Fact) (err error) {
	verb, found := in.subject.verb, false
	if verb != "not" {
		found, err = in.latest(ctx, func(e *cycle.Event) bool { return isCommand(e, verb) && matches(pattern, e.Action) })
		if err != nil {
			return err
		}
	}
	running := slices.IndexFunc(now.after.Calls, func(c intentions.CallState) bool { return !c.Stopping && matches(pattern, c.Action) })
	asked := slices.ContainsFunc(now.after.nodes, func(n *intentions.NodeState) bool { return matches(pattern, n.Action) })
	var tree *Node
	switch {
	case found && (verb != "" || running >= 0 || !in.timed && !asked):
		return nil
	case running >= 0:
		call := now.after.Calls[running]
		tree = remark("%s is running at %s", call.Action, Stamp(now.Moment)).add(now.chain(call.Step)...)
	case verb == "cancel":
		tree = remark("%s is not running at %s", pattern, Stamp(now.Moment))
	default:
		tree = now.undone(action, pattern)
	}
	if !found && verb != "not" {
		tree.Text += ", and the journal holds no " + map[bool]string{true: "cancel", false: "start"}[verb == "cancel"] + " of it until then"
	}
	in.trees = append(in.trees, tree)
	return nil
}

// latest explains the last event of a kind, up to the moment asked about, and reports whether that is in the run asked about.
func (in *inquiry) latest(ctx context.Context, wanted func(*cycle.Event) bool) (bool, error) {
	for _, run := range slices.Backward(in.runs) {
		limit := run.Last.Cycle
		if run == in.run() {
			limit = in.moment.Cycle
		}
		event, number, err := lastEvent(ctx, run, limit, wanted)
		if err != nil {
			return false, err
		}
		if event == nil {
			continue
		}
		then, err := in.scene(ctx, run, number)
		if err != nil {
			return false, err
		}
		tree := then.explainEvent(event)
		if run != in.run() {
			tree.Text += fmt.Sprintf(", in the earlier run %d", run.Number)
		}
		for _, gap := range run.Gaps {
			if gap.From.Cycle >= number && gap.From.Cycle < limit {
				tree.add(remark("a later one may be lost in the journal's gap from %s to %s", seconds(gap.From.At), seconds(gap.To.At)))
			}
		}
		in.trees = append(in.trees, tree)
		return run == in.run(), nil
	}
	return false, nil
}

func lastEvent(ctx context.Context, run *journal.Run, limit uint64, wanted func(*cycle.Event) bool) (found *cycle.Event, number uint64, err error) {
	for _, segment := range slices.Backward(run.Segments) {
		if segment.Start.Cycle >= limit {
			continue
		}
		for entry, err := range segment.Entries() {
			if err != nil {
				return nil, 0, err
			}
			if entry.Cycle > limit {
				break
			}
			events := eventsOf(entry)
			for i := range events {
				if e := &events[i]; wanted(e) {
					found, number = e, entry.Cycle
				}
			}
		}
		if found != nil || ctx.Err() != nil {
			break
		}
	}
	return found, number, ctx.Err()
}

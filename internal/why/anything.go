package why

import (
	"cmp"
	"context"

	"github.com/bdinode/bdinode/internal/cycle"
)

// aboutAnything serves someone who knows when the robot stopped, but not what it was doing.
func (in *inquiry) aboutAnything(ctx context.Context, now *scene) error {
	verb := in.subject.verb
	if _, err := in.latest(ctx, func(e *cycle.Event) bool { return isCommand(e, verb) }); err != nil {
		return err
	}
	if len(in.trees) == 0 {
		in.trees = append(in.trees, remark("the journal holds no %s until %s", cmp.Or(verb, "command"), Stamp(in.moment)))
	}
	if verb == "" {
		in.trees = append(in.trees, now.overview())
	}
	return nil
}

// overview says where each intention stands, and what each other goal waits for.
func (s *scene) overview() *Node {
	node := remark("the agent at %s", Stamp(s.Moment))
	if !s.after.Started {
		return node.add(remark(undecided))
	}
	pursued, waiting := s.after.Intentions, s.after.Waiting
	for _, in := range pursued[:min(len(pursued), maxListed)] {
		node.add(say(in.Source, "%s is pursued, and is at:", in.Goal).add(s.progress(in.Root)...))
	}
	for _, w := range waiting[:min(len(waiting), maxListed)] {
		node.add(s.waiting(s.goalNamed(w.Goal.Name), &w))
	}
	if len(pursued) > maxListed || len(waiting) > maxListed {
		node.add(remark("and more; name a goal to see those"))
	}
	if len(node.Because) == 0 {
		node.add(remark("it wants nothing; name a goal to see why"))
	}
	return node
}

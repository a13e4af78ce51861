package schema

import "github.com/bdinode/bdinode/internal/plan"

func sections() keys {
	return keys{
		"version": shape{Enum: []any{1, "1"}}.is("The version of the language."),
		"name":    scalar.is("What logs, traces and the live view call the agent."),
		"include": list(scalar).is("More files of this agent, relative to this one. Each is read once."),
		"policy":  policy().is("When a read has stopped holding. The default is recheck."),
		"params":  named(anything).is("Constants, read as params.name. --set name=value overrides one."),

		"percepts": named(record(columns(), keys{
			"expires": quantity.is("A fact goes when this long has passed without it being heard again, such as 2s."),
		})).is("The relations that the world changes, by name."),
		"memory":      named(record(columns())).is("The relations that `remember` and `forget` change, by name. Their facts depend on nothing."),
		"assumptions": named(record(columns())).is("The relations that `assume` adds to, by name. A fact lives until the plan that assumed it ends."),
		"facts":       phrase.is("Initial percepts and memories. A relation that appears only here is a constant set."),
		"rules":       list(defined("rule")).is("Entailments: each fact is believed exactly while one of its rules holds."),

		"actions": named(action()).is("What the robot can be told to do, each as name(Args)."),
		"goals":   named(goal()).is("What can be brought about, each as name(Args) with its plans."),
		"desires": list(desire()).is("Which goals are wanted, and when."),
		"never":   phrase.is("Conditions that must not hold at the end of any cycle, for `test` and `explore`. They see a running action as doing(move(X))."),

		"mqtt":  mqtt().is("Wires percepts and actions to an MQTT broker."),
		"ros":   ros().is("Wires percepts and actions to ROS 1."),
		"ros2":  ros2().is("Wires percepts and actions to ROS 2, through rosbridge."),
		"tests": list(defined("test")).is("What `bdinode test` runs, each on a fresh agent and on virtual time."),
	}
}

func policy() (names shape) {
	for _, name := range plan.Policies {
		names.Enum = append(names.Enum, name)
	}
	return names
}

func columns() keys {
	return keys{
		"key":    phrase.is("The leading arguments, which tell facts apart. A new fact replaces the one with the same keys, so with none there is at most one fact."),
		"fields": phrase.is("The arguments after the keys."),
	}
}

func rule() shape {
	return record(keys{
		"believe": phrase.is("The fact that each answer of `when` gives."),
		"when":    phrase.is("The condition under which the fact is believed."),
		"for":     quantity.is("The fact waits until `when` has given it for this long without a break. Only in a root rule that is not recursive."),
		"until":   phrase.is("Once believed, the fact outlasts `when` until this holds. Only in a root rule that is not recursive."),
	})
}

func action() shape {
	return record(keys{
		"uses":         phrase.is("The resources that it needs. It starts only when no other action has one of them."),
		"timeout":      quantity.is("How long it may run from each start, such as 20s."),
		"stop_timeout": quantity.is("How long it may take to stop once cancelled, or never. The default is 2s."),
		"returns":      phrase.is("Names for its results, which a step binds with `into`."),
		"allowed":      phrase.is("An interlock on root beliefs and the arguments. While it does not hold, the start is held back and a running call is cancelled."),
		"restart":      flag.is("With false, a call that `allowed` cancelled is not started again, and its step fails with the reason interrupted."),
		"atomic":       flag.is("With true, a call that has been sent ends only by its outcome, its `timeout` (required) or `allowed`."),
		"replace":      flag.is("With true, the actuator takes a new target while it moves, with no cancel in between."),
	})
}

func goal() shape {
	return record(keys{
		"plans":    list(defined("plan")).is("The ways to the goal. The first that applies is run."),
		"achieved": phrase.is("The goal succeeds as soon as this holds, even in the middle of a plan."),
		"settle":   quantity.is("How long to wait for percepts that lag: for `achieved` after the last step, or for a plan to apply after a drop. The default is 1s."),
		"returns":  phrase.is("Variables that each plan binds, for the caller's `into`. Not with `achieved`."),
	})
}

func planEntry() shape {
	return record(choice(), keys{
		"name":            scalar.is("What logs and reports call the plan."),
		"when":            phrase.is("The plan applies if this has an answer, and is dropped when that stops holding."),
		"rules":           list(defined("rule")).is("The plan's own entailments. They see the variables of its goal and its `when`."),
		"steps":           steps().is("What the plan does, in order."),
		"drop_if":         phrase.is("The plan is dropped, and does not apply, while this holds."),
		"on_abort":        steps().is("Cleanup for when the plan ends without its goal succeeding."),
		"finally":         steps().is("Cleanup for however the plan ends. It runs after `on_abort`."),
		"cleanup_timeout": quantity.is("`on_abort` and `finally` are each cut short after this long. The default is 10s."),
	})
}

func desire() shape {
	return record(keys{
		"goal":        phrase.is("The goal that each answer of `when` makes wanted."),
		"when":        phrase.is("The goal is wanted for as long as this gives it. If left out, always."),
		"priority":    phrase.is("An expression. A higher priority takes resources from a lower one. The default is 0."),
		"uses":        phrase.is("The resources that its intention holds. By default, those of every action that the goal can reach."),
		"retry_after": quantity.is("How long the goal rests after a failure, or never. The default is 5s."),
	})
}

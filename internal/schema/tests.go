package schema

func test() shape {
	return record(keys{
		"name":          scalar.is("What the report calls the test."),
		"policy":        oneOf(list(policy()), shape{Types: []string{"string", "null"}}).is("The policies to run it under. By default, the agent's own."),
		"facts":         phrase.is("Initial facts, on top of the agent's."),
		"expire":        flag.is("With false, no percept expires."),
		"confirm_stops": flag.is("With false, a cancelled action stays stopping until the script ends it."),
		"never":         flag.is("With false, the test goes on though a condition of the section `never` holds."),
		"script":        list(scriptItem()).is("What happens, and what must follow. Each item begins with one cycle."),
	})
}

func scriptItem() shape {
	return record(keys{
		"add":      phrase.is("Percepts that appear."),
		"remove":   phrase.is("Percepts that go. _ matches anything."),
		"succeed":  phrase.is("The oldest such action that is running or stopping succeeds."),
		"fail":     phrase.is("The oldest such action that is running or stopping fails."),
		"stopped":  phrase.is("The oldest such action that is running or stopping has stopped."),
		"values":   anything.is("The results of the action that succeeds."),
		"reason":   scalar.is("Why the action fails."),
		"shutdown": flag.is("With true, all desires are withdrawn for good."),
		"pass":     quantity.is("Then lets this much time pass, with a cycle at every timer."),
		"expect":   phrase.is("Exactly the commands of this item, in order, as in `cancel move(1), start move(2)`; [] for none."),
		"holds":    phrase.is("A condition on root beliefs that holds at the end of this item."),
	})
}

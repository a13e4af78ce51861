package schema

func steps() shape { return list(defined("step")) }

func ranking() keys {
	return keys{
		"minimize": phrase.is("Takes the answer for which this expression is least. The ranking is not watched."),
		"maximize": phrase.is("Takes the answer for which this expression is greatest. The ranking is not watched."),
	}
}

// choice is what may stand beside a plan's condition of which one answer is needed.
func choice() keys {
	beside := ranking()
	beside["tolerance"] = named(oneOf(quantity, record(keys{
		"within": quantity.is("How far the number may be from the value in use."),
		"period": quantity.is("Measures the distance round a circle of this length, such as 360."),
	}))).is("For each variable, how far its number may move before the read is lost, as in {H: 5}.")
	return beside
}

func step() shape {
	return record(choice(), keys{
		"do":       phrase.is("Runs an action, such as move(X)."),
		"achieve":  phrase.is("Pursues a subgoal."),
		"maintain": phrase.is("Pursues a subgoal, and from then on watches its `achieved`."),
		"find":     phrase.is("Binds one answer of a condition, which stays watched, or fails."),
		"wait":     phrase.is("A `find` that waits for an answer. Write once(...) for something that passes, and false to stay."),
		"assume":   phrase.is("Adds a fact to the plan's own beliefs."),
		"remember": phrase.is("Adds a fact to memory."),
		"forget":   phrase.is("Removes matching facts from memory, or from the plan's own assumptions. _ matches anything."),
		"sleep":    phrase.is("Waits for a duration such as 2s, or for an expression that gives one."),
		"log":      scalar.is("Logs a text, which may hold ${expression}."),
		"fail":     scalar.is("Fails with a text as the reason, which may hold ${expression}."),
		"steps":    steps().is("By itself, a branch whose reads end with it. Beside `for_each`, the steps of each round."),
		"if":       phrase.is("Runs `then` if this has an answer, and otherwise `else`. It is evaluated again when that changes."),
		"for_each": phrase.is("Runs `steps` once for each answer, best first, and for answers that appear meanwhile."),
		"repeat":   steps().is("Runs these steps again and again: for ever, or until `until` holds."),
		"parallel": list(steps()).is("Runs branches side by side, each a step or a list of steps. The first failure stops the rest."),
		"race":     list(steps()).is("Runs branches side by side, ends as the first to end does, and stops the rest."),
		"atomic":   steps().is("Steps that nothing outside interrupts once they have had an effect. Needs a `timeout`."),

		"into":  phrase.is("Variables for the results of a `do` or an `achieve`. With once(V), the subgoal's support is not taken over."),
		"given": phrase.is("The condition from whose answer an `assume` or a `remember` makes its fact. With no answer, the step fails."),
		"then":  steps().is("The branch for when the `if` has an answer."),
		"else":  steps().is("The branch for when the `if` has no answer."),
		"until": phrase.is("The `repeat` succeeds the moment this holds."),

		"timeout":     quantity.is("Each try of the step fails after this long."),
		"retry":       quantity.is("How many more tries follow a failure."),
		"retry_delay": quantity.is("How long to wait between tries."),
		"optional":    flag.is("With true, a failure is ignored. Later steps cannot use what this one binds."),
		"while":       phrase.is("Must hold when the step starts. Losing it before the step ends drops the enclosing plan, branch or round."),
	})
}

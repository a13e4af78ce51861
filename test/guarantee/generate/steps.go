package generate

import "slices"

// steps writes a list of steps, in which blocks nest up to room deep, and returns what is bound after it.
func (g *generator) steps(depth int, key string, bound scope, room int) scope {
	g.line(depth, "%s:", key)
	if g.chance(45) { // a read that the world is likely to take away
		v, readable := g.fresh(), g.readable
		g.readable = g.senses
		g.line(depth+1, "- %s: %s", pick(g, "find", "find", "wait"), quoted(g.source(v, nil)))
		g.readable, bound = readable, bound.with(v)
	}
	return g.list(depth+1, bound, room)
}

func (g *generator) list(depth int, bound scope, room int) scope {
	for range 1 + g.IntN(3) {
		g.line(depth, "-")
		bound = g.step(depth+1, bound, room)
	}
	return bound
}

var (
	plainSteps = []string{
		"do", "do", "do", "do", "do", "do", "do", "do", "find", "find", "find", "find", "find", "wait", "wait", "achieve", "achieve", "achieve", "achieve",
		"assume", "assume", "assume", "remember", "forget", "sleep", "other",
	}
	allSteps = slices.Concat(plainSteps, []string{"steps", "if", "if", "for_each", "for_each", "repeat", "parallel", "parallel", "race", "atomic", "atomic"})
)

func (g *generator) step(depth int, bound scope, room int) scope {
	kind := pick(g, plainSteps...)
	if room > 0 {
		kind = pick(g, allSteps...)
	}
	if habit := pick(g, g.habits...); g.chance(45) && (room > 0 || slices.Contains(plainSteps, habit)) {
		kind = habit
	}
	after := bound
	if slices.Contains(plainSteps, kind) {
		after = g.plainStep(depth, kind, bound)
	} else {
		g.blockStep(depth, kind, bound, room-1)
	}
	if kind == "atomic" || g.chance(8*g.fuss) {
		g.line(depth, "timeout: %s", g.duration())
	}
	// A new try of a for_each leaves no mark in the trace, so nothing outside the core could follow it.
	if kind != "for_each" && g.maybe(8*g.fuss, depth, "retry", "1", "2") {
		g.maybe(50, depth, "retry_delay", g.duration())
	}
	g.maybe(8*g.fuss, depth, "while", g.likely(bound))
	if g.maybe(10*g.fuss, depth, "optional", "true") {
		return bound
	}
	return after
}

func (g *generator) plainStep(depth int, kind string, bound scope) scope {
	switch kind {
	case "find", "wait":
		return g.choice(depth, kind, bound)
	case "assume":
		g.believe(depth, kind, pick(g, assumptions...), bound)
	case "remember":
		g.believe(depth, kind, pick(g, memories...), bound)
	case "forget":
		pattern := pick(g, slices.Concat(memories, assumptions)...).of(func() string { return pick(g, "_", g.value(bound)) })
		g.line(depth, "forget: %s", quoted(pattern))
	case "sleep":
		g.line(depth, "sleep: %s", g.duration())
	case "other":
		g.line(depth, "%s: %s", pick(g, "log", "fail"), quoted("at ${"+g.value(bound)+"}"))
	default:
		return g.call(depth, kind, bound)
	}
	return bound
}

func (g *generator) believe(depth int, kind string, r relation, bound scope) {
	if g.chance(40) {
		bound = g.choice(depth, "given", bound)
	}
	g.line(depth, "%s: %s", kind, quoted(g.term(r, bound)))
	if kind == "assume" {
		g.readable = slices.Concat(g.readable, []relation{r, r, r})
	}
}

func (g *generator) call(depth int, kind string, bound scope) scope {
	callee, later := pick(g, g.actions...), g.goals[g.goal+1:]
	if kind == "achieve" && len(later) > 0 {
		if callee = pick(g, later...); callee.achieved && g.chance(70) {
			kind = "maintain"
		}
	} else {
		kind = "do"
	}
	g.line(depth, "%s: %s", kind, quoted(g.term(callee.relation, bound)))
	if !callee.returns || g.chance(15) {
		return bound
	}
	result := g.fresh()
	if kind == "achieve" && g.chance(20) {
		g.line(depth, "into: once(%s)", result)
	} else {
		g.line(depth, "into: [%s]", result)
	}
	return bound.with(result)
}

func (g *generator) blockStep(depth int, kind string, bound scope, room int) {
	switch kind {
	case "if":
		g.steps(depth, "then", g.choice(depth, kind, bound), room)
		if g.chance(70) {
			g.steps(depth, "else", bound, room)
		}
	case "for_each":
		g.steps(depth, "steps", g.choice(depth, kind, bound), room)
	case "repeat":
		g.steps(depth, kind, bound, room)
		g.line(depth+1, "- sleep: 500ms") // so that time passes in every round
		g.maybe(70, depth, "until", g.rare(bound))
	case "parallel", "race":
		g.line(depth, "%s:", kind)
		for range pick(g, 2, 2, 3) {
			g.line(depth+1, "-")
			if g.chance(25) {
				g.line(depth+2, "- {atomic: [do: %[1]s, do: %[1]s], timeout: 5s}", quoted(g.term(pick(g, g.actions...).relation, bound)))
			}
			g.list(depth+2, bound, room)
		}
	default:
		g.steps(depth, kind, bound, room)
	}
}

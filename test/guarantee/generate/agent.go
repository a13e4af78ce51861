package generate

import (
	"fmt"
	"slices"
)

var (
	percepts    = []relation{{"p", 1}, {"q", 1}, {"level", 1}, {"at", 2}, {"edge", 2}, {"flag", 0}}
	memories    = []relation{{"seen", 1}, {"note", 2}}
	assumptions = []relation{{"mark", 1}, {"guess", 1}}
	local       = []relation{{"near", 1}, {"good", 1}} // the heads of plans' rules
)

func (g *generator) agent() {
	g.line(0, "percepts:")
	g.line(1, "awake: {}")
	for i, columns := range []string{"key: [x]", "key: [x]", "fields: [v]", "key: [x], fields: [v]", "key: [x, y]", "key: []"} {
		g.line(1, "%s: {%s%s}", percepts[i].name, columns, pick(g, "", "", "", "", ", expires: 5s"))
	}
	g.line(0, "memory: {seen: {key: [x]}, note: {key: [x], fields: [v]}}")
	g.line(0, "assumptions: {mark: {key: [x]}, guess: {fields: [v]}}")
	g.line(0, `facts: ["fixed(0)", "fixed(2)", "seen(1)", "note(0, 1)", "p(1)"]`)
	for range 2 + g.IntN(5) {
		g.senses = append(g.senses, pick(g, percepts...))
	}
	g.senses, g.easy = append(g.senses, pick(g, percepts[:5]...)), pick(g, 20, 60, 90)
	g.readable = slices.Concat(g.senses, g.senses, memories, []relation{{"fixed", 1}})
	g.habits = []string{"do", "find", "achieve", pick(g, "assume", "do"), pick(g, allSteps...), pick(g, "atomic", "parallel", "race", "if", "for_each")}
	g.fuss = pick(g, 1, 1, 3)
	g.rules()
	g.declareActions()
	root := g.readable
	g.declareGoals()
	g.readable = root
	g.desires()
}

func (g *generator) rule(depth int, head relation, bound scope) (args scope) {
	when, after := g.condition(bound, 0)
	if g.chance(25) {
		when, after = g.join(bound)
	}
	bound = after
	text := head.of(func() string {
		arg := g.value(bound)
		if slices.Contains(bound, arg) {
			args = args.with(arg)
		}
		return arg
	})
	g.line(depth, "-")
	g.line(depth+1, "believe: %s", quoted(text))
	g.line(depth+1, "when: %s", quoted(when))
	return args
}

func (g *generator) rules() {
	g.line(0, "rules:")
	for i := range 1 + g.IntN(4) {
		head := relation{fmt.Sprintf("d%d", i), pick(g, 0, 1, 1, 2)}
		if g.chance(30) {
			head.arity = 2
			g.recursion(head.name)
		} else {
			steady := g.chance(35)
			for range 1 + g.IntN(2) {
				if args := g.rule(1, head, nil); steady {
					g.maybe(60, 2, "for", g.duration())
					g.maybe(60, 2, "until", g.rare(args))
				}
			}
		}
		g.readable = append(g.readable, head, head)
	}
}

func (g *generator) recursion(head string) {
	g.senses = append(g.senses, relation{"edge", 2})
	write := func(believe, when string) { g.line(1, "- {believe: %s, when: %s}", quoted(believe), quoted(when)) }
	link := pick(g, "edge", "edge", "at", "note")
	write(head+"(X, Y)", link+"(X, Y)")
	guard := pick(g, "", "", ", not q(Y)", ", p(Z)")
	switch g.IntN(3) {
	case 0:
		write(head+"(X, Z)", head+"(X, Y), edge(Y, Z)"+guard)
	case 1:
		write(head+"(X, Z)", head+"(X, Y), "+head+"(Y, Z)"+guard)
	default:
		write(head+"_back(Y, X)", head+"(X, Y)")
		write(head+"(X, Z)", head+"_back(X, Y), "+link+"(Y, Z)"+guard)
	}
}

func (g *generator) uses() string {
	return pick(g, "arm", "arm", "base", "head", "[arm, base]", "[base, head]")
}

func (c callable) header() (string, scope) {
	return c.of(func() string { return "A" }), scope{"A"}[:c.arity]
}

func (g *generator) declareActions() {
	g.line(0, "actions:")
	for i := range 4 {
		a := callable{relation: relation{fmt.Sprintf("a%d", i), pick(g, 0, 1, 1)}, returns: g.chance(20)}
		g.actions = append(g.actions, a)
		header, args := a.header()
		g.line(1, "%s:", header)
		g.line(2, "stop_timeout: %s", pick(g, "2s", "2s", "500ms", "never"))
		g.maybe(75, 2, "uses", g.uses())
		if a.returns {
			g.line(2, "returns: [result]")
		}
		atomic := g.maybe(17*g.fuss, 2, "atomic", "true")
		if atomic || g.chance(25) {
			g.line(2, "timeout: %s", g.duration())
		}
		if g.maybe(30, 2, "allowed", g.likely(args), g.test(args)) {
			g.maybe(30, 2, "restart", "false")
		}
		g.maybe(25, 2, "replace", "true")
	}
}

func (g *generator) declareGoals() {
	for i := range 2 + g.IntN(3) {
		kind := pick(g, 0, 0, 1, 2)
		g.goals = append(g.goals, callable{relation{fmt.Sprintf("g%d", i), g.IntN(2)}, kind == 0, kind == 1})
	}
	g.line(0, "goals:")
	// This gives a meaning to the heads of plans' rules, whether or not another plan has them.
	g.line(1, `spare: {plans: [{rules: [{believe: near(X), when: p(X)}, {believe: good(X), when: q(X)}], steps: []}]}`)
	context := slices.Concat(g.readable, g.senses, assumptions, local)
	for i, goal := range g.goals {
		g.goal, g.readable = i, context
		header, args := goal.header()
		g.line(1, "%s:", header)
		if goal.achieved {
			g.line(2, "achieved: %s", g.rare(args))
		}
		if goal.returns {
			g.line(2, "returns: [R]")
		}
		g.maybe(30, 2, "settle", "0", "2s")
		g.line(2, "plans:")
		for range pick(g, 1, 2, 2, 3) {
			g.readable = context
			g.plan(args, goal.returns)
		}
	}
}

func (g *generator) plan(bound scope, returns bool) {
	const depth = 4
	g.line(depth-1, "-")
	if g.chance(55) {
		bound = g.choice(depth, "when", bound)
	}
	if g.chance(40) {
		g.planRules(depth, bound)
	}
	g.maybe(15, depth, "drop_if", g.rare(bound))
	after := g.steps(depth, "steps", bound, pick(g, 1, 1, 2))
	if g.chance(60) { // so that there is time to lose what was read
		g.line(depth+1, "- do: %s", quoted(g.term(pick(g, g.actions...).relation, after)))
	}
	if returns {
		g.line(depth+1, "- find: %s", quoted(pick(g, "R = "+g.value(after), g.source("R", after))))
	}
	for _, key := range []string{"on_abort", "finally"} {
		if g.chance(18 * g.fuss) {
			g.steps(depth, key, bound, g.IntN(2))
		}
	}
	g.maybe(30, depth, "cleanup_timeout", g.duration())
}

func (g *generator) planRules(depth int, bound scope) {
	g.line(depth, "rules:")
	g.readable = slices.DeleteFunc(slices.Concat(g.readable, assumptions), func(r relation) bool { return slices.Contains(local, r) })
	for _, head := range local {
		for range pick(g, 0, 1, 1, 2) {
			g.rule(depth+1, head, bound)
		}
		g.readable = append(g.readable, head, head, head, head, head, head)
	}
	g.rule(depth+1, relation{"idle", 0}, bound)
}

func (g *generator) desires() {
	g.line(0, "desires:")
	for i := range 1 + g.IntN(4) {
		goal := g.goals[min(i, g.IntN(len(g.goals)))]
		when, bound, priority := "awake", scope{}, g.value(nil)
		switch roll := g.IntN(100); {
		case roll < 20:
			when, bound = "awake, once("+g.source("X", nil)+")", scope{"X"}
		case roll < 35:
			when, bound = "awake, "+g.source("X", nil), scope{"X"}
		case roll < 60:
			when, bound = g.condition(nil, 0)
			when, priority = "awake, "+when, g.value(bound)
		}
		g.line(1, "-")
		g.line(2, "goal: %s", quoted(g.term(goal.relation, bound)))
		g.line(2, "when: %s", quoted(when))
		g.maybe(70, 2, "priority", quoted(priority))
		g.maybe(45, 2, "uses", g.uses(), g.uses(), "[]")
		g.maybe(70, 2, "retry_after", "500ms", "500ms", "1s", "never")
	}
}

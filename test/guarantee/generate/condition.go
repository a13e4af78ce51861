package generate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// scope is the variables that are bound.
type scope []string

func (s scope) with(names ...string) scope { return slices.Concat(s, names) }

func (g *generator) value(bound scope) string {
	switch {
	case len(bound) == 0 || g.chance(25):
		return strconv.Itoa(g.IntN(domain))
	case g.chance(12):
		return fmt.Sprintf("(%s + 1) %% %d", pick(g, bound...), domain)
	case g.chance(50):
		return bound[len(bound)-1]
	}
	return pick(g, bound...)
}

func (r relation) of(arg func() string) string {
	if r.arity == 0 {
		return r.name
	}
	args := make([]string, r.arity)
	for i := range args {
		args[i] = arg()
	}
	return r.name + "(" + strings.Join(args, ", ") + ")"
}

func (g *generator) term(r relation, bound scope) string {
	return r.of(func() string { return g.value(bound) })
}

func (g *generator) match(bound scope) (string, scope) {
	text := pick(g, g.readable...).of(func() string {
		switch roll := g.IntN(100); {
		case roll < 55:
			bound = bound.with(g.fresh())
			return bound[len(bound)-1]
		case roll < 70:
			return "_"
		}
		return g.value(bound)
	})
	return text, bound
}

// source is a match that binds the variable.
func (g *generator) source(variable string, bound scope) string {
	r := pick(g, g.readable...)
	for r.arity == 0 {
		r = pick(g, g.readable...)
	}
	left := g.IntN(r.arity) + 1
	return r.of(func() string {
		if left--; left == 0 {
			return variable
		}
		return pick(g, "_", "_", "_", g.value(bound))
	})
}

func (g *generator) comparison(left string, bound scope) string {
	return left + pick(g, " != ", " <= ", " >= ", " != ", " < ", " > ", " == ") + g.value(bound)
}

// over is what an aggregate ranges over.
func (g *generator) over(variable string, bound scope) string {
	text, inner := g.source(variable, bound), bound.with(variable)
	switch g.IntN(6) {
	case 0:
		other, _ := g.match(inner)
		return text + ", " + other
	case 1:
		other, _ := g.match(inner)
		return text + ", not " + other
	}
	return text
}

func (g *generator) aggregate(bound scope) (string, scope) {
	item, result := g.fresh(), g.fresh()
	over := g.over(item, bound)
	switch g.IntN(5) {
	case 0:
		return g.comparison("count("+over+")", bound), bound
	case 1:
		return fmt.Sprintf("%s = count(%s) %% %d", result, over, domain), bound.with(result)
	case 2:
		return fmt.Sprintf("%s = sum(%s for %s) %% %d", result, item, over, domain), bound.with(result)
	case 3:
		return fmt.Sprintf("%s in [%s for %s]", result, item, over), bound.with(result)
	}
	return fmt.Sprintf("%s = %s(%s for %s)", result, pick(g, "min", "max"), item, over), bound.with(result)
}

func (g *generator) conjunct(bound scope) (string, scope) {
	switch roll := g.IntN(100); {
	case roll < 13:
		text, _ := g.match(bound)
		return "not " + text, bound
	case roll < 17:
		first, inner := g.match(bound)
		second, _ := g.match(inner)
		return "not (" + first + pick(g, ", ", ", not ") + second + ")", bound
	case roll < 24:
		v := g.fresh()
		return "(" + g.source(v, bound) + " or " + g.source(v, bound) + ")", bound.with(v)
	case roll < 29:
		first, _ := g.match(bound)
		second, _ := g.match(bound)
		return "(" + first + pick(g, " or ", " or not ") + second + ")", bound
	case roll < 40:
		return g.aggregate(bound)
	case roll < 46 && len(bound) > 0:
		return g.comparison(pick(g, "", "", "3 % ")+pick(g, bound...), bound), bound // some have no value
	case roll < 49:
		v := g.fresh()
		return v + " in [" + g.value(bound) + ", " + g.value(bound) + "]", bound.with(v)
	}
	return g.match(bound)
}

// condition puts each of its parts in `once` with the given chance.
func (g *generator) condition(bound scope, once int) (string, scope) {
	parts := make([]string, pick(g, 1, 1, 1, 1, 2, 2, 3))
	for i := range parts {
		if parts[i], bound = g.conjunct(bound); g.chance(once) {
			parts[i] = "once(" + parts[i] + ")"
		}
	}
	return strings.Join(parts, ", "), bound
}

// join is matches that share a variable, as rules over sensors mostly are.
func (g *generator) join(bound scope) (string, scope) {
	key := g.fresh()
	bound = bound.with(key)
	parts := make([]string, 1+g.IntN(3))
	for i := range parts {
		keyed := false
		parts[i] = pick(g, g.readable...).of(func() string {
			switch {
			case !keyed:
				keyed = true
				return key
			case g.chance(50):
				return pick(g, "_", key, g.value(nil))
			}
			bound = bound.with(g.fresh())
			return bound[len(bound)-1]
		})
	}
	if !strings.Contains(strings.Join(parts, ""), "(") {
		parts = append(parts, key+" = 1")
	}
	if g.chance(40) {
		parts = append(parts, g.comparison(pick(g, bound...), bound))
	}
	return strings.Join(parts, ", "), bound
}

func (g *generator) test(bound scope) string {
	text, _ := g.condition(bound, 0)
	return quoted(text)
}

// rare is a test that is false more often than not.
func (g *generator) rare(bound scope) string {
	text := g.term(pick(g, g.readable...), bound)
	if g.chance(50) {
		more, _ := g.conjunct(bound)
		text += ", " + more
	}
	return quoted(text)
}

// likely is a test that is true more often than not.
func (g *generator) likely(bound scope) string {
	return quoted("not " + g.term(pick(g, g.readable...), bound) + " or " + g.term(pick(g, g.readable...), bound))
}

// choice writes a condition of which one answer is needed, with its ranking and tolerance.
func (g *generator) choice(depth int, key string, bound scope) scope {
	text, after := g.condition(bound, 10)
	if g.chance(g.easy) {
		after = bound.with(g.fresh())
		text = g.source(after[len(bound)], bound)
		if g.chance(35) {
			text = "(" + text + " or " + pick(g, g.senses[0].of(func() string { return "_" })+" and ", "") + after[len(bound)] + " = " + g.value(nil) + ")"
		}
	}
	if key == "when" && g.chance(10) {
		text += pick(g, ", failure(_, _)", ", not failure(_, timeout)", ", not failure(a0, _)")
	}
	g.line(depth, "%s: %s", key, quoted(text))
	if own := after[len(bound):]; len(own) > 0 {
		g.maybe(25, depth, pick(g, "minimize", "maximize"), quoted(g.value(own)))
		if key != "given" {
			g.maybe(15, depth, "tolerance", "{"+pick(g, own...)+pick(g, ": 1}", ": {within: 1, period: 4}}"))
		}
	}
	return after
}

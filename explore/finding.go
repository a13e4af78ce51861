package explore

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
)

// Kind is what a finding is of.
type Kind string

// The kinds of finding.
const (
	BrokenNever Kind = "broken never"
	Runaway     Kind = "runaway"
	Stuck       Kind = "stuck"
	Thrashing   Kind = "thrashing"
)

// Finding is something that can go wrong at one place of the agent.
type Finding struct {
	Kind    Kind
	Pos     plan.Pos
	Message string
	Test    string // YAML, as it stands under `tests:`
}

// symptomKind is a way to go wrong, the gravest first.
type symptomKind uint8

const (
	breaksNever symptomKind = iota
	runsAway
	hasNoPlan
	failsForEver
	waitsForEver
	hangsForEver
	thrashes
)

func (k symptomKind) public() Kind {
	return [...]Kind{BrokenNever, Runaway, Stuck, Stuck, Stuck, Stuck, Thrashing}[k]
}

func (k symptomKind) isStall() bool { return k.public() == Stuck }

// symptom tells findings apart. However many runs show one, it is reported once.
type symptom struct {
	kind symptomKind
	pos  plan.Pos
}

// sighting is a script that ends in a symptom.
type sighting struct {
	symptom
	detail string
	script
}

// keep holds on to the shortest sightings of each symptom. One that starts longer may end shorter.
func (x *explorer) keep(seen sighting) {
	const mostKept = 4
	kept := x.seen[seen.symptom]
	i := slices.IndexFunc(kept, func(other sighting) bool { return seen.shorter(other.script) })
	if i < 0 {
		i = len(kept)
	}
	x.seen[seen.symptom] = slices.Insert(kept, i, seen)[:min(len(kept)+1, mostKept)]
}

func (x *explorer) findings() (findings []Finding) {
	bySeverity := func(a, b symptom) int { return cmp.Or(cmp.Compare(a.kind, b.kind), beliefs.ComparePos(a.pos, b.pos)) }
	names := map[string]int{}
	for _, s := range slices.SortedFunc(maps.Keys(x.seen), bySeverity) {
		if x.intended[s] {
			continue
		}
		best := x.shorten(x.seen[s][0])
		for _, other := range x.seen[s][1:] {
			if other = x.shorten(other); other.shorter(best.script) {
				best = other
			}
		}
		name := printable(fmt.Sprintf("%s at line %d of %s", s.kind.public(), s.pos.Line, filepath.Base(s.pos.File)))
		if names[name]++; names[name] > 1 {
			name += fmt.Sprintf(" (%d)", names[name])
		}
		findings = append(findings, Finding{s.kind.public(), s.pos, printable(best.detail), x.write(best, name)})
	}
	return findings
}

// write makes a test that expects what the agent does now. The item that breaks
// a `never` expects nothing, so that it passes once the agent is mended.
func (x *explorer) write(seen sighting, name string) string {
	test, t := seen.test(), x.newTrial(seen.setup)
	test.Name = name
	if x.Policy != x.agent.Policy {
		test.Policies = []plan.Policy{x.Policy}
	}
	var notes []string
	for _, m := range seen.moves {
		item, note := m.item(), t.noteOn(m)
		if item.HasExpect = t.play(m); item.HasExpect {
			item.Expect = t.player.Commands()
		}
		test.Script, notes = append(test.Script, item), append(notes, printable(note))
	}
	return scenario.Write(test, notes)
}

// noteOn says how the next move deviates.
func (t *trial) noteOn(m move) string {
	switch {
	case m.note != ofPercept:
		return m.note
	case len(m.add) == 0:
		return "it is lost"
	}
	relation := t.x.relation(m.add[0].Name)
	for _, old := range t.player.Core().Facts(relation) {
		if sameKey(relation, old, m.add[0]) {
			return "it was " + old.String()
		}
	}
	return "it appears"
}

// printable keeps text from breaking its line or driving a terminal.
func printable(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }), " ")
}

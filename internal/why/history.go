package why

import (
	"context"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// lookBack is how many segments are read for when a percept was heard: a few, and more if those do not say.
var lookBack = [...]int{2, 16}

// history holds the percepts whose past is wanted, by name, so that one pass over the inputs serves them all.
type history map[string][]*percept

// percept follows the latest fact that matched a pattern.
type percept struct {
	node     *Node
	relation *plan.Relation
	pattern  term.Fact
	believed bool
	past
}

type past struct {
	fact         term.Fact
	first, heard time.Duration
	end          string // how it went, if an input took it
}

// later returns a node whose text is completed by recall.
func (s *scene) later(r *plan.Relation, pattern term.Fact, believed bool, node *Node) *Node {
	if s.history == nil {
		s.history = history{}
	}
	s.history[r.Name] = append(s.history[r.Name], &percept{node: node, relation: r, pattern: pattern, believed: believed})
	return node
}

func (s *scene) recall(ctx context.Context) {
	end := slices.Index(s.run.Segments, s.run.SegmentOf(s.Cycle)) + 1
	var from journal.Moment
	for _, count := range lookBack {
		if from = s.listen(ctx, s.run.Segments[max(0, end-count):end]); count >= end || s.history.complete() {
			break
		}
	}
	for _, percepts := range s.history {
		for _, p := range percepts {
			p.node.Text += p.story(s, from)
		}
	}
}

// listen reads the inputs up to the scene, and returns from when it has had them all.
func (s *scene) listen(ctx context.Context, segments []*journal.Segment) (from journal.Moment) {
	var reached uint64
	for i, segment := range segments {
		if i == 0 || segment.Start.Cycle != reached { // nothing is known of a gap
			from, reached = segment.Start, segment.Start.Cycle
			s.history.forget()
		}
		for entry, err := range segment.Entries() {
			if err != nil || entry.Cycle > s.Cycle || len(s.history) == 0 || ctx.Err() != nil {
				break
			}
			if reached = entry.Cycle; entry.Input != nil {
				s.history.take(entry.Input)
			}
		}
	}
	return from
}

func (h history) forget() {
	for _, percepts := range h {
		for _, p := range percepts {
			p.past = past{}
		}
	}
}

func (h history) complete() bool {
	for _, percepts := range h {
		if slices.ContainsFunc(percepts, func(p *percept) bool { return p.fact.Name == "" }) {
			return false
		}
	}
	return true
}

func (h history) take(in *cycle.Input) {
	handedOver := in.Legacy != nil // a new core is given all that the last one believed, which is not to hear it again
	if handedOver {
		h.keepOnly(in)
	}
	for _, pattern := range in.Remove {
		for _, p := range h[pattern.Name] {
			// Wiring that replaces a whole relation removes what it then adds again, and only the net change counts.
			if p.holds(in.At) && matches(pattern, p.fact) && !slices.ContainsFunc(in.Add, p.fact.Equal) {
				p.end = "removed at " + seconds(in.At)
				p.replace(in.Add, in.At)
			}
		}
	}
	for i, fact := range in.Add {
		for _, p := range h[fact.Name] {
			switch {
			case !matches(p.pattern, fact):
				if p.holds(in.At) {
					p.replace(in.Add[i:i+1], in.At)
				}
			case p.holds(in.At) && p.fact.Equal(fact):
				if !handedOver {
					p.heard = in.At
				}
			default:
				p.past = past{fact: fact, first: in.At, heard: in.At}
			}
		}
	}
}

func (h history) keepOnly(in *cycle.Input) {
	for _, percepts := range h {
		for _, p := range percepts {
			if p.holds(in.At) && !slices.ContainsFunc(in.Add, p.fact.Equal) {
				p.end = "not kept across the reload at " + seconds(in.At)
				p.replace(in.Add, in.At)
			}
		}
	}
}

func (p *percept) replace(added []term.Fact, at time.Duration) {
	key := term.Fact{Name: p.fact.Name, Args: p.fact.Args[:min(p.relation.Keys, len(p.fact.Args))]}
	if i := slices.IndexFunc(added, func(fact term.Fact) bool { return matches(key, fact) }); i >= 0 {
		p.end = "replaced by " + added[i].String() + " at " + seconds(at)
	}
}

func (p *percept) holds(at time.Duration) bool {
	return p.fact.Name != "" && p.end == "" && at-p.heard < p.relation.Expires
}

func (p *percept) story(s *scene, from journal.Moment) string {
	initial := slices.ContainsFunc(s.agent.Facts, func(fact term.Fact) bool { return matches(p.pattern, fact) })
	switch unheard := p.fact.Name == ""; {
	case unheard && from.Cycle > 0 && p.believed:
		return ", heard before " + seconds(from.At)
	case unheard && from.Cycle > 0:
		return ", not heard since " + seconds(from.At) + " at least"
	case unheard && p.believed:
		return ", an initial fact"
	case unheard && initial:
		return ", an initial fact that has gone"
	case unheard:
		return ", never heard"
	case p.believed && p.first < p.heard:
		return ", heard since " + seconds(p.first) + ", last at " + seconds(p.heard)
	case p.believed:
		return ", heard at " + seconds(p.heard)
	}
	text := "; " + p.fact.String() + " was last heard at " + seconds(p.heard)
	switch {
	case p.end != "":
		return text + ", and " + p.end
	case p.relation.Expires != plan.Never:
		return text + ", and expired at " + seconds(p.heard+p.relation.Expires)
	}
	return text
}

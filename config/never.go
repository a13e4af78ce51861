package config

import (
	"slices"

	"github.com/bdinode/bdinode/internal/source"
)

func (l *loader) loadNever() {
	for _, section := range l.sections["never"] {
		items := section.List()
		// Elsewhere [a, b] is one condition, so here it is probably not meant as two.
		if len(items) > 1 && items[0].Pos.Line == items[1].Pos.Line && !slices.ContainsFunc(items, isSetApart) {
			section.Warnf("each item of this list is a condition of its own; put quotes round each condition")
		}
		for _, node := range items {
			l.Agent.Never = append(l.Agent.Never, l.Names.Prohibition(node))
		}
	}
}

func isSetApart(item *source.Node) bool { return item.IsQuoted() || item.Kind == source.List }

package wiring

import "slices"

// orderedWindow is how many repeats may be on their way at once on a link that
// never holds one back, so that a round trip longer than `every` does not slow
// the stream. Elsewhere it is one: a late subscriber must not get a backlog.
const orderedWindow = 8

func (e *Engine) startRepeating(c *call) {
	if c.entry.Every > 0 && !slices.Contains(e.repeating, c) {
		c.due = e.now + c.entry.Every
		e.repeating = append(e.repeating, c)
	}
}

func (e *Engine) repeat() {
	for _, c := range slices.Clone(e.repeating) {
		if c.due > e.now || c.over {
			continue
		}
		// Beats that were missed are not made up for.
		c.due += ((e.now-c.due)/c.entry.Every + 1) * c.entry.Every
		l, window := c.entry.link, 1
		if l.section.Dialect.Ordered {
			window = orderedWindow
		}
		switch {
		case c.cancelled && e.now >= c.until:
			e.repeating = without(e.repeating, c)
		case !l.up:
		case c.cancelled && len(c.cancels) < window:
			e.sendCancel(c)
		case !c.cancelled && len(c.starts) < window:
			e.sendStart(c)
		}
	}
}

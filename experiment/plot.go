package experiment

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"strconv"
)

// plotStyle follows the reader's light or dark theme. The colours are told apart by the colour-blind, too.
const plotStyle = `<style>
svg { --paper: #fff; --ink: #1f2328; --faint: #59636e; --grid: #d8dee4; --bar: #9aa5b1; --KBAC: #d98a00; --recheck: #0969da; --aj: #c2508f; --dhj: #00896a; }
@media (prefers-color-scheme: dark) {
  svg { --paper: #0d1117; --ink: #e6edf3; --faint: #9198a1; --grid: #30363d; --bar: #59636e; --KBAC: #e3a72f; --recheck: #4493f8; --aj: #e58fc0; --dhj: #2fc49c; }
}
text { font: 12px system-ui, sans-serif; fill: #1f2328; fill: var(--ink); }
.title { font-size: 16px; font-weight: 600; } .heading { font-weight: 600; } .faint { fill: var(--faint); }
.end { text-anchor: end; } .middle { text-anchor: middle; }
.paper { fill: #fff; fill: var(--paper); }
.grid { stroke: #d8dee4; stroke: var(--grid); } .spread { stroke: #1f2328; stroke: var(--ink); }
.bar { fill: #9aa5b1; fill: var(--bar); } .bar.KBAC { fill: var(--KBAC); } .bar.recheck { fill: var(--recheck); }
.curve { fill: none; stroke-width: 2; stroke: #1f2328; } .curve.aj { stroke: var(--aj); } .curve.dhj { stroke: var(--dhj); }
.mark.aj { fill: var(--aj); } .mark.dhj { fill: var(--dhj); }
</style>
`

const (
	panelsAcross = 3
	panelWidth   = 290
	margin       = 20
	headHeight   = 70
)

// canvas is an SVG under way.
type canvas struct{ bytes.Buffer }

func newCanvas(height int, title, subtitle string) *canvas {
	c := &canvas{}
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img">`,
		2*margin+panelsAcross*panelWidth, headHeight+height)
	c.printf(`<title>%s</title>`, html.EscapeString(title))
	c.WriteString(plotStyle)
	c.printf(`<rect class="paper" width="100%%" height="100%%"/>`)
	c.text(margin, 28, "title", title)
	c.text(margin, 48, "faint", subtitle)
	return c
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

func (c *canvas) text(x, y float64, class, text string) {
	c.printf(`<text class="%s" x="%.1f" y="%.1f">%s</text>`, class, x, y, html.EscapeString(text))
}

func (c *canvas) line(x1, y1, x2, y2 float64, class string) {
	c.printf(`<line class="%s" x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f"/>`, class, x1, y1, x2, y2)
}

func (c *canvas) finish() []byte {
	c.printf("</svg>")
	return c.Bytes()
}

// plotTable draws a panel of bars for each column.
func plotTable(t *Table, runs int) []byte {
	const panelHeight = 160
	down := (len(t.columns) + panelsAcross - 1) / panelsAcross
	c := newCanvas(down*panelHeight, t.Title,
		fmt.Sprintf("A bar is the mean of a run, and its line one standard deviation either way. Runs: %d.", runs))
	for i, column := range t.columns {
		c.bars(float64(margin+i%panelsAcross*panelWidth), float64(headHeight+i/panelsAcross*panelHeight), t.Rows, column)
	}
	return c.finish()
}

func (c *canvas) bars(left, top float64, rows []Row, column column) {
	const labelWidth, barRoom, pitch, thickness = 56, 165, 20, 14
	most := math.SmallestNonzeroFloat32
	for _, row := range rows {
		most = max(most, row.Stats[column.key].Mean+row.Stats[column.key].SD)
	}
	x := func(value float64) float64 { return left + labelWidth + max(0, value)/most*barRoom }
	c.text(left, top+10, "heading", column.title)
	c.line(x(0), top+18, x(0), top+20+float64(len(rows)*pitch), "grid")
	for i, row := range rows {
		s, y := row.Stats[column.key], top+30+float64(i*pitch)
		c.text(x(0)-6, y+4, "end", row.Name)
		c.printf(`<rect class="bar %s" x="%.1f" y="%.1f" width="%.1f" height="%d"/>`, row.Name, x(0), y-thickness/2, x(s.Mean)-x(0), thickness)
		c.line(x(s.Mean-s.SD), y, x(s.Mean+s.SD), y, "spread")
		label := figure(s.Mean, 3)
		if s.N == 0 {
			label = "-"
		}
		c.text(x(s.Mean+s.SD)+5, y+4, "faint", label)
	}
}

// plotGrowth draws a panel with logarithmic axes for each cost of a chain.
func plotGrowth(curves []Curve) []byte {
	c := newCanvas(290, "A chain of n assumptions in one subtask", "Both axes are logarithmic. The exponent k of n^k is fitted to the three longest chains.")
	for i, column := range chainColumns {
		c.curves(float64(margin+i*panelWidth), headHeight, curves, column)
	}
	return c.finish()
}

// decades is a logarithmic axis from one power of ten to another.
type decades struct{ least, most, from, to float64 }

func newDecades(values []float64, from, to float64) decades {
	s := statOf(values)
	least := math.Floor(math.Log10(max(s.Min, smallestPlotted)))
	return decades{least, max(least+1, math.Ceil(math.Log10(max(s.Max, smallestPlotted)))), from, to}
}

const smallestPlotted = 0.001

func (d decades) at(value float64) float64 {
	return d.from + (math.Log10(max(value, smallestPlotted))-d.least)/(d.most-d.least)*(d.to-d.from)
}

func (d decades) ticks(draw func(at float64, label string)) {
	for power := d.least; power <= d.most; power++ {
		value := math.Pow10(int(power))
		draw(d.at(value), strconv.FormatFloat(value, 'f', -1, 64))
	}
}

func (c *canvas) curves(left, top float64, curves []Curve, column column) {
	var lengths, costs []float64
	for _, curve := range curves {
		for _, chain := range curve.Chains {
			lengths, costs = append(lengths, float64(chain.Assumptions)), append(costs, chain.Stats[column.key].Mean)
		}
	}
	x, y := newDecades(lengths, left+56, left+panelWidth-30), newDecades(costs, top+240, top+28)
	c.text(left, top+10, "heading", column.title)
	c.text((x.from+x.to)/2, y.from+34, "faint middle", "assumptions")
	x.ticks(func(at float64, label string) { c.text(at, y.from+16, "faint middle", label) })
	y.ticks(func(at float64, label string) {
		c.line(x.from, at, x.to, at, "grid")
		c.text(x.from-6, at+4, "faint end", label)
	})
	for i, curve := range curves {
		points := ""
		for _, chain := range curve.Chains {
			px, py := x.at(float64(chain.Assumptions)), y.at(chain.Stats[column.key].Mean)
			points += fmt.Sprintf("%.1f,%.1f ", px, py)
			c.printf(`<circle class="mark %s" cx="%.1f" cy="%.1f" r="3"/>`, curve.Policy, px, py)
		}
		c.printf(`<polyline class="curve %s" points="%s"/>`, curve.Policy, points)
		c.text(x.from+6, y.to+14+float64(15*i), "heading mark "+string(curve.Policy), string(curve.Policy)+": k = "+curve.exponent(column.key))
	}
}

package experiment

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Text returns the result as tables that read well in a terminal, and are Markdown too.
func (r *Result) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Runs: %d. Seed: %d. A figure with ± is the mean of a run and its standard deviation; one in brackets is the sum of all.\n",
		r.Runs, r.Seed)
	for i := range r.Tables {
		writeGrid(&b, r.Tables[i].Title, r.Tables[i].grid())
		if f := r.Fewest; f != nil && i == 0 {
			fmt.Fprintf(&b, "\nThe fewest possible are %.3f block moves and %.2f actions.\n", f.Moves, f.Actions)
		}
	}
	writeGrid(&b, fmt.Sprintf("Left out one at a time, %d of KBAC's %d guards cause an irrational action", r.NeededGuards(), len(r.Guards)),
		r.guardGrid())
	if r.Growth != nil {
		writeGrid(&b, "A chain of assumptions in one subtask", r.growthGrid())
	}
	return b.String()
}

// NeededGuards counts the guards without which KBAC acts irrationally.
func (r *Result) NeededGuards() (count int) {
	for _, g := range r.Guards {
		count += min(1, g.Irrational)
	}
	return count
}

func (t *Table) grid() [][]string {
	grid := [][]string{{""}}
	for _, column := range t.columns {
		grid[0] = append(grid[0], column.title)
	}
	for _, row := range t.Rows {
		cells := []string{row.Name}
		for _, column := range t.columns {
			cells = append(cells, column.cell(row.Stats[column.key]))
		}
		grid = append(grid, cells)
	}
	return grid
}

func (c *column) cell(s Stat) string {
	switch {
	case s.N == 0:
		return "-"
	case c.counted && c.measure == finished:
		return fmt.Sprintf("%.0f of %d", s.Sum, s.N)
	case c.counted && s.Sum > 0:
		return fmt.Sprintf("%s (%.0f)", spread(s), s.Sum)
	case c.measure == moves:
		return fmt.Sprintf("%.3f ± %.2f", s.Mean, s.SD)
	case c.measure == actions:
		return fmt.Sprintf("%.2f ± %.1f", s.Mean, s.SD)
	}
	return spread(s)
}

func spread(s Stat) string {
	if s.SD == 0 {
		return figure(s.Mean, 3)
	}
	return figure(s.Mean, 3) + " ± " + figure(s.SD, 2)
}

// figure writes a number with so many significant digits, or all that it has before the point.
func figure(x float64, digits int) string {
	if x == math.Trunc(x) {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	decimals := digits - 1 - int(math.Floor(math.Log10(math.Abs(x))))
	return strconv.FormatFloat(x, 'f', max(0, min(3, decimals)), 64)
}

func (r *Result) guardGrid() [][]string {
	grid := [][]string{{"goal", "guard", "irrational actions", "runs with one", r.Tables[0].columns[0].title + " in a run", "commands in a run"}}
	for _, g := range r.Guards {
		grid = append(grid, []string{
			g.Goal, "`" + g.Condition + "`", strconv.Itoa(g.Irrational), fmt.Sprintf("%d of %d", g.Spoilt, g.Runs),
			figure(g.Finished, 3), figure(g.Commands, 3),
		})
	}
	return grid
}

func (r *Result) growthGrid() [][]string {
	grid := [][]string{{"assumptions"}}
	for _, chain := range r.Growth[0].Chains {
		grid = append(grid, []string{strconv.Itoa(chain.Assumptions)})
	}
	exponents := []string{"exponent"}
	for _, column := range chainColumns {
		for _, curve := range r.Growth {
			grid[0] = append(grid[0], string(curve.Policy)+", "+column.title)
			for i, chain := range curve.Chains {
				grid[i+1] = append(grid[i+1], spread(chain.Stats[column.key]))
			}
			exponents = append(exponents, curve.exponent(column.key))
		}
	}
	return append(grid, exponents)
}

func (c *Curve) exponent(key string) string {
	if k, fitted := c.Exponents[key]; fitted {
		return strconv.FormatFloat(k, 'f', 2, 64)
	}
	return "-"
}

func writeGrid(b *strings.Builder, title string, grid [][]string) {
	widths, rule := make([]int, len(grid[0])), make([]string, len(grid[0]))
	for i := range widths {
		for _, row := range grid {
			widths[i] = max(widths[i], utf8.RuneCountInString(row[i]))
		}
		rule[i] = strings.Repeat("-", widths[i])
	}
	fmt.Fprintf(b, "\n%s\n\n", title)
	for _, row := range append([][]string{grid[0], rule}, grid[1:]...) {
		for i, cell := range row {
			fmt.Fprintf(b, "| %-*s ", widths[i], cell)
		}
		b.WriteString("|\n")
	}
}

// Package why explains what an agent did, believed or left undone. It derives
// each explanation on demand, from a core that is replayed from a journal.
package why

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
)

// Node is a statement, and under it the reasons for it.
type Node struct {
	Text    string  `json:"text"`
	Source  string  `json:"source,omitempty"` // file:line
	Because []*Node `json:"because,omitempty"`
}

func say(source plan.Pos, format string, args ...any) *Node {
	return &Node{Text: fmt.Sprintf(format, args...), Source: source.String()}
}

func remark(format string, args ...any) *Node { return say(plan.Pos{}, format, args...) }

// add passes over nil reasons.
func (n *Node) add(reasons ...*Node) *Node {
	for _, reason := range reasons {
		if reason != nil {
			n.Because = append(n.Because, reason)
		}
	}
	return n
}

// Format draws the trees, one printable line for each node.
func Format(trees []*Node) string {
	var out strings.Builder
	for i, tree := range trees {
		if i > 0 {
			out.WriteByte('\n')
		}
		tree.draw(&out, "", "")
	}
	return out.String()
}

func (n *Node) draw(out *strings.Builder, first, rest string) {
	if n == nil {
		return
	}
	line := n.Text
	if n.Source != "" {
		line += " (" + n.Source + ")"
	}
	if strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		line = strconv.QuoteToGraphic(line)
	}
	out.WriteString(first + line + "\n")
	for i, reason := range n.Because {
		if i < len(n.Because)-1 {
			reason.draw(out, rest+"├─ ", rest+"│  ")
		} else {
			reason.draw(out, rest+"└─ ", rest+"   ")
		}
	}
}

func seconds(at time.Duration) string { return strconv.FormatFloat(at.Seconds(), 'f', 2, 64) + "s" }

// Stamp writes a moment on both clocks: "12.40s, 2026-03-01 14:02:31".
func Stamp(m journal.Moment) string {
	return seconds(m.At) + ", " + m.Wall.Local().Format(time.DateTime)
}

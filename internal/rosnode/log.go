package rosnode

import (
	"context"
	"log/slog"
	"strings"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

// Log sends a line to /rosout.
func (n *Node) Log(level slog.Level, text string) {
	severity := 1 // DEBUG; each level above is the next bit
	for _, threshold := range []slog.Level{slog.LevelInfo, slog.LevelWarn, slog.LevelError} {
		if level >= threshold {
			severity *= 2
		}
	}
	line := rosmsg.Record("level", severity, "name", n.Name, "msg", term.Text(strings.ToValidUTF8(text, "\uFFFD")))
	// A warning about a line that is lost would be one more line.
	_ = n.rosout.Send(context.Background(), line, false, func(error) {})
}

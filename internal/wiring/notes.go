package wiring

import (
	"fmt"
	"log/slog"
	"strconv"
	"strings"
	"time"
	"unicode"
)

const (
	warningPause = 10 * time.Second // between two warnings about one thing
	maxNoteBytes = 500
)

type warning struct {
	last    time.Time
	skipped int
}

func (e *Engine) note(level slog.Level, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if len(text) > maxNoteBytes {
		text = strings.ToValidUTF8(text[:maxNoteBytes], "") + "..."
	}
	// Topics and payloads come from outside, and must not forge a line or drive a terminal.
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) || r == unicode.ReplacementChar }) {
		text = strconv.QuoteToGraphic(text)
	}
	e.work.Notes = append(e.work.Notes, Note{Level: level, Text: text})
}

// warn notes a warning, unless there was one about the same part of the wiring a short while ago.
func (e *Engine) warn(about any, format string, args ...any) {
	now, w := e.options.Wall(), e.warnings[about]
	if w != nil && now.Sub(w.last).Abs() < warningPause {
		w.skipped++
		return
	}
	if w != nil && w.skipped > 0 {
		format += " (and " + strconv.Itoa(w.skipped) + " more since the last report)"
	}
	e.warnings[about] = &warning{last: now}
	e.note(slog.LevelWarn, format, args...)
}

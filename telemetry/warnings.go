package telemetry

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/bdinode/bdinode/internal/otlp"
)

const (
	maxWarningBytes = 400
	maxComplaints   = 16 // different ones from the SDK, in a whole run
)

// warnings says each thing once.
type warnings struct {
	warn func(string)

	mutex   sync.Mutex
	said    []string
	failing map[otlp.Signal]bool
	outage  bool // it has been told, and no export has succeeded since
}

func newWarnings(warn func(string)) *warnings {
	return &warnings{warn: warn, failing: map[otlp.Signal]bool{}}
}

// exported takes the end of each export. A collector that is down gets one
// warning for both signals, and one that refuses a single signal gets one too.
func (w *warnings) exported(s otlp.Signal, err error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if err != nil && !w.failing[s] && !w.outage {
		w.outage = true
		w.warn(fmt.Sprintf("cannot export %s: %s (%s=none turns them off)", s, oneLine(err), exporterVariable(s)))
	}
	w.failing[s], w.outage = err != nil, w.outage && err != nil
}

func (w *warnings) once(err error) {
	if err == nil || errors.Is(err, context.Canceled) { // the SDK cancels its own work at exit
		return
	}
	text := oneLine(err)
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.said) < maxComplaints && !slices.Contains(w.said, text) {
		w.said = append(w.said, text)
		w.warn(text)
	}
}

func oneLine(err error) string {
	text := shorten(err.Error(), maxWarningBytes)
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(text)
	}
	return text
}

// shorten also makes the text valid UTF-8, without which OTLP refuses a whole batch.
func shorten(text string, limit int) string {
	if len(text) > limit {
		return strings.ToValidUTF8(text[:limit], "") + "..."
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}

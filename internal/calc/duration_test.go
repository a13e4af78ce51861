package calc_test

import (
	"math"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/term"
)

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{
		`0`: 0, `2`: 2 * time.Second, `0.3`: 300 * time.Millisecond, `1.001`: 1001 * time.Millisecond,
		`"250ms"`: 250 * time.Millisecond, `"1h30m"`: 90 * time.Minute, `3153600000`: calc.MaxDuration,
	} {
		if got, err := calc.Duration(parse(t, text)); err != nil || got != want {
			t.Errorf("%s: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestWhatIsNoDuration(t *testing.T) {
	bad := parse(t, `[-1, "-1s", 3153600001, "876001h", 1e999, "", "soon", true, [1], null]`).Items()
	for _, v := range append(bad, term.Float(math.NaN())) {
		if got, err := calc.Duration(v); err == nil {
			t.Errorf("%s was read as %s", v, got)
		}
	}
}

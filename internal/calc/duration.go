package calc

import (
	"fmt"
	"math"
	"time"

	"github.com/bdinode/bdinode/term"
)

// MaxDuration is the longest duration, and the latest time on an agent's
// clock. The sum of the two still fits a time.Duration.
const MaxDuration = 100 * 365 * 24 * time.Hour

// Duration reads a number of seconds, or text such as "1h30m".
func Duration(v term.Value) (time.Duration, error) {
	if seconds, ok := v.Float(); ok && seconds >= 0 && seconds <= MaxDuration.Seconds() {
		whole, fraction := math.Modf(seconds)
		return time.Duration(whole)*time.Second + time.Duration(math.Round(fraction*1e9)), nil
	}
	if text, ok := v.Text(); ok {
		if d, err := time.ParseDuration(text); err == nil && d >= 0 && d <= MaxDuration {
			return d, nil
		}
	}
	return 0, fmt.Errorf("%s is no duration: write 250ms, 2s, 1h30m or a number of seconds, from 0 to 100 years", Describe(v))
}

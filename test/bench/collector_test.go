package bench_test

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

// BenchmarkCollectorsShare times each percept by the wall clock, with the garbage
// collector on and off. The percepts come back to back, each newly allocated.
func BenchmarkCollectorsShare(b *testing.B) {
	const percepts = 1_000_000
	for _, size := range []int{1000, 100_000} {
		b.Run(fmt.Sprintf("facts=%d", size), func(b *testing.B) {
			_, percept := manyFacts(size)
			random, micros := draws(1), make([]float64, percepts)
			tail := func(gcPercent int) (rare, worst float64) {
				runtime.GC()
				defer debug.SetGCPercent(debug.SetGCPercent(gcPercent))
				for i := range micros {
					began := time.Now()
					percept(&random)
					micros[i] = float64(time.Since(began)) / float64(time.Microsecond)
					worst = max(worst, micros[i])
				}
				return percentile(micros, 99.9), worst
			}
			var rare, worst contest
			rounds(b, 5, func() {
				rareOn, worstOn := tail(100)
				rareOff, worstOff := tail(-1)
				rare.add(rareOn, rareOff)
				worst.add(worstOn, worstOff)
			})
			rare.report(b, "p99.9-µs", "off")
			worst.report(b, "worst-µs", "off")
		})
	}
}

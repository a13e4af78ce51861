//go:build !linux && !darwin && !freebsd

package experiment

import "time"

var processBegan = time.Now()

// threadTime falls back on the wall clock where no thread's clock is fine enough to time a cycle.
func threadTime() time.Duration { return time.Since(processBegan) }

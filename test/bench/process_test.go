package bench_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// processMegabytes reads a size from Linux's status of a process.
func processMegabytes(pid int, field string) float64 {
	_, rest, _ := strings.Cut(string(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", pid)))), field+":")
	var kibibytes float64
	must(fmt.Sscan(rest, &kibibytes))
	return kibibytes * 1024 / 1e6
}

// processCPU adds up the time that a process's threads have run.
func processCPU(pid int) (total time.Duration) {
	for _, path := range must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))) {
		var nanos int64
		must(fmt.Sscan(string(must(os.ReadFile(path))), &nanos))
		total += time.Duration(nanos)
	}
	return total
}

// Package bench_test compares bdinode with what people would use instead. Both
// sides take turns in one run, and must give the same answers. The tests check
// those answers on small sizes; docs/performance.md has the figures.
package bench_test

import (
	"fmt"
	"os"
	"slices"
	"syscall"
	"testing"
	"testing/fstest"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// roleVariable makes this binary play a side that needs a process of its own.
const roleVariable = "BENCH_ROLE"

func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "rules":
		playRules(os.Args[1:])
	case "echo":
		playEcho(os.Args[1], os.Args[2])
	default:
		m.Run()
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func loadAgent(text string) *plan.Agent {
	loaded, diagnostics := config.Load([]string{"agent.yaml"}, config.Options{FS: fstest.MapFS{"agent.yaml": {Data: []byte(text)}}})
	return must(loaded, diagnostics.Err()).Agent
}

func newCore(text string, world []term.Fact) *bdi.Core {
	core := bdi.New(loadAgent(text), bdi.Options{})
	tell(core, world...)
	return core
}

func tell(core *bdi.Core, percepts ...term.Fact) *cycle.Output {
	return step(core, &cycle.Input{Add: percepts})
}

func step(core *bdi.Core, in *cycle.Input) *cycle.Output {
	out := must(core.Step(in))
	return must(out, out.Fatal)
}

func fact(name string, args ...int) term.Fact {
	f := term.Fact{Name: name, Args: make([]term.Value, len(args))}
	for i, arg := range args {
		f.Args[i] = term.Int(int64(arg))
	}
	return f
}

func facts(n int, each func(i int) term.Fact) []term.Fact {
	all := make([]term.Fact, n)
	for i := range all {
		all[i] = each(i)
	}
	return all
}

// cpuTime is that of the whole process, so it includes the garbage collector.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// nanosEach returns the CPU time of work, which does so many things, for each of them.
func nanosEach(things int, work func()) float64 {
	began := cpuTime()
	work()
	return float64(cpuTime()-began) / float64(things)
}

func percentile(samples []float64, p float64) float64 {
	return slices.Sorted(slices.Values(samples))[int(float64(len(samples))*p/100)]
}

// contest holds one measure of both sides, round by round.
type contest struct{ ours, theirs, ratios []float64 }

func (c *contest) add(ours, theirs float64) {
	c.ours, c.theirs, c.ratios = append(c.ours, ours), append(c.theirs, theirs), append(c.ratios, ours/theirs)
}

// report gives the medians of the rounds, and the least and greatest ratio.
func (c *contest) report(b *testing.B, unit, opponent string) {
	b.ReportMetric(0, "ns/op")
	for name, value := range map[string]float64{
		"ours": percentile(c.ours, 50), opponent: percentile(c.theirs, 50),
		"ratio": percentile(c.ratios, 50), "ratio-max": slices.Max(c.ratios), "ratio-min": slices.Min(c.ratios),
	} {
		b.ReportMetric(value, fmt.Sprintf("%s:%s", unit, name))
	}
}

// rounds calls round at least so many times.
func rounds(b *testing.B, least int, round func()) {
	for b.Loop() {
		for range least {
			round()
		}
	}
}

package journal_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/term"
)

func startLamp(t *testing.T, create func(journal.Options) (*journal.Writer, error), options journal.Options) *journaltest.Node {
	t.Helper()
	if options.Agent = journaltest.Parse(t, lamp); options.Size == 0 {
		options.Size = 1 << 30
	}
	return journaltest.Start(t, create, options)
}

// flicker runs cycles of which most have a command.
func flicker(n *journaltest.Node, cycles int) {
	for i := range cycles {
		n.Now += time.Millisecond
		in := cycle.Input{Add: []term.Fact{term.NewFact("dark", term.Int(int64(n.Now)))}}
		if i%2 == 1 && len(n.Calls) > 0 {
			in = cycle.Input{Outcomes: []cycle.Outcome{{ID: n.Calls[0].ID, Status: cycle.Stopped}}}
		}
		n.Step(in)
	}
}

func TestARestartAddsARunAndOverwritesNothing(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "not", "there yet")
	var before [][]byte
	for runs := 1; runs <= 3; runs++ {
		n := startLamp(t, journal.Create, journal.Options{Path: folder})
		flicker(n, 10)
		if own := n.Journal(); len(own.Runs) != 1 {
			t.Errorf("a writer shows %d runs as its own", len(own.Runs))
		}
		n.Stop()
		j, now := mustOpen(t, folder), segmentsIn(t, folder)
		if len(j.Runs) != runs || mustReplay(t, j) != 10*runs || !slices.EqualFunc(before, now[:runs-1], bytes.Equal) {
			t.Fatalf("after %d runs: %+v", runs, j.Runs)
		}
		before = now
	}
	if one := mustOpen(t, filepath.Join(folder, "00000002.bdij")); mustReplay(t, one) != 10 {
		t.Error("a segment does not replay alone")
	}
}

func TestTheOldestSegmentsGoAndNobodyElsesFiles(t *testing.T) {
	const size = 40_000
	folder := t.TempDir()
	others := []string{"notes.txt", "00000001.bdij", "00000002.bdij.bak", "7.bdij"}
	for _, name := range others {
		if err := os.WriteFile(filepath.Join(folder, name), []byte("mine"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for range 2 {
		n := startLamp(t, journal.Create, journal.Options{Path: folder, Size: size})
		flicker(n, 2000)
		n.Stop()
		if kept := len(bytes.Join(segmentsIn(t, folder), nil)); kept > size+2*len("mine") || kept < size*3/4 {
			t.Errorf("%d bytes are kept", kept)
		}
		j := mustOpen(t, folder)
		if len(j.Faults) != 1 || !strings.Contains(j.Faults[0].Error(), "00000001.bdij: it is no segment") {
			t.Errorf("faults: %v", j.Faults)
		}
		j.Faults = nil
		if run := j.Latest(); len(j.Runs) != 1 || run.First.Cycle == 0 || mustReplay(t, j) != int(2000-run.First.Cycle) {
			t.Errorf("kept %+v", j.Runs)
		}
	}
	for _, name := range others {
		if data, _ := os.ReadFile(filepath.Join(folder, name)); string(data) != "mine" {
			t.Errorf("%s holds %q", name, data)
		}
	}
}

func TestAPathThatCannotBeHadIsRefused(t *testing.T) {
	folder := t.TempDir()
	first := startLamp(t, journal.Create, journal.Options{Path: folder})
	for path, want := range map[string]string{
		folder:                                 "another node is writing it",
		filepath.Join(folder, "00000001.bdij"): "it is a file, and a journal is a folder",
	} {
		_, err := journal.Create(journal.Options{Agent: journaltest.Parse(t, lamp), Path: path, Size: 1 << 20})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	flicker(first, 5)
	first.Stop()
	if j := mustOpen(t, folder); len(j.Runs) != 1 || mustReplay(t, j) != 5 {
		t.Errorf("the first node's journal has %+v", j.Runs)
	}
}

func awaitResumption(t *testing.T, n *journaltest.Node) {
	t.Helper()
	peertest.Eventually(t, "the gap to end", func() bool {
		j, err := n.Open(t.Context())
		return err == nil && j.Latest().Segments[len(j.Latest().Segments)-1].Opening == journal.Resumed
	})
}

func TestAFullDiskCostsAMarkedGapAndOneWarning(t *testing.T) {
	t.Parallel()
	var room, warnings atomic.Int64
	disk := journal.Disk(func(size int) (int, error) {
		if left := room.Add(-int64(size)); left < 0 {
			return max(0, size+int(left)), syscall.ENOSPC
		}
		return size, nil
	})
	room.Store(3000)
	n := startLamp(t, disk.Create, journal.Options{Path: t.TempDir(), Warn: func(string) { warnings.Add(1) }})
	flicker(n, 100)
	kept := mustReplay(t, n.Journal())
	if kept == 0 || kept >= 100 {
		t.Fatalf("%d cycles fit", kept)
	}
	room.Store(1 << 30)
	awaitResumption(t, n)
	flicker(n, 10)
	j := n.Journal()
	gaps := j.Latest().Gaps
	if len(gaps) != 1 || gaps[0].From.Cycle != uint64(kept) || gaps[0].To.Cycle != 100 || !strings.Contains(gaps[0].Cause, "no space left") {
		t.Errorf("gaps: %+v", gaps)
	}
	if cycles := mustReplay(t, j); cycles != kept+10 || warnings.Load() != 1 {
		t.Errorf("%d cycles, %d warnings", cycles, warnings.Load())
	}
}

func TestANodeStartsOnAFullDisk(t *testing.T) {
	t.Parallel()
	var freed atomic.Bool
	disk := journal.Disk(func(size int) (int, error) {
		if !freed.Load() {
			return 3, syscall.ENOSPC
		}
		return size, nil
	})
	folder := t.TempDir()
	n := startLamp(t, disk.Create, journal.Options{Path: folder})
	flicker(n, 5)
	freed.Store(true)
	awaitResumption(t, n)
	flicker(n, 5)
	if cycles := mustReplay(t, n.Journal()); cycles < 5 || len(segmentsIn(t, folder)) != 1 {
		t.Errorf("%d cycles in %d segments", cycles, len(segmentsIn(t, folder)))
	}
}

func TestAStuckDiskCostsAMarkedGapAndNoWait(t *testing.T) {
	t.Parallel()
	var stuck sync.Mutex
	disk := journal.Disk(func(size int) (int, error) {
		stuck.Lock()
		defer stuck.Unlock()
		return size, nil
	})
	n := startLamp(t, disk.Create, journal.Options{Path: t.TempDir()})
	stuck.Lock()
	burst := slices.Repeat([]term.Fact{term.NewFact("dark", term.Int(0))}, journal.MaxBacklog/8)
	for range 24 { // would never end if a cycle waited
		n.Step(cycle.Input{Add: burst})
		flicker(n, 3)
	}
	stuck.Unlock()
	awaitResumption(t, n)
	flicker(n, 10)
	j := n.Journal()
	gaps := j.Latest().Gaps
	if len(gaps) != 1 || gaps[0].To.Cycle != 96 || !strings.Contains(gaps[0].Cause, "fell too far behind") {
		t.Fatalf("gaps: %+v", gaps)
	}
	if cycles := mustReplay(t, j); cycles != int(gaps[0].From.Cycle)+10 {
		t.Errorf("%d cycles around %+v", cycles, gaps)
	}
	if _, err := j.Latest().Play(95); err == nil {
		t.Error("a cycle of the gap can be played")
	}
}

func TestAJournalThatIsRemovedWhileItRunsBeginsAgain(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	n := startLamp(t, journal.Create, journal.Options{Path: folder})
	if err := os.Remove(filepath.Join(folder, "00000001.bdij")); err != nil {
		t.Fatal(err)
	}
	awaitResumption(t, n)
	flicker(n, 5)
	if cycles := mustReplay(t, n.Journal()); cycles != 5 {
		t.Errorf("%d cycles", cycles)
	}
}

func TestARunGoesOnWithAnotherAgent(t *testing.T) {
	n := startLamp(t, journal.Create, journal.Options{})
	flicker(n, 5)
	n.Reload(journaltest.Parse(t, strings.ReplaceAll(lamp, "shine", "glow")))
	flicker(n, 5)
	j := n.Journal()
	if run := j.Latest(); len(j.Runs) != 1 || len(run.Gaps) != 0 || mustReplay(t, j) != 10 || !strings.Contains(story(t, j), "glow(") {
		t.Errorf("got %+v\n%s", run, story(t, j))
	}
}

package journal_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/internal/replay"
)

const lamp = `
percepts: {dark: {fields: [lux]}}
actions: {shine(L): {uses: lamp}}
goals: {light: {plans: [{steps: [{find: dark(L)}, {do: shine(L)}]}]}}
desires: [{goal: light, when: dark(_)}]
tests: [{script: [{add: dark(1), pass: 1s}, {add: dark(2), pass: 1s}, {succeed: shine(2)}]}]
`

// preambleRecords is the version, the header, the source and the checkpoint.
const preambleRecords = 4

func segmentsIn(t testing.TB, folder string) (segments [][]byte) {
	t.Helper()
	names, _ := filepath.Glob(filepath.Join(folder, "*.bdij"))
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		segments = append(segments, data)
	}
	return segments
}

// lampSegments has four cycles, in segments of the given length.
func lampSegments(t testing.TB, cycles uint64) [][]byte {
	t.Helper()
	agent, folder := journaltest.Parse(t, lamp), t.TempDir()
	n := journaltest.Start(t, journal.CreateTurning(cycles), journal.Options{Agent: agent, Path: folder, Size: 1 << 20})
	n.Play(agent.Tests[0].Script, true)
	n.Stop()
	return segmentsIn(t, folder)
}

func TestACutAtAnyByteLeavesEveryWholeRecord(t *testing.T) {
	segments := lampSegments(t, 2)
	_, ends := journal.Bodies(segments[1])
	var reader journal.Reader
	for size := range len(segments[1]) + 1 {
		whole, exact := slices.BinarySearch(ends, size)
		if exact {
			whole++
		}
		j, err := reader.Open(segments[0], segments[1][:size])
		if err != nil {
			t.Fatalf("cut at %d: %v", size, err)
		}
		if got, want := mustReplay(t, j), 2+min(2, max(0, whole-preambleRecords)); got != want || j.Latest().Stopped != (whole == len(ends)) {
			t.Fatalf("cut at %d: %d cycles, want %d; %+v", size, got, want, j.Latest())
		}
	}
}

func TestZerosThatAPowerCutLeavesAreNoDamage(t *testing.T) {
	data := lampSegments(t, 9)[0]
	_, ends := journal.Bodies(data)
	j, err := new(journal.Reader).Open(append(data[:ends[preambleRecords+1]], make([]byte, 9000)...), make([]byte, 512))
	if err != nil || mustReplay(t, j) != 2 {
		t.Fatal(j, err)
	}
}

func TestAnyFlippedByteIsReportedAndSparesTheOtherSegment(t *testing.T) {
	segments := lampSegments(t, 2)
	var reader journal.Reader
	for which := range segments {
		for at := range segments[which] {
			damaged := slices.Clone(segments)
			damaged[which] = bytes.Clone(segments[which])
			damaged[which][at] ^= 1 << (at % 8)
			j, err := reader.Open(damaged...)
			if err != nil {
				t.Fatalf("segment %d, byte %d: %v", which, at, err)
			}
			result := replay.Same(j.Latest())
			faults := slices.Concat(j.Faults, result.Faults)
			if len(faults) == 0 || !strings.Contains(faults[0].Error(), ".bdij") || result.Difference != nil || result.Cycles < 2 {
				t.Fatalf("segment %d, byte %d: %v, %+v", which, at, faults, result)
			}
		}
	}
}

func TestAMissingPartIsReported(t *testing.T) {
	segments := lampSegments(t, 1)
	_, ends := journal.Bodies(segments[1])
	j, _ := new(journal.Reader).Open(segments[0], segments[1][:ends[preambleRecords]-1], segments[2])
	if faults := replay.Same(j.Latest()).Faults; len(faults) != 1 || !strings.Contains(faults[0].Error(), "ends after cycle 1") {
		t.Errorf("a cut segment that another continues: %v", faults)
	}
	j, _ = new(journal.Reader).Open(segments[0], nil, segments[2])
	if gaps := j.Latest().Gaps; len(gaps) != 1 || gaps[0].From.Cycle != 1 || gaps[0].To.Cycle != 2 {
		t.Errorf("a segment that has gone: %v", gaps)
	}
}

func TestALaterVersionIsRefusedByName(t *testing.T) {
	bodies, _ := journal.Bodies(lampSegments(t, 9)[0])
	optional := slices.Insert(slices.Clone(bodies), preambleRecords+1, []byte{64, 1, 2, 3})
	if j, err := new(journal.Reader).Open(journal.Seal(optional)); err != nil || mustReplay(t, j) != 4 {
		t.Errorf("an optional record is not passed over: %v", err)
	}
	bodies[0] = []byte{1, 2}
	if _, err := new(journal.Reader).Open(journal.Seal(bodies)); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("got %v", err)
	}
}

// FuzzReader puts any body into a sound segment, with checksums that fit, so that it reaches the decoders.
func FuzzReader(f *testing.F) {
	segments := segmentsIn(f, "testdata/golden/v1")
	for i, segment := range segments[:3] {
		bodies, _ := journal.Bodies(segment)
		for place, body := range bodies {
			f.Add(uint8(i), uint8(place), body)
		}
	}
	var reader journal.Reader
	f.Fuzz(func(t *testing.T, which, place uint8, body []byte) {
		bodies, _ := journal.Bodies(segments[int(which)%len(segments)])
		bodies[int(place)%len(bodies)] = body
		j, err := reader.Open(journal.Seal(bodies), body)
		if err != nil {
			return
		}
		for _, run := range j.Runs {
			if result := replay.Same(run); uint64(result.Cycles) > run.Last.Cycle-run.First.Cycle {
				t.Errorf("%d cycles were replayed of %+v", result.Cycles, run)
			}
		}
	})
}

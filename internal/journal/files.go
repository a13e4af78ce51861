package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"syscall"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/cycle"
)

const (
	// A segment is the unit of what goes, and of what must be played to reach a cycle.
	segmentsPerJournal = 8
	maxSegmentSize     = 4 << 20

	bufferSize = 64 << 10
	warnEvery  = time.Minute
)

// files is what the writer's goroutine owns: the segments, and the core that follows the node's.
type files struct {
	store   store
	options *Options
	runID   uint64
	first   uint64 // the number of this run's first segment

	agent  *Agent
	source string    // encoded
	shadow *bdi.Core // nil while it has lost step
	latest Moment    // of the shadow

	file       segmentFile // nil while the disk fails
	failure    string
	buffer     []byte
	head, size int64 // of the segment: its preamble, and all of it
	unsynced   bool
	number     uint64
	kept       []keptSegment // oldest first, without the one being written
	keptSize   int64

	warned map[string]time.Time
}

type keptSegment struct {
	name string
	size int64
}

// start refuses a folder that cannot be written, but a full disk does not keep a robot from running.
func (f *files) start(now Moment) error {
	names, err := f.store.list()
	if err != nil {
		return fmt.Errorf("cannot write the journal: %w", err)
	}
	for _, name := range names {
		if f.number = segmentNumber(name); f.isSegment(name) {
			f.keep(name, f.store.size(name))
		}
	}
	f.first = f.number + 1
	agent := f.options.Agent
	f.follow(agent, bdi.New(agent.Agent, agent.Options()), now)
	if err := f.begin(Started, ""); errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		f.fail(err)
	} else if err != nil {
		return fmt.Errorf("cannot write the journal: %w", err)
	}
	return nil
}

func (f *files) isSegment(name string) bool {
	file, err := f.store.open(name)
	if err != nil {
		return false
	}
	defer file.Close()
	return (&scanner{in: file}).readMagic() == nil
}

func (f *files) keep(name string, size int64) {
	f.kept, f.keptSize = append(f.kept, keptSegment{name, size}), f.keptSize+size
}

func (f *files) follow(agent *Agent, shadow *bdi.Core, from Moment) {
	if agent != f.agent {
		f.agent, f.source = agent, string(codec.Encode(nil, sourceOf(agent).describe))
	}
	f.shadow, f.latest = shadow, from
}

// take returns an error if the shadow needs a checkpoint of the node's core to go on from.
func (f *files) take(next *item) error {
	if s := next.seed; s != nil {
		shadow, err := bdi.Restore(s.agent.Agent, s.agent.Options(), s.checkpoint)
		if f.follow(s.agent, shadow, next.Moment); err == nil {
			f.turn(s.opening, s.cause)
		}
		return err
	}
	if f.shadow == nil {
		return nil
	}
	if f.file != nil && f.isFull() {
		f.turn(Continued, "")
	}
	f.write(next.kind(), func(c *codec.Codec) { next.describe(c, f.agent.Agent) })
	if next.Input == nil {
		return nil
	}
	f.latest = next.Moment
	if out, err := f.shadow.Step(next.Input); err != nil || !slices.EqualFunc(out.Commands, next.Output.Commands, cycle.Command.Equal) {
		f.shadow = nil
		return fmt.Errorf("cycle %d did not repeat itself, which is a fault in bdinode", next.Cycle)
	}
	return nil
}

// isFull lets the cycles take at least as much room as the preamble, so that checkpoints cannot crowd them out.
func (f *files) isFull() bool {
	if every := f.options.segmentCycles; every > 0 {
		return f.size > f.head && f.latest.Cycle%every == 0
	}
	return f.size >= max(min(f.options.Size/segmentsPerJournal, maxSegmentSize), 2*f.head)
}

func (f *files) write(k kind, describe func(*codec.Codec)) {
	if f.file == nil {
		return
	}
	before := len(f.buffer)
	f.buffer = appendRecord(f.buffer, k, describe)
	if f.size += int64(len(f.buffer) - before); len(f.buffer) >= bufferSize {
		f.flush()
	}
}

func (f *files) flush() {
	if len(f.buffer) == 0 {
		return
	}
	_, err := f.file.Write(f.buffer)
	if f.buffer, f.unsynced = f.buffer[:0], true; cap(f.buffer) > 4*bufferSize {
		f.buffer = nil
	}
	if err != nil {
		f.fail(err)
	}
	f.makeRoom()
}

func (f *files) sync() {
	if f.flush(); f.file != nil && f.unsynced {
		f.unsynced = false
		if err := f.file.Sync(); err != nil {
			f.fail(err)
		}
	}
}

// fail gives up the segment, which may end in a part of a record.
func (f *files) fail(err error) {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	f.failure = "it could not be written: " + err.Error()
	f.warn("the journal has a gap: " + f.failure)
	f.closeSegment()
}

func (f *files) closeSegment() {
	if f.file != nil {
		_ = f.file.Close() // it has been synced, or has failed already
		name := segmentName(f.number)
		f.keep(name, f.store.size(name))
		f.file, f.size = nil, 0
	}
}

var errNoCheckpoint = errors.New("the core has no state to save")

// turn goes on in a new segment. A core that has passed a limit has no checkpoint, and stays in the old one.
func (f *files) turn(opening Opening, cause string) {
	if f.sync(); f.file == nil && opening != Replaced {
		opening, cause = Resumed, f.failure
	}
	if err := f.begin(opening, cause); err != nil && !errors.Is(err, errNoCheckpoint) {
		f.fail(err)
	}
}

func (f *files) begin(opening Opening, cause string) error {
	checkpoint, err := f.shadow.Checkpoint(nil)
	if err != nil {
		return errNoCheckpoint
	}
	header := Header{RunID: f.runID, Opening: opening, Start: f.latest, Cause: cause, Program: f.options.Program}
	head := preamble(&header, f.source, string(checkpoint))
	f.closeSegment()
	file, err := f.store.create(segmentName(f.number + 1))
	for errors.Is(err, fs.ErrExist) { // someone else's
		f.number++
		file, err = f.store.create(segmentName(f.number + 1))
	}
	if err != nil {
		return err
	}
	if _, err = file.Write(head); err == nil {
		err = file.Sync() // before it takes the place of older ones
	}
	if err != nil {
		_ = file.Close()
		_ = f.store.remove(segmentName(f.number + 1))
		return err
	}
	f.number++
	f.file, f.head, f.size = file, int64(len(head)), int64(len(head))
	f.makeRoom()
	return nil
}

func preamble(header *Header, source, checkpoint string) []byte {
	version := uint64(formatVersion)
	data := appendRecord([]byte(magic), kindVersion, func(c *codec.Codec) { codec.Uint(c, &version) })
	data = appendRecord(data, kindHeader, header.describe)
	data = appendRecord(data, kindSource, func(c *codec.Codec) { codec.Text(c, &source) })
	return appendRecord(data, kindCheckpoint, func(c *codec.Codec) { codec.Text(c, &checkpoint) })
}

// makeRoom removes the oldest segments, but only while there is a newer one.
func (f *files) makeRoom() {
	for f.file != nil && len(f.kept) > 0 && f.keptSize+f.size > f.options.Size {
		oldest := f.kept[0]
		if f.isSegment(oldest.name) {
			if err := f.store.remove(oldest.name); err != nil {
				f.warn("the journal outgrows its size: " + err.Error())
			}
		}
		f.kept, f.keptSize = f.kept[1:], f.keptSize-oldest.size
	}
}

// upkeep puts what was written on the disk, or tries a disk that failed again.
func (f *files) upkeep() {
	switch {
	case f.file == nil && f.shadow != nil:
		f.turn(Resumed, "")
	case f.file != nil && f.store.size(segmentName(f.number)) == 0:
		f.fail(errors.New("its segment was removed"))
	default:
		f.sync()
	}
}

func (f *files) end(end ending) {
	if f.file == nil {
		f.upkeep()
	}
	f.write(kindEnd, end.describe)
	f.sync()
	f.closeSegment()
}

func (f *files) warn(text string) {
	if last, said := f.warned[text]; f.options.Warn == nil || said && time.Since(last) < warnEvery {
		return
	}
	if f.warned == nil || len(f.warned) > 16 {
		f.warned = map[string]time.Time{}
	}
	f.warned[text] = time.Now()
	f.options.Warn(text)
}

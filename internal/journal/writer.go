package journal

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/runner"
)

const (
	// linger keeps the writer's work away from the moment in which a command is on its way.
	linger = 5 * time.Millisecond

	// maxBacklog bounds the cycles that wait to be written, with the facts and events in them.
	maxBacklog = 1 << 16

	upkeepEvery   = time.Second // for a sync, and for another try at a disk that failed
	closePatience = 2 * time.Second

	// restPerPause keeps the checkpoints that end gaps to a small part of the node's time.
	restPerPause = 100

	memorySize = 8 << 20

	causeSlow = "the disk, or the journal's writer, fell too far behind"
)

// Options say what to record, and where.
type Options struct {
	Agent   *Agent
	Path    string // of the folder; with "", the latest few megabytes are kept in memory
	Size    int64  // in bytes, past which the oldest segments go
	Program string // the version of this program

	// Between runs a function on the core's goroutine. It is used only to end a gap.
	Between func(context.Context, func(*bdi.Core)) error
	Warn    func(string)

	segmentCycles uint64 // tests set it, to have many checkpoints
}

// Writer records one run. The core's goroutine only queues what has happened;
// the writer's own follows it with a second core, which gives the checkpoints.
type Writer struct {
	options Options
	files   *files
	lock    io.Closer
	due     *time.Timer
	flushes chan chan struct{}
	closing context.CancelFunc
	closed  chan struct{}

	mutex  sync.Mutex
	agent  *Agent
	latest Moment
	queue  []item
	weight int
	gap    string // the cause, while cycles are being lost
}

// item is an entry to write, or else a core to go on from.
type item struct {
	Entry
	seed *seed
}

type seed struct {
	agent      *Agent
	checkpoint []byte
	opening    Opening
	cause      string
}

// Create begins a run in a journal, which no other node may be writing.
func Create(options Options) (*Writer, error) {
	if options.Path == "" {
		options.Size = memorySize
		return create(options, &memory{}, io.NopCloser(nil))
	}
	lock, err := lockFolder(options.Path)
	if err != nil {
		return nil, err
	}
	return create(options, folder(options.Path), lock)
}

func create(options Options, to store, lock io.Closer) (*Writer, error) {
	var id [8]byte
	_, _ = rand.Read(id[:]) // it never fails
	w := &Writer{
		options: options, lock: lock, agent: options.Agent, latest: Moment{Wall: time.Now()},
		due: time.NewTimer(plan.Never), flushes: make(chan chan struct{}), closed: make(chan struct{}),
	}
	w.files = &files{store: to, options: &w.options, runID: binary.LittleEndian.Uint64(id[:])}
	if err := w.files.start(w.latest); err != nil {
		_ = lock.Close()
		return nil, err
	}
	var ctx context.Context
	ctx, w.closing = context.WithCancel(context.Background())
	go w.run(ctx)
	return w, nil
}

// Observer returns what a node must be given to be recorded.
func (w *Writer) Observer() runner.Observer { return runner.Observer{Observe: w.observe, Inline: true} }

func (w *Writer) observe(r *runner.Record) {
	entry, weight := Entry{Input: r.Input, Output: r.Output}, 1
	now := time.Now()
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if r.Input == nil {
		entry.Output = &cycle.Output{Events: r.Events()}
	} else {
		w.latest = Moment{w.latest.Cycle + 1, r.At, now}
		weight += len(r.Input.Add) + len(r.Input.Remove) + len(r.Output.Published)
	}
	if w.weight >= maxBacklog {
		w.gap = cmp.Or(w.gap, causeSlow)
	}
	if w.gap == "" {
		entry.Moment = Moment{w.latest.Cycle, r.At, now}
		w.put(item{Entry: entry}, weight+len(entry.Output.Events))
	}
}

func (w *Writer) put(next item, weight int) {
	if len(w.queue) == 0 {
		w.due.Reset(linger)
	}
	w.queue, w.weight = append(w.queue, next), w.weight+weight
}

// Replace records that the node goes on with another core, which may be of
// another agent. It must be called on the core's goroutine, between two cycles.
func (w *Writer) Replace(agent *Agent, core *bdi.Core, cause string) {
	w.reseed(core, &seed{agent: agent, opening: Replaced, cause: cause})
}

func (w *Writer) reseed(core *bdi.Core, s *seed) {
	checkpoint, err := core.Checkpoint(nil)
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.agent = cmp.Or(s.agent, w.agent)
	switch {
	case err != nil:
		w.gap = cmp.Or(w.gap, err.Error())
	case w.weight >= maxBacklog:
		w.gap = cmp.Or(w.gap, causeSlow)
	default:
		s.agent, s.checkpoint, s.cause = w.agent, checkpoint, cmp.Or(w.gap, s.cause)
		w.gap = ""
		w.put(item{Entry{Moment: w.latest}, s}, 1+len(checkpoint)>>8)
	}
}

func (w *Writer) run(ctx context.Context) {
	defer close(w.closed)
	defer w.lock.Close()
	upkeep := time.NewTicker(upkeepEvery)
	defer upkeep.Stop()
	var spare []item
	var restUntil time.Time
	for ctx.Err() == nil {
		var flushed chan struct{}
		select {
		case <-w.due.C:
		case <-upkeep.C:
			w.files.upkeep()
		case flushed = <-w.flushes:
		case <-ctx.Done():
		}
		spare = w.drain(spare)
		if flushed != nil {
			close(flushed)
		}
		if time.Now().After(restUntil) {
			restUntil = time.Now().Add(restPerPause * w.endGap(ctx))
		}
	}
	w.drain(nil)
	w.mutex.Lock()
	end := ending{w.latest, w.gap}
	w.mutex.Unlock()
	w.files.end(end)
}

// drain writes what waits, and returns a list for the next queue to use.
func (w *Writer) drain(spare []item) []item {
	w.mutex.Lock()
	batch := w.queue
	w.queue, w.weight = spare, 0
	w.mutex.Unlock()
	for i := range batch {
		if err := w.files.take(&batch[i]); err != nil {
			w.mutex.Lock()
			w.gap = cmp.Or(w.gap, err.Error())
			w.mutex.Unlock()
		}
	}
	w.files.flush()
	if clear(batch); cap(batch) > 1024 {
		return nil
	}
	return batch[:0]
}

// endGap takes a checkpoint of the node's own core if cycles are being lost, and returns how long that stopped the node.
func (w *Writer) endGap(ctx context.Context) (pause time.Duration) {
	w.mutex.Lock()
	cause, behind := w.gap, len(w.queue) > 0
	w.mutex.Unlock()
	if cause == "" || behind {
		return 0
	}
	w.files.warn("the journal has a gap: " + cause)
	_ = w.options.Between(ctx, func(core *bdi.Core) { // if the node has stopped, the ending marks the gap
		began := time.Now()
		w.reseed(core, &seed{opening: Resumed})
		pause = time.Since(began)
	})
	return pause
}

// Latest returns the node's last cycle, whether or not that is in the journal.
func (w *Writer) Latest() Moment {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.latest
}

// Open returns the journal with all that has happened so far in this run, and no other.
func (w *Writer) Open(ctx context.Context) (*Journal, error) {
	flushed := make(chan struct{})
	select {
	case w.flushes <- flushed:
	case <-w.closed:
		close(flushed)
	case <-ctx.Done():
	}
	select {
	case <-flushed:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	names, err := w.files.store.list()
	if err != nil {
		return nil, err
	}
	for len(names) > 0 && segmentNumber(names[0]) < w.files.first {
		names = names[1:]
	}
	return open(w.files.store, names)
}

// Close writes what is left, once the node has stopped. It does not wait long for the disk.
func (w *Writer) Close() error {
	w.closing()
	select {
	case <-w.closed:
		return nil
	case <-time.After(closePatience):
		return errors.New("the journal lacks its last cycles, as the disk is too slow")
	}
}

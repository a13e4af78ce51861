package simulation_test

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/wiring"
)

// node is one run of the real node, as a process would be.
type node struct {
	*runner.Runner
	number int
	dead   bool // nothing that it does has an effect

	signals    int
	last       bool // it is not started again
	diskFailed bool
	edition    int  // that runs
	decided    bool // that edition has had a cycle
	memory     *memory
	heard      heard
}

func (w *world) startNode() {
	w.runs++
	n := &node{number: w.runs, edition: w.edition}
	files := w.editions[w.edition]
	options := runner.Options{
		Agent: files.Agent, Wiring: files.Wiring, Transports: w.transports(n),
		Engine:          wiring.Options{RunID: fmt.Sprint("run", n.number)},
		ShutdownTimeout: []time.Duration{4321 * ms, 12321 * ms}[w.IntN(2)],
		Jitter:          func(limit time.Duration) time.Duration { return limit / 7 },
		Observers:       []runner.Observer{{Inline: true, Observe: func(r *runner.Record) { w.observe(n, r) }}},
		Retired:         func(core *bdi.Core) { w.retired(n, core) },
	}
	if w.disk != nil {
		options.State = w.disk.mount(n)
	}
	var err error
	if n.Runner, err = runner.New(options); err != nil {
		w.fail("the node does not start: %v", err)
		return
	}
	w.log("run %d begins, with edition %d", n.number, w.edition)
	w.node = n
	w.running.Go(func() {
		err := n.Run(context.Background())
		w.Lock()
		defer w.Unlock()
		if !n.dead {
			w.log("run %d ends: %v", n.number, err)
			w.judge.exited(n, err)
			w.bury()
		}
	})
}

func (w *world) transports(n *node) []bridge.Transport {
	return []bridge.Transport{transport{w.mqtt, n}, transport{w.ros, n}}
}

func (w *world) observe(n *node, r *runner.Record) {
	w.Lock()
	defer w.Unlock()
	if n.dead {
		return
	}
	n.decided = n.decided || r.Output != nil
	for _, note := range r.Notes {
		if strings.Contains(note.Text, "refused") || strings.Contains(note.Text, "cannot cancel") {
			w.fail("the node says: %s", note.Text)
		}
	}
	if w.traced {
		for _, event := range r.Events() {
			w.log("    node: %s", runner.Message(&event))
		}
	}
}

func (w *world) retired(n *node, core *bdi.Core) {
	w.Lock()
	defer w.Unlock()
	if n.decided {
		n.memory, n.decided = memoryOf(w.editions[n.edition].Agent, core.Facts), false
	}
}

func (w *world) reload() {
	w.note("reload")
	w.edition = w.IntN(len(w.editions))
	n, edition, files := w.node, w.edition, w.editions[w.edition]
	w.judge.abortAll()
	next := runner.Successor{Agent: files.Agent, Wiring: files.Wiring, Transports: w.transports(n), TookOver: func(*bdi.Core) {
		w.Lock()
		defer w.Unlock()
		n.edition = edition
	}}
	var err error
	if w.unlocked(func() { err = n.Reload(next) }); err != nil {
		w.fail("a reload is refused: %v", err)
	}
}

// signal is a SIGTERM.
func (w *world) signal() {
	w.judge.abortAll()
	if w.node.signals++; w.node.signals == 1 {
		w.note("shutdown")
		w.node.Shutdown()
	} else {
		w.note("halt")
		w.node.Halt()
	}
}

func (w *world) crash() {
	w.note("crash")
	w.disk.cutPower()
	w.kill()
}

// kill cuts the node off from the world before it has its goroutines end.
func (w *world) kill() {
	if n := w.node; n != nil {
		w.bury()
		n.Halt()
	}
}

// bury starts the node again after a while, as a supervisor would.
func (w *world) bury() {
	n := w.node
	n.dead, w.node = true, nil
	w.mqtt.forget()
	w.ros.forget()
	w.judge.abortAll()
	if !n.last {
		w.after(w.newDice(uint64(100+n.number)).between(ms, 400*ms), w.startNode)
	}
}

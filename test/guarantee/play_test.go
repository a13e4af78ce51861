package guarantee_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/test/guarantee/generate"
)

func load(dir, text string) (*plan.Agent, error) {
	path := filepath.Join(dir, "agent.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		return nil, err
	}
	loaded, diagnostics := config.Load([]string{path}, config.Options{})
	if err := diagnostics.Err(); err != nil {
		return nil, err
	}
	return loaded.Agent, nil
}

// game is one case, played on a core that is judged and on a twin that is not.
type game struct {
	judge      *judge
	core, twin *bdi.Core
	world      generate.World
	done       bool
	log        strings.Builder
}

// play returns what happened, and the first violation if there is one. It counts in met what it came across.
func play(agent *plan.Agent, c generate.Case, met map[string]int) (log string, found *violation) {
	j := &judge{policy: c.Policy, root: newRoot(agent), nodes: map[uint64]*node{}, calls: map[uint64]*call{}, met: met}
	g := &game{judge: j, core: bdi.New(agent, bdi.Options{Policy: c.Policy, Tracer: j}), twin: bdi.New(agent, bdi.Options{Policy: c.Policy})}
	defer func() {
		switch stop := recover().(type) {
		case nil:
			met["played out"]++
		case spinning:
			met["spinning"]++
		case *violation:
			found = stop
		default:
			found = &violation{noPanic, fmt.Sprintf("%v\n%s", stop, debug.Stack())}
		}
		if found != nil && j.out != nil {
			log = g.log.String() + transcript(j.out)
		}
	}()
	for _, move := range c.Moves {
		if move.Pass > time.Second {
			g.idle(move.Pass)
		}
		g.cycle(move)
	}
	g.shutDown()
	return "", nil
}

func (g *game) cycle(move generate.Move) {
	j, in := g.judge, g.world.Input(move)
	fmt.Fprintf(&g.log, "at %s: remove %v, add %v, outcomes %v, shutdown %t\n", in.At, in.Remove, in.Add, in.Outcomes, in.Shutdown)
	j.beginCycle(in)
	out, err := g.core.Step(in)
	again, twinErr := g.twin.Step(in)
	if err != nil || twinErr != nil || out.Fatal != nil {
		j.fail(noPanic, "the cycle failed: %v, %v, %v", err, twinErr, out)
	}
	j.endCycle(out, g.core.Facts)
	g.world.Observe(out)
	g.checkCommands()
	text := transcript(out)
	if other := transcript(again); other != text {
		j.fail(sameBytes, "the twin gave\n%s", other)
	}
	if g.done = out.Done; g.done && len(g.world.Open)+len(j.nodes) > 0 {
		j.fail(cleanShutdown, "it is done, with the calls %v and %d nodes left", g.world.Open, len(j.nodes))
	}
	g.log.WriteString(text)
	j.met["cycles"]++
}

// idle runs a cycle with no input before the core asked for one, in which nothing may happen.
func (g *game) idle(limit time.Duration) {
	pass := min(limit, g.world.Wake-g.world.Now-1)
	if pass <= 0 || g.judge.out == nil {
		return
	}
	if g.cycle(generate.Move{Pass: pass}); len(g.judge.out.Events) > 0 {
		g.judge.fail(progress, "something was due before the time that the core gave")
	}
}

// checkCommands makes sure that the calls that were judged, by their events, are those that the world was sent.
func (g *game) checkCommands() {
	j := g.judge
	differs := func(id uint64) bool {
		return j.calls[id] == nil || j.calls[id].cancelled != slices.Contains(g.world.Stopping, id)
	}
	if len(j.calls) != len(g.world.Open) || slices.ContainsFunc(g.world.Open, differs) {
		j.fail(noStaleWork, "the commands leave %v open and %v stopping, which is not what the events tell", g.world.Open, g.world.Stopping)
	}
}

// shutDown gives the core only time, and a call its end only where it would wait for that for ever.
func (g *game) shutDown() {
	const patience = 1000
	g.cycle(generate.Move{Shutdown: true})
	for i := 0; !g.done; i++ {
		switch {
		case i == patience || g.world.Wake == plan.Never && len(g.world.Stopping) == 0:
			g.judge.fail(cleanShutdown, "it is not done after %d cycles, with the calls %v", i, g.world.Open)
		case g.world.Wake == plan.Never:
			g.cycle(generate.Move{Confirm: true})
		default:
			g.cycle(generate.Move{Pass: g.world.Wake, Punctual: true})
		}
	}
}

func transcript(out *cycle.Output) string {
	var text strings.Builder
	for i := range out.Events {
		e := &out.Events[i]
		fmt.Fprintf(&text, "    %s [%d after %d, node %d, call %d]\n", e.Message(), e.ID, e.Follows, e.Subtask, e.Call)
	}
	for _, c := range out.Commands {
		fmt.Fprintf(&text, "    => %s %d %s, replacing %d\n", c.Op, c.ID, c.Action, c.Replaces)
	}
	if out.Wake != plan.Never {
		fmt.Fprintf(&text, "    wake at %s\n", out.Wake)
	}
	return text.String()
}

package simulation_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/term"
)

const (
	ms = time.Millisecond

	stormLength = 5 * time.Second
	calmLimit   = 2 * time.Minute
)

// dice belong to one part of the world each, so that goroutines that act in one instant cannot swap their throws.
type dice struct{ *rand.Rand }

func (d dice) chance(p float64) bool { return d.Float64() < p }

func (d dice) between(low, high time.Duration) time.Duration {
	return low + time.Duration(d.Int64N(int64(high-low)))
}

// world is all that is outside the node. Each of its events has a nanosecond
// of its own, and virtual time passes only once the node is at rest. So a seed
// repeats, and an event finds the node done with the one before.
type world struct {
	sync.Mutex
	dice
	seed     uint64
	editions []*config.Loaded
	began    time.Time
	ended    bool

	roughness float64 // how likely a mishap is; 0 in the calm
	mqtt, ros *network
	disk      *disk // nil in a seed that keeps no state
	robot     robot
	judge     judge

	node    *node // nil while none runs
	runs    int
	running sync.WaitGroup
	edition int // of the files

	jobs            []int64
	lastJob, target int64
	gateShut        bool

	verdict string
	seen    map[string]int
	traced  bool
	trace   []string
}

func newWorld(editions []*config.Loaded, seed uint64, traced bool) *world {
	w := &world{seed: seed, editions: editions, traced: traced, began: time.Now(), seen: map[string]int{}}
	w.dice = w.newDice(0)
	w.roughness = []float64{0.02, 0.1, 0.25}[w.IntN(3)]
	w.mqtt = &network{world: w, dice: w.newDice(1), name: "mqtt", ordered: true, retained: map[string]term.Value{}}
	w.ros = &network{world: w, dice: w.newDice(2), name: "ros"}
	if w.chance(0.85) {
		w.disk = &disk{world: w, dice: w.newDice(3), records: map[string][]byte{}}
	}
	w.robot, w.judge = newRobot(w), newJudge(w)
	return w
}

func (w *world) newDice(stream uint64) dice { return dice{rand.New(rand.NewPCG(w.seed, stream))} }

func (w *world) now() time.Duration { return time.Since(w.began) }

// after runs an event under the world's lock.
func (w *world) after(delay time.Duration, event func()) {
	time.AfterFunc(delay, func() { w.do(event) })
}

func (w *world) do(event func()) {
	w.Lock()
	defer w.Unlock()
	if !w.ended {
		w.judge.audit()
		event()
	}
}

// unlocked is for a call into the node that waits for it.
func (w *world) unlocked(call func()) {
	w.Unlock()
	defer w.Lock()
	call()
}

func (w *world) log(format string, args ...any) {
	if w.traced {
		w.trace = append(w.trace, fmt.Sprintf("%13.9f ", w.now().Seconds())+fmt.Sprintf(format, args...))
	}
}

func (w *world) note(what string) {
	w.seen[what]++
	w.log("* %s", what)
}

func (w *world) fail(format string, args ...any) {
	if w.verdict == "" {
		w.verdict = fmt.Sprintf("at %.6fs, ", w.now().Seconds()) + fmt.Sprintf(format, args...)
		w.log("FAULT %s", w.verdict)
	}
}

// mishap throws for one, and counts it.
func (w *world) mishap(d dice, weight float64, what string) bool {
	happens := d.chance(w.roughness * weight)
	if happens {
		w.note(what)
	}
	return happens
}

func (w *world) run() {
	w.do(func() {
		w.addJob()
		w.publishAll()
		w.startNode()
	})
	for w.now() < stormLength {
		time.Sleep(w.pause())
		w.do(w.stir)
	}
	w.calm()
	w.do(func() {
		w.ended = true
		w.kill()
	})
	w.running.Wait()
	time.Sleep(time.Hour) // for the timers that are left
}

func (w *world) pause() time.Duration {
	w.Lock()
	defer w.Unlock()
	if w.chance(0.4) {
		return w.between(ms/10, 30*ms) // trouble that comes while the last is being dealt with
	}
	return w.between(ms/10, 600*ms)
}

// stir changes what the robot is to do, or breaks something.
func (w *world) stir() {
	switch throw := w.IntN(100); {
	case throw < 12:
		w.addJob()
		w.publishJobs()
	case throw < 20 && len(w.jobs) > 0:
		i := w.IntN(len(w.jobs))
		w.jobs = slices.Delete(w.jobs, i, i+1)
		w.publishJobs()
	case throw < 46:
		w.target = w.Int64N(6)
		w.publishTarget()
	case throw < 56:
		w.gateShut = !w.gateShut && w.chance(0.6)
		w.publishGate()
	case throw < 62:
		w.ros.publish("nudge", term.Int(1))
	case throw < 69:
		w.mqtt.disrupt()
	case throw < 75:
		w.ros.disrupt()
	case w.node == nil:
	case throw < 86:
		w.reload()
	case w.disk == nil: // nothing is promised of a node that ends without one
	case throw < 94:
		w.crash()
	case throw < 97:
		w.signal()
	default:
		w.disk.spoil()
	}
}

func (w *world) addJob() {
	if len(w.jobs) < 3 {
		w.lastJob++
		w.jobs = append(w.jobs, w.lastJob)
	}
}

func (w *world) publishJobs() {
	items := make([]term.Value, len(w.jobs))
	for i, job := range w.jobs {
		items[i] = term.Int(job)
	}
	w.mqtt.retain("jobs", term.List(items...))
}

func (w *world) publishTarget() {
	w.mqtt.retain("target/a", term.Int(w.target))
	w.mqtt.retain("target/b", term.Int(w.target))
}

func (w *world) publishGate() {
	state := "open"
	if w.gateShut {
		state = "shut"
	}
	w.mqtt.retain("gate", term.Text(state))
}

func (w *world) publishAll() {
	w.publishJobs()
	w.publishTarget()
	w.publishGate()
}

// calm ends all mishaps. The work must then get done, and the node must stop in good order.
func (w *world) calm() {
	w.Lock()
	pause := w.between(ms, 2*ms)
	w.Unlock()
	time.Sleep(pause)
	w.do(func() {
		w.log("calm")
		if w.roughness, w.gateShut = 0, false; w.disk != nil {
			w.disk.hung = false
		}
		w.publishAll()
	})
	w.await(w.judge.unfinished)
	w.do(func() {
		if w.node != nil {
			w.node.last = true
			w.signal()
		}
	})
	w.await(func() string {
		if w.node != nil {
			return "the node has not stopped"
		}
		return w.robot.moving()
	})
}

// await fails the seed unless nothing is missing at several looks in a row.
func (w *world) await(missing func() string) {
	const looks = 4
	limit := w.now() + calmLimit
	for good, failed := 0, false; good < looks && !failed; {
		time.Sleep(1013*ms + 7)
		w.do(func() {
			good++
			if what := missing(); what != "" {
				if good = 0; w.now() > limit {
					w.fail("after %s of calm, %s", calmLimit, what)
				}
			}
			failed = w.verdict != ""
		})
	}
}

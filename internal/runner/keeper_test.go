package runner

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/state"
)

// disk is a store whose commits take a second each, and can fail.
type disk struct {
	state.Volatile
	mutex   sync.Mutex
	failure error
}

func (d *disk) Commit(changes state.Records) error {
	time.Sleep(time.Second)
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.failure != nil {
		return d.failure
	}
	return d.Volatile.Commit(changes)
}

func (d *disk) fail(err error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.failure = err
}

// afterCrash returns what a new node would find now.
func (d *disk) afterCrash() state.Store {
	records, _ := d.Load()
	found := &state.Volatile{}
	_ = found.Commit(records)
	return found
}

func (d *disk) holds(kind string) (count int) {
	records, _ := d.Load()
	for key := range records {
		if strings.HasPrefix(key, kind+"/") {
			count++
		}
	}
	return count
}

// bubble lets the commits that are under way end with the test.
func bubble(t *testing.T, test func(*testing.T)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		t.Cleanup(func() { time.Sleep(time.Minute) })
		test(t)
	})
}

func pass(seconds float64) { time.Sleep(time.Duration(seconds * float64(time.Second))) }

const cook = `
percepts:
  order: {fields: [dish]}
memory:
  cooked: {fields: [count]}
  tried: {key: [dish]}
assumptions:
  ring: {fields: [number]}
facts: [cooked(0), tried(0)]
actions:
  heat(R): {uses: stove}
  cool(R): {uses: stove}
  stir(D): {uses: arm, replace: true}
  park(D): {uses: arm}
goals:
  meal(D):
    plans:
      - name: hot
        steps:
          - assume: ring(7)
          - remember: cooked(N + 1)
            given: cooked(N)
          - forget: tried(_)
          - log: meal
          - do: heat(7)
          - achieve: mix(D)
        finally:
          - find: ring(R), cooked(C), T = count(tried(_))
          - do: cool([R, C, T])
  mix(D):
    plans:
      - when: E = D * 10
        steps: [do: stir(D)]
        on_abort:
          - do: park(E)
          - find: ring(R)
          - do: park(R)
desires:
  - {goal: meal(D), when: order(D)}
mqtt:
  percepts:
    - {topic: order, when: msg > 0, believe: order(msg)}
  actions:
    heat(R): {start: {topic: cmd, payload: "heat${R}"}}
    cool(R): {start: {topic: cmd, payload: "cool${R}"}}
    park(D):
      start: {topic: cmd, payload: "park${D}"}
      result: {topic: parked, succeeded: msg == 1}
    stir(D):
      start: {topic: cmd, payload: "stir${D}"}
      cancel: {topic: cmd, payload: "stop${D}"}
      result: {topic: stirred, succeeded: msg == 1, stopped: msg == 0}
`

const cooled = `"cool[7, 1, 0]"`

func stirring(t *testing.T, d *disk) *harness {
	t.Helper()
	h := begin(t, cook, Options{State: d})
	h.links[0].up()
	h.links[0].say("order", 2)
	pass(10)
	h.sent("heat7 stir2")
	return h
}

func TestAStartWaitsForTheDiskAndACancelDoesNot(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		h := begin(t, cook, Options{State: d})
		h.links[0].up()
		pass(5)
		h.links[0].say("order", 2)
		pass(0.9)
		h.sent("")
		pass(0.2)
		h.sent("heat7")
		if calls, debts := d.holds("call"), d.holds("cleanup"); calls != 1 || debts != 1 {
			t.Fatalf("at the start, the disk has %d calls and %d accounts", calls, debts)
		}
		pass(5)
		h.sent("stir2")
		h.links[0].say("order", 0)
		h.sent("stop2")
	})
}

func TestAStartThatIsCancelledWhileItWaitsIsNeverSent(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		h := begin(t, cook, Options{State: d})
		h.links[0].up()
		h.links[0].say("order", 2)
		pass(0.5)
		h.links[0].say("order", 0)
		pass(10)
		h.sent(cooled)
		if left := d.holds("call") + d.holds("cleanup"); left != 0 {
			t.Fatalf("%d records are left", left)
		}
	})
}

func TestCancellingAWaitingReplacementCancelsWhatRuns(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := begin(t, follower, Options{State: &disk{}})
		l := h.links[0]
		l.up()
		l.say("target", 1)
		pass(5)
		h.sent("go1")
		for _, x := range []int64{2, 3, 0, 4} {
			l.say("target", x)
			synctest.Wait()
		}
		pass(5)
		h.sent("stop1")
		l.say("done", 0)
		pass(5)
		h.sent("go4")
	})
}

// restoredEachCycle holds the commands of a core that is saved and restored to those of the node's.
func restoredEachCycle(t *testing.T, h **harness) stepFunc {
	return func(core *bdi.Core, in *cycle.Input) (*cycle.Output, error) {
		saved, _ := core.Checkpoint(nil)
		twin, err := bdi.Restore((*h).options.Agent, bdi.Options{}, saved)
		if err != nil {
			t.Error(err)
			return core.Step(in)
		}
		want, _ := twin.Step(in)
		got, err := core.Step(in)
		if len(got.Commands) != len(want.Commands) || len(got.Commands) > 0 && !got.Commands[0].Equal(want.Commands[0]) {
			t.Errorf("a restored core gives %v, and not %v", want.Commands, got.Commands)
		}
		return got, err
	}
}

func TestRecoveryCancelsThenCleansUpFromWithinThenGoesOn(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		stirring(t, d)
		var h *harness
		h = begin(t, cook, Options{State: d.afterCrash(), step: restoredEachCycle(t, &h)})
		l := h.links[0]
		l.up()
		l.say("order", 3)
		h.sent("stop2")
		l.say("stirred", 0)
		h.sent("park20")
		l.say("parked", 1)
		h.sent("park7")
		l.say("parked", 1)
		h.sent(cooled + " heat7 stir3")
	})
}

func TestACrashDuringRecoveryGoesOnFromTheStepThatRan(t *testing.T) {
	bubble(t, func(t *testing.T) {
		first, second := &disk{}, &disk{}
		stirring(t, first)
		records, _ := first.Load()
		_ = second.Volatile.Commit(records)
		h := begin(t, cook, Options{State: second})
		h.links[0].up()
		h.links[0].say("stirred", 0)
		pass(3)
		h.links[0].say("parked", 1)
		pass(3)
		h.sent("stop2 park20 park7")

		h = begin(t, cook, Options{State: second.afterCrash()})
		h.links[0].up()
		h.sent("park7")
		h.links[0].say("parked", 1)
		h.sent(cooled)
	})
}

func TestRecoveryAfterTheFilesHaveChanged(t *testing.T) {
	for name, c := range map[string]struct {
		edits        []string
		sent, logged string
	}{
		"a plan is put in front": {
			[]string{"      - when: E =", "      - {when: D > 5, steps: [], on_abort: [do: park(0)]}\n      - when: E ="}, "stop2 park20", "cancelling stir(2)",
		},
		"a goal is renamed": {
			[]string{"mix(", "blend("}, "stop2 " + cooled,
			"error in mix(2): cannot run the cleanup that is owed, as the agent no longer has that goal: do park; find; do park",
		},
		"a plan is renamed":     {[]string{"name: hot", "name: warm", "mix(", "blend("}, "stop2", `no longer has a plan named "hot": find; do cool`},
		"the cancel is another": {[]string{`"stop${D}"`, `"halt${D}"`}, "stop2 park20", "cancelling stir(2)"},
		"the action is gone":    {[]string{"stir(", "whisk("}, "stop2 park20", "cancelling stir(2)"},
		"a memory has new keys": {
			[]string{"cooked: {fields:", "cooked: {key:", "mix(", "blend("}, `stop2 "cool[7, 0, 0]"`,
			"keeping 1 fact of cooked aside, such as cooked(1), as its declaration has changed (a.yaml:5)",
		},
	} {
		t.Run(name, func(t *testing.T) {
			bubble(t, func(t *testing.T) {
				d := &disk{}
				stirring(t, d)
				h := begin(t, strings.NewReplacer(c.edits...).Replace(cook), Options{State: d.afterCrash()})
				h.links[0].up()
				pass(3) // the cancel gets no answer
				h.sent(c.sent)
				h.logged(c.logged)
			})
		})
	}
}

func TestAHaltLeavesItsDebtsToTheNextRun(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		h := stirring(t, d)
		h.Halt()
		h.endsWith("halted")
		pass(5)
		h = begin(t, cook, Options{State: d.afterCrash()})
		h.links[0].up()
		pass(3)
		h.sent("stop2 park20")
	})
}

func TestADiskThatFailsLetsOnlyCleanupStart(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		h := begin(t, cook, Options{State: d})
		h.links[0].up()
		pass(5)
		d.fail(errors.New("no space left"))
		h.links[0].say("order", 2)
		h.endsWith("cannot save the state: no space left")
		h.sent(cooled + " closed")
	})
}

type deadDisk struct{ state.Volatile }

func (*deadDisk) Commit(state.Records) error {
	time.Sleep(diskPatience + time.Second)
	return nil
}

func TestADiskThatDoesNotAnswerCountsAsFailed(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := begin(t, cook, Options{State: &deadDisk{}})
		h.links[0].up()
		h.links[0].say("order", 2)
		h.endsWith("has not answered for 30s")
		h.sent(cooled + " closed")
	})
}

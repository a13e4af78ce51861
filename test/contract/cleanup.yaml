# on_abort and finally.
percepts:
  run: {key: [goal]}
  ok: {}
  stop: {}
  done: {}
  p: {key: [x]}
assumptions:
  slot: {fields: [x]}
actions:
  work: {}
  other: {}
  undo: {}
  close: {}
  next: {}
  guarded: {allowed: not stop}
  measure: {returns: [x]}
  say(X): {}
goals:
  both:
    plans:
      - {when: ok, steps: [do: work], on_abort: [do: undo], finally: [do: close]}
      - steps: [do: other]
  calls_both:
    plans: [steps: [achieve: both, do: next]]
  branch(X):
    plans: [{steps: [wait: false], on_abort: [do: say(X)]}]
  branches:
    plans:
      - steps: [parallel: [achieve: branch(1), achieve: branch(2)]]
        finally: [do: close]
  races:
    plans: [steps: [race: [achieve: branch(1), wait: done], do: next]]
  times_out:
    plans: [steps: [{achieve: branch(1), timeout: 1s, optional: true}, do: next]]
  sees(G):
    plans:
      - when: p(W)
        steps: [assume: slot(3), do: work]
        on_abort:
          - find: slot(A)
          - do: say([G, W, A])
  calls_sees:
    plans: [steps: [achieve: sees(1)]]
  unwatched:
    plans: [{steps: [], finally: [find: p(X), do: say(X), do: close]}]
  watcher:
    plans: [steps: [find: p(X), do: say(X)]]
  subgoal_watches:
    plans: [{steps: [], finally: [achieve: watcher, do: close]}]
  goes_on:
    plans:
      - steps: []
        finally: [{do: measure, into: X}, do: say(X), do: close]
  calls_goes_on:
    plans: [steps: [achieve: goes_on, do: next], steps: [do: other]]
  short:
    plans: [{steps: [do: work], on_abort: [do: undo, do: other], finally: [do: close], cleanup_timeout: 3s}]
  paused:
    plans: [{steps: [do: work], finally: [do: guarded], cleanup_timeout: 3s}]
  guarded_goal:
    plans: [steps: [do: guarded]]
  paused_below:
    plans: [{steps: [do: work], finally: [achieve: guarded_goal], cleanup_timeout: 3s}]
  finishing:
    achieved: done
    plans: [{when: ok, steps: [do: work], on_abort: [do: undo, do: close]}, steps: [do: other]]
  calls_finishing:
    plans: [steps: [achieve: finishing, do: next]]
  nested:
    plans: [{steps: [achieve: both], finally: [do: next]}]
desires:
  - {goal: calls_both, when: run(calls_both)}
  - {goal: both, when: run(both)}
  - {goal: nested, when: run(nested)}
  - {goal: calls_finishing, when: run(calls_finishing)}
  - {goal: branches, when: run(branches)}
  - {goal: races, when: run(races)}
  - {goal: times_out, when: run(times_out)}
  - {goal: calls_sees, when: run(calls_sees)}
  - {goal: unwatched, when: run(unwatched)}
  - {goal: subgoal_watches, when: run(subgoal_watches)}
  - {goal: calls_goes_on, when: run(calls_goes_on)}
  - {goal: short, when: run(short)}
  - {goal: paused, when: run(paused)}
  - {goal: paused_below, when: run(paused_below)}
tests:
  - name: success runs finally alone, and the next step waits for it
    script:
      - add: ok, run(calls_both)
      - {succeed: work, expect: start close}
      - {succeed: close, expect: start next}
  - name: failure runs on_abort, then finally, then the next plan
    script:
      - add: ok, run(both)
      - {fail: work, expect: start undo}
      - {succeed: undo, expect: start close}
      - {succeed: close, expect: start other}
  - name: after a drop the choice is made from what is true when cleanup ends
    policy: [recheck, dhj, fhj]
    script:
      - add: ok, run(both)
      - {remove: ok, expect: "cancel work, start undo"}
      - {add: ok, expect: []}
      - succeed: undo
      - {succeed: close, expect: start work}
  - name: neither withdrawal nor shutdown interrupts cleanup, and nothing follows it
    script:
      - add: ok, run(both)
      - fail: work
      - {remove: run(both), expect: []}
      - {shutdown: true, expect: []}
      - {succeed: undo, expect: start close}
      - {succeed: close, add: run(both), pass: 1m, expect: []}
  - name: an outer plan waits for inner cleanup that had already begun
    script:
      - add: ok, run(nested)
      - succeed: work
      - {shutdown: true, expect: []}
      - {succeed: close, expect: start next}
  - name: achieved does not interrupt cleanup
    script:
      - add: ok, run(calls_finishing)
      - remove: ok
      - {add: done, expect: []}
      - {succeed: undo, expect: start close}
      - {succeed: close, expect: start next}
  - name: branches clean up side by side, before the plan above
    script:
      - add: run(branches)
      - {shutdown: true, expect: "start say(1), start say(2)"}
      - {succeed: say(2), expect: []}
      - {succeed: say(1), expect: start close}
  - name: a race waits for the cleanup of its losers
    script:
      - add: run(races)
      - {add: done, expect: start say(1)}
      - {succeed: say(1), expect: start next}
  - name: a step that times out waits for the cleanup of its subgoal
    script:
      - {add: run(times_out), pass: 1s, expect: start say(1)}
      - {succeed: say(1), expect: start next}
  - name: cleanup sees the variables of the goal and when, and the plan's own beliefs
    script:
      - add: p(2), run(calls_sees)
      - {remove: p(2), expect: "cancel work, start say([1, 2, 3])"}
  - name: a variable that only cleanup uses is used
    script:
      - add: p(2), p(5), run(calls_sees)
      - {remove: p(2), expect: "cancel work, start say([1, 2, 3])"}
  - name: the reads of cleanup are not watched
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(unwatched)
      - {remove: p(1), expect: []}
      - {succeed: say(1), expect: start close}
  - name: a subgoal in cleanup watches its own reads
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(subgoal_watches)
      - {remove: p(1), expect: "cancel say(1), start say(2)"}
  - name: a subgoal that fails in cleanup does not stop the rest
    script:
      - {add: run(subgoal_watches), expect: start close}
  - name: a step that needs a failed step's result is passed over, and the goal still succeeds
    script:
      - add: run(calls_goes_on)
      - {fail: measure, expect: start close}
      - {succeed: close, expect: start next}
  - name: on_abort and finally each get the whole cleanup_timeout
    script:
      - add: run(short)
      - {remove: run(short), pass: 2999ms, expect: "cancel work, start undo"}
      - {pass: 1ms, expect: "cancel undo, start close"}
      - {pass: 2999ms, expect: []}
      - {pass: 1ms, expect: cancel close}
  - name: the cleanup clock stands still during a pause, and then goes on from where it was
    script:
      - add: run(paused)
      - {succeed: work, pass: 2s, expect: start guarded}
      - {add: stop, pass: 1h, expect: cancel guarded}
      - {remove: stop, pass: 999ms, expect: start guarded}
      - {pass: 1ms, expect: cancel guarded}
  - name: the clock stands still for an action of a subgoal too
    script:
      - add: stop, run(paused_below)
      - {succeed: work, pass: 1h, expect: []}
      - {remove: stop, expect: start guarded}
  - name: after shutdown the clock runs even during a pause
    script:
      - add: stop, run(paused)
      - {succeed: work, pass: 1h}
      - {shutdown: true, pass: 3s, expect: []}
      - {remove: stop, expect: []}
  - name: after shutdown a pause that ends in time still lets cleanup act
    script:
      - add: stop, run(paused)
      - {shutdown: true, pass: 2s, expect: cancel work}
      - {remove: stop, expect: start guarded}

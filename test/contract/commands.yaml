# The order of commands, and calls that are taken over or replaced.
percepts:
  run: {key: [goal]}
  ok: {}
  stop: {}
  target: {fields: [x]}
actions:
  a: {}
  b: {}
  c: {}
  drive(X): {uses: base, timeout: 10s}
  look: {returns: [x]}
  steer(X): {uses: base, replace: true, allowed: not stop}
  say(X): {}
goals:
  staggered:
    plans: [steps: [parallel: [[sleep: 1s, do: a], do: b]]]
  queued:
    plans: [steps: [parallel: [do: drive(2), do: drive(1)]]]
  swaps:
    plans: [{when: ok, steps: [do: drive(1), do: a]}, steps: [do: drive(1), do: b]]
  swaps_results:
    plans: [{when: ok, steps: [{do: look, into: X}, do: say(X)]}, steps: [do: look]]
  retries:
    plans: [steps: [{do: drive(1), retry: 1}]]
  swaps_slowly:
    plans: [{when: ok, steps: [do: drive(1)], on_abort: [do: c]}, steps: [do: drive(1)]]
  twice:
    plans: [steps: [do: a, do: a]]
  follows:
    plans: [{when: target(X), steps: [do: steer(X), do: a]}, steps: [do: drive(0)]]
  follows_slowly:
    plans: [{when: target(X), steps: [do: steer(X)], on_abort: [do: c]}]
  drives:
    plans: [{when: target(X), steps: [do: drive(X)]}]
  ends:
    plans: [{when: ok, steps: [steps: [{if: true, then: [do: a]}]], on_abort: [do: b], finally: [do: c]}]
desires:
  - {goal: staggered, when: run(staggered)}
  - {goal: queued, when: run(queued)}
  - {goal: swaps, when: run(swaps)}
  - {goal: swaps_results, when: run(swaps_results)}
  - {goal: retries, when: run(retries)}
  - {goal: swaps_slowly, when: run(swaps_slowly)}
  - {goal: twice, when: run(twice)}
  - {goal: follows, when: run(follows)}
  - {goal: drives, when: run(drives)}
  - {goal: follows_slowly, when: run(follows_slowly)}
  - {goal: ends, when: run(ends)}
tests:
  - name: cancels go oldest first, not in written order
    script:
      - {add: run(staggered), pass: 1s, expect: "start b, start a"}
      - {remove: run(staggered), expect: "cancel b, cancel a"}
  - name: actions that need one resource start in the order asked for
    script:
      - {add: run(queued), expect: start drive(2)}
      - {succeed: drive(2), expect: start drive(1)}
  - name: a call that is taken over completes the new step
    script:
      - add: ok, run(swaps)
      - {remove: ok, expect: []}
      - {succeed: drive(1), expect: start b}
  - name: a call that is taken over keeps its deadline
    script:
      - {add: "ok, run(swaps)", pass: 6s}
      - {remove: ok, pass: 3999ms, expect: []}
      - {pass: 1ms, expect: cancel drive(1)}
  - name: a call with results is not taken over
    script:
      - add: ok, run(swaps_results)
      - {remove: ok, expect: "cancel look, start look"}
  - name: a call that timed out is not taken over
    script:
      - add: run(retries)
      - {pass: 10s, expect: "cancel drive(1), start drive(1)"}
  - name: a call that has just failed is not taken over
    script:
      - add: ok, run(swaps)
      - {remove: ok, fail: drive(1), expect: start drive(1)}
  - name: a call is taken over only within one cycle
    script:
      - add: ok, run(swaps_slowly)
      - {remove: ok, expect: "cancel drive(1), start c"}
      - {succeed: c, expect: start drive(1)}
  - name: another intention may take a call over
    script:
      - add: ok, run(swaps)
      - {remove: run(swaps), add: run(retries), expect: []}
      - {fail: drive(1), expect: start drive(1)}
  - name: a call that succeeded is not taken over
    script:
      - add: run(twice)
      - {succeed: a, expect: start a}
  - name: a replacing call needs no cancel and no stop
    confirm_stops: false
    script:
      - add: target(1), run(follows)
      - {add: target(2), expect: start steer(2)}
      - {add: target(3), expect: start steer(3)}
      - {succeed: steer(3), expect: start a}
  - name: without replace the new call waits for the stop
    confirm_stops: false
    script:
      - add: target(1), run(drives)
      - {add: target(2), expect: cancel drive(1)}
      - {add: target(3), expect: []}
      - {stopped: drive(1), expect: start drive(3)}
  - name: another action does not replace a call
    script:
      - add: target(1), run(follows)
      - {remove: target(_), expect: "cancel steer(1), start drive(0)"}
  - name: a step that is held back does not replace a call
    script:
      - add: target(1), run(follows)
      - {add: "target(2), stop", expect: cancel steer(1)}
  - name: a step that waits for cleanup does not replace a call
    script:
      - add: target(1), run(follows_slowly)
      - {add: target(2), expect: "cancel steer(1), start c"}
      - {succeed: c, expect: start steer(2)}
  - name: the late success of a call that was given up completes nothing
    confirm_stops: false
    script:
      - add: target(1), run(follows)
      - {remove: target(_), expect: cancel steer(1)}
      - {succeed: steer(1), expect: start drive(0)}
  - name: a success completes all that it was the last of, before any drop
    policy: [recheck, dhj]
    script:
      - add: ok, run(ends)
      - {succeed: a, remove: "ok, run(ends)", expect: start c}

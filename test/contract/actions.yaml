# The keys of an action.
percepts:
  run: {key: [goal]}
  stop: {}
  barred: {key: [x]}
  ok: {}
  done: {}
actions:
  left: {uses: left_arm}
  right: {uses: right_arm}
  both: {uses: [left_arm, right_arm]}
  slow_stop: {uses: left_arm, stop_timeout: 5s}
  endless_stop: {uses: left_arm, stop_timeout: never}
  timed: {timeout: 5s, allowed: not stop}
  measure: {returns: [x, y]}
  enter(X): {allowed: not barred(X)}
  cut: {allowed: not stop, restart: false}
  stamp: {atomic: true, timeout: 5s, allowed: not stop}
  next: {}
  say(X): {}
goals:
  arms:
    plans: [steps: [parallel: [do: left, do: right, do: both]]]
  stops_slowly:
    plans: [steps: [{do: slow_stop, timeout: 1s, optional: true}, do: left]]
  never_stops:
    plans: [steps: [{do: endless_stop, timeout: 1s, optional: true}, do: left]]
  times_out:
    plans:
      - steps: [do: timed, do: next]
      - &tell
        when: failure(What, Why)
        steps:
          - do: say([What, Why])
  measures:
    plans:
      - steps:
          - {do: measure, into: [X, Y]}
          - do: say(X - Y)
  enters:
    plans: [steps: [parallel: [do: enter(1), do: enter(2)]]]
  cuts:
    plans: [steps: [do: cut, do: next], *tell]
  cuts_again:
    plans: [steps: [{do: cut, retry: 1}], *tell]
  held_too_long:
    plans: [steps: [{do: timed, timeout: 2s}], steps: [do: next]]
  stamps:
    plans: [{when: ok, steps: [do: stamp, do: next]}, steps: [do: say(other)]]
  stamps_to_achieve:
    achieved: done
    plans: [{steps: [do: stamp], finally: [do: next]}]
  stamps_in_time:
    plans: [steps: [steps: [do: stamp, do: next], do: next], *tell]
  stamps_in_race:
    plans: [steps: [race: [do: stamp, wait: done], do: next]]
  stamps_under_timeout:
    plans: [steps: [{steps: [do: stamp, do: next], timeout: 1s}], steps: [do: say(late)]]
desires:
  - {goal: arms, when: run(arms)}
  - {goal: stops_slowly, when: run(stops_slowly)}
  - {goal: never_stops, when: run(never_stops)}
  - {goal: times_out, when: run(times_out)}
  - {goal: held_too_long, when: run(held_too_long)}
  - {goal: measures, when: run(measures)}
  - {goal: enters, when: run(enters)}
  - {goal: cuts, when: run(cuts)}
  - {goal: cuts_again, when: run(cuts_again)}
  - {goal: stamps, when: run(stamps)}
  - {goal: stamps_in_time, when: run(stamps_in_time)}
  - {goal: stamps_to_achieve, when: run(stamps_to_achieve)}
  - {goal: stamps_in_race, when: run(stamps_in_race)}
  - {goal: stamps_under_timeout, when: run(stamps_under_timeout)}
tests:
  - name: an action needs all of its resources
    script:
      - {add: run(arms), expect: "start left, start right"}
      - {succeed: left, expect: []}
      - {succeed: right, expect: start both}
  - name: a cancelled action keeps its resources for its stop_timeout
    confirm_stops: false
    script:
      - {add: run(stops_slowly), pass: 1s, expect: "start slow_stop, cancel slow_stop"}
      - {pass: 4999ms, expect: []}
      - {pass: 1ms, expect: start left}
  - name: with stop_timeout never only an outcome frees them, and any outcome will do
    confirm_stops: false
    script:
      - {add: run(never_stops), pass: 24h, expect: "start endless_stop, cancel endless_stop"}
      - {fail: endless_stop, expect: start left}
  - name: an action that runs too long is cancelled and fails with timeout
    script:
      - {add: run(times_out), pass: 4999ms, expect: start timed}
      - {pass: 1ms, expect: "cancel timed, start say([timed, timeout])"}
  - name: an action's timeout runs from each start
    script:
      - {add: run(times_out), pass: 4s}
      - {add: stop, pass: 1m, expect: cancel timed}
      - {remove: stop, pass: 4999ms, expect: start timed}
      - {pass: 1ms, expect: "cancel timed, start say([timed, timeout])"}
  - name: an action's timeout does not run while its start is held back
    script:
      - {add: "stop, run(times_out)", pass: 1m, expect: []}
      - {remove: stop, expect: start timed}
  - name: a step's timeout runs while its start is held back
    script:
      - {add: "stop, run(held_too_long)", pass: 2s, expect: start next}
  - name: into binds the results in order
    script:
      - add: run(measures)
      - {succeed: measure, values: [7, 2], expect: start say(5)}
  - name: allowed sees the arguments
    policy: [recheck, dhj, fhj, none]
    script:
      - {add: "barred(1), run(enters)", expect: start enter(2)}
      - {add: barred(2), remove: barred(1), expect: "cancel enter(2), start enter(1)"}
  - name: an interrupted action starts again only when it has stopped
    confirm_stops: false
    script:
      - add: run(times_out)
      - {add: stop, expect: cancel timed}
      - {remove: stop, expect: []}
      - {stopped: timed, expect: start timed}
  - name: an interrupted action that reports failure is started again too
    confirm_stops: false
    script:
      - add: run(times_out)
      - add: stop
      - {fail: timed, expect: []}
      - {remove: stop, expect: start timed}
  - name: a cancelled call that succeeds all the same completes its step
    confirm_stops: false
    script:
      - add: run(times_out)
      - add: stop
      - {succeed: timed, expect: start next}
  - name: a success that comes with the interlock needs no cancel
    script:
      - add: run(times_out)
      - {add: stop, succeed: timed, expect: start next}
  - name: without restart the step fails as interrupted, once the call has stopped
    confirm_stops: false
    script:
      - add: run(cuts)
      - {add: stop, expect: cancel cut}
      - {stopped: cut, expect: "start say([cut, interrupted])"}
  - name: without restart a call that never confirms its stop is interrupted too
    confirm_stops: false
    script:
      - add: run(cuts)
      - {add: stop, pass: 2s, expect: "cancel cut, start say([cut, interrupted])"}
  - name: without restart a cancelled call may still succeed
    confirm_stops: false
    script:
      - add: run(cuts)
      - add: stop
      - {succeed: cut, expect: start next}
  - name: without restart a start that was only held back goes ahead
    script:
      - {add: "stop, run(cuts)", expect: []}
      - {remove: stop, expect: start cut}
  - name: retry starts an interrupted call again
    script:
      - add: run(cuts_again)
      - {add: stop, expect: cancel cut}
      - {remove: stop, expect: start cut}
      - {add: stop, expect: "cancel cut, start say([cut, interrupted])"}
  - name: a drop waits for an atomic action, and comes before the next step
    policy: [recheck, dhj, fhj]
    script:
      - add: ok, run(stamps)
      - {remove: ok, expect: []}
      - {succeed: stamp, expect: start say(other)}
  - name: an atomic action that has not been sent protects nothing
    script:
      - add: ok, stop, run(stamps)
      - {remove: ok, expect: start say(other)}
  - name: allowed cancels even an atomic action
    script:
      - add: ok, run(stamps)
      - {add: stop, expect: cancel stamp}
      - {remove: stop, expect: start stamp}
  - name: an atomic action ends at its own timeout
    script:
      - add: run(stamps_in_time)
      - {pass: 5s, expect: "cancel stamp, start say([stamp, timeout])"}
  - name: achieved waits for an atomic action
    script:
      - add: run(stamps_to_achieve)
      - {add: done, expect: []}
      - {succeed: stamp, expect: start next}
  - name: shutdown waits for an atomic action
    script:
      - add: run(stamps_to_achieve)
      - {shutdown: true, expect: []}
      - {succeed: stamp, expect: start next}
  - name: a race waits for an atomic action
    script:
      - add: run(stamps_in_race)
      - {add: done, expect: []}
      - {succeed: stamp, expect: start next}
  - name: a timeout above waits for an atomic action
    script:
      - {add: run(stamps_under_timeout), pass: 3s, expect: start stamp}
      - {succeed: stamp, expect: start say(late)}

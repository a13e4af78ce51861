# What happens when a plan's own steps change what is being watched.
percepts:
  run: {key: [goal]}
  p: {key: [x]}
memory:
  taken: {key: [x]}
  paused: {}
  urgent: {}
  finished: {}
assumptions:
  slot: {fields: [x]}
  mark: {key: [x]}
actions:
  first: {uses: arm}
  second: {}
  rescue: {uses: arm}
  guarded: {allowed: not paused}
  say(X): {}
goals:
  counts_up:
    plans:
      - steps:
          - assume: slot(0)
          - repeat: [{assume: slot(N + 1), given: slot(N)}]
            until: slot(3)
          - find: slot(M)
          - do: say(M)
  loses_while:
    plans:
      - steps: [do: first, assume: slot(1), {steps: [do: second, forget: slot(_), do: say(late)], while: slot(1)}]
  drops_itself:
    plans:
      - {drop_if: finished, steps: [do: first, remember: finished, do: say(late)]}
      - steps: [do: second]
  falsifies:
    plans: [steps: [find: "p(X), not taken(X)", do: say(X), remember: taken(X), do: second]]
  completes:
    achieved: finished
    plans: [{steps: [remember: finished, do: say(late)], finally: [do: second]}]
  last_write:
    plans: [{when: not finished, steps: [remember: finished], on_abort: [do: say(aborted)], finally: [do: second]}]
  raises_alarm:
    plans: [steps: [remember: urgent, do: first]]
  help:
    plans: [steps: [do: rescue]]
  pauses:
    plans: [steps: [parallel: [do: guarded, remember: paused, do: second]]]
  read_slot:
    returns: [Y]
    plans: [steps: [find: "slot(X), p(X), Y = X * 10"]]
  revises_after_into:
    plans: [steps: [assume: slot(1), {achieve: read_slot, into: V}, do: first, assume: slot(2), do: say(V)]]
  descend:
    plans:
      - when: slot(N), N < 3
        steps: [assume: slot(N + 1), achieve: descend]
      - when: slot(N)
        steps: [do: say(N)]
  descends:
    plans: [steps: [assume: slot(0), achieve: descend]]
  slot_is(X):
    achieved: slot(X)
    plans: [steps: [do: second]]
  achieved_by_caller:
    plans: [steps: [parallel: [achieve: slot_is(1), [do: first, assume: slot(1)]], do: say(done)]]
  waits_for_neighbour:
    plans: [steps: [parallel: [[wait: slot(X), do: say(X)], [do: first, assume: slot(4), do: second, assume: slot(5)]]]]
  assuming_parallel:
    plans:
      - steps:
          - parallel: [[do: first, do: second], {assume: mark(X), given: p(X)}]
          - find: L = [Y for mark(Y)]
          - do: say(L)
  assuming_race:
    plans: [steps: [race: [[find: p(1), wait: false], [do: first, assume: slot(1)]], do: second]]
  assuming_repeat:
    plans:
      - steps:
          - repeat: [wait: "p(X), not mark(X)", assume: mark(X)]
            until: count(mark(_)) == 2
          - find: L = [Y for mark(Y)]
          - do: say(L)
  own_absence:
    plans: [steps: [find: "p(X), not mark(X)", assume: mark(X), do: say(X)]]
  own_aggregate:
    plans: [steps: [assume: mark(1), find: "N = count(mark(X), p(X))", assume: mark(2), do: say(N)]]
  undone_before_cleanup:
    plans:
      - steps: [assume: slot(0), find: p(X), assume: slot(X), achieve: tells_slot]
  tells_slot:
    plans: [{steps: [do: first], on_abort: [find: slot(X), do: say(X)]}]
  rule_until:
    plans:
      - rules: [{believe: enough, when: "slot(N), p(M), N >= M"}]
        steps:
          - assume: slot(0)
          - repeat: [do: second, {assume: slot(N + 1), given: slot(N)}]
            until: enough
          - do: first
desires:
  - {goal: help, when: urgent, priority: 1}
  - {goal: counts_up, when: run(counts_up)}
  - {goal: rule_until, when: run(rule_until)}
  - {goal: loses_while, when: run(loses_while)}
  - {goal: drops_itself, when: run(drops_itself)}
  - {goal: falsifies, when: run(falsifies)}
  - {goal: completes, when: run(completes)}
  - {goal: last_write, when: run(last_write)}
  - {goal: raises_alarm, when: run(raises_alarm)}
  - {goal: pauses, when: run(pauses)}
  - {goal: revises_after_into, when: run(revises_after_into)}
  - {goal: descends, when: run(descends)}
  - {goal: achieved_by_caller, when: run(achieved_by_caller)}
  - {goal: waits_for_neighbour, when: run(waits_for_neighbour)}
  - {goal: assuming_parallel, when: run(assuming_parallel)}
  - {goal: assuming_race, when: run(assuming_race)}
  - {goal: assuming_repeat, when: run(assuming_repeat)}
  - {goal: own_absence, when: run(own_absence)}
  - {goal: own_aggregate, when: run(own_aggregate)}
  - {goal: undone_before_cleanup, when: run(undone_before_cleanup)}
tests:
  - name: until sees own assumptions as they are now
    policy: [recheck, dhj, fhj, none]
    script:
      - {add: run(counts_up), expect: start say(3)}
  - name: until sees own entailments as they are now
    policy: [recheck, dhj, fhj, none]
    script:
      - add: p(5), run(rule_until)
      - {succeed: second, expect: start second}
      - {add: p(1), expect: "cancel second, start first"}
      - {remove: p(_), expect: []}
  - name: while sees own assumptions as they are now
    policy: [recheck, dhj, fhj, none]
    script:
      - add: run(loses_while)
      - succeed: first
      - {succeed: second, expect: start first}
  - name: drop_if is looked at between any two steps
    policy: [recheck, dhj, fhj, none]
    script:
      - add: run(drops_itself)
      - {succeed: first, expect: start second}
  - name: a remember that falsifies an own read loses it
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(falsifies)
      - {succeed: say(1), expect: start say(2)}
  - name: the step after the one that achieves the goal does not run
    script:
      - {add: run(completes), expect: start second}
  - name: a last step that falsifies when still completes its plan
    policy: [recheck, dhj]
    script:
      - {add: run(last_write), expect: start second}
  - name: desires are ranked between any two steps
    script:
      - {add: run(raises_alarm), expect: start rescue}
  - name: an interlock that closes later in the cycle still holds the start back
    script:
      - {add: run(pauses), expect: start second}
  - name: what into brings counts the caller's assumptions as they were
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(revises_after_into)
      - {succeed: first, expect: start say(10)}
      - {remove: p(2), expect: []}
      - {remove: p(1), expect: cancel say(10)}
  - name: a when reads the outer facts that its plan then hides
    policy: [recheck, dhj]
    script:
      - {add: run(descends), expect: start say(3)}
  - name: achieved sees the assumptions of the plans above
    script:
      - add: run(achieved_by_caller)
      - {succeed: first, expect: "cancel second, start say(done)"}
  - name: a wait is ended by a neighbour's assumption, and keeps it as it was
    policy: [recheck, dhj]
    script:
      - add: run(waits_for_neighbour)
      - {succeed: first, expect: "start say(4), start second"}
      - {succeed: second, expect: []}
  - name: an assuming parallel goes back as one step
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(assuming_parallel)
      - succeed: first
      - {remove: p(1), expect: "cancel second, start first"}
      - succeed: first
      - {succeed: second, expect: "start say([2])"}
  - name: the reads of an assuming race stay, even those of the loser
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(assuming_race)
      - {succeed: first, expect: start second}
      - {remove: p(1), expect: cancel second}
  - name: the reads of every round of an assuming repeat stay
    policy: [recheck, dhj]
    script:
      - add: p(1), run(assuming_repeat)
      - {add: "p(2), p(3)", expect: "start say([1, 2])"}
      - {remove: p(1), expect: "cancel say([1, 2]), start say([2, 3])"}
  - name: an own absence counts as it was when read
    policy: [recheck, dhj]
    script:
      - {add: "p(1), p(2), run(own_absence)", expect: start say(1)}
      - {remove: p(2), expect: []}
  - name: an aggregate over own and context facts follows only the context
    policy: [recheck, dhj]
    script:
      - {add: "p(1), run(own_aggregate)", expect: start say(1)}
      - {add: p(2), expect: []}
      - {remove: p(1), expect: "cancel say(1), start say(0)"}
  - name: on going back subgoals clean up before assumptions are undone
    script:
      - add: p(1), p(2), run(undone_before_cleanup)
      - {remove: p(1), expect: "cancel first, start say(1)"}

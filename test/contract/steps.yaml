# Each kind of step, and the options that any step may have.
percepts:
  run: {key: [goal]}
  ok: {}
  done: {}
  p: {key: [x]}
assumptions:
  slot: {fields: [x]}
actions:
  a: {}
  a2: {}
  b: {}
  b2: {}
  next: {}
  recover: {}
  say(X): {}
goals:
  sleeps:
    plans: [steps: [sleep: 1h30m, sleep: 250ms, sleep: 1.5, do: next]]
  waits:
    plans: [steps: [wait: p(X), do: say(X)]]
  waits_once:
    plans: [steps: [wait: once(ok), do: next]]
  stays:
    plans: [steps: [wait: false, do: next], &recover {steps: [do: recover]}]
  assumes:
    plans: [steps: [{assume: slot(X), given: p(X)}, find: X = 9, do: say(X)], *recover]
  scoped:
    plans: [steps: [steps: [find: ok, do: a], do: next]]
  branches:
    plans: [steps: [do: b, {if: p(X), then: [do: say(X)], else: [do: a]}, do: next]]
  no_else:
    plans: [steps: [{if: ok, then: [do: a]}, do: next]]
  sticky_else:
    plans: [steps: [{if: once(ok), then: [do: a], else: [do: b]}]]
  repeats:
    plans: [steps: [{repeat: [do: a, do: a2], until: done}, do: next], *recover]
  repeats_reading:
    plans: [steps: [do: b, repeat: [find: p(X), do: say(X), do: a]]]
  until_first:
    plans: [{when: not done, steps: [{repeat: [do: a], until: done}], on_abort: [do: recover], finally: [do: next]}]
  together:
    plans: [steps: [parallel: [[do: a, do: a2], do: b], do: next], *recover]
  together_reading:
    plans: [steps: [parallel: [[do: a, find: p(X), do: say(X)], do: b], do: next]]
  races:
    plans: [steps: [race: [[do: a, do: a2], do: b], do: next], *recover]
  instant_race:
    plans: [steps: [race: [do: a, wait: ok], do: next]]
  timed_tries:
    plans: [steps: [{do: a, timeout: 2s, retry: 1, retry_delay: 1s}, do: next], *recover]
  retries:
    plans: [steps: [{steps: [do: a, do: a2], retry: 2}, do: next], *recover]
  retries_find:
    plans: [steps: [{find: p(X), retry: 3, retry_delay: 1s}, do: say(X)], *recover]
  each_answer:
    plans: [{when: p(X), steps: [do: say(X)]}]
  retries_goal:
    plans: [steps: [{achieve: each_answer, retry: 1}], *recover]
  optional:
    plans: [steps: [{do: a, optional: true, retry: 1}, {fail: never mind, optional: true}, do: next], *recover]
  guarded:
    plans:
      - steps: [do: b, {do: a, while: ok, retry: 1, retry_delay: 5s}, do: next]
        on_abort: [do: b2]
      - *recover
  guarded_branch:
    plans: [steps: [do: b, steps: [do: a, {do: a2, while: ok}]]]
  guarded_optional:
    plans: [steps: [do: b, {do: a, while: ok, optional: true}, do: next]]
  guarded_locally:
    plans: [steps: [{do: a, while: p(X)}]]
desires:
  - {goal: sleeps, when: run(sleeps)}
  - {goal: waits, when: run(waits)}
  - {goal: waits_once, when: run(waits_once)}
  - {goal: stays, when: run(stays)}
  - {goal: assumes, when: run(assumes)}
  - {goal: scoped, when: run(scoped)}
  - {goal: branches, when: run(branches)}
  - {goal: no_else, when: run(no_else)}
  - {goal: sticky_else, when: run(sticky_else)}
  - {goal: repeats, when: run(repeats)}
  - {goal: repeats_reading, when: run(repeats_reading)}
  - {goal: until_first, when: run(until_first)}
  - {goal: together, when: run(together)}
  - {goal: together_reading, when: run(together_reading)}
  - {goal: races, when: run(races)}
  - {goal: instant_race, when: run(instant_race)}
  - {goal: timed_tries, when: run(timed_tries)}
  - {goal: retries, when: run(retries)}
  - {goal: retries_find, when: run(retries_find)}
  - {goal: retries_goal, when: run(retries_goal)}
  - {goal: optional, when: run(optional)}
  - {goal: guarded, when: run(guarded)}
  - {goal: guarded_branch, when: run(guarded_branch)}
  - {goal: guarded_optional, when: run(guarded_optional)}
  - {goal: guarded_locally, when: run(guarded_locally)}
tests:
  - name: sleep takes every form of duration
    script:
      - {add: run(sleeps), pass: 1h30m1749ms, expect: []}
      - {pass: 1ms, expect: start next}
  - name: wait binds the answer that comes, and watches it
    policy: [recheck, dhj]
    script:
      - {add: run(waits), pass: 1h, expect: []}
      - {add: p(4), expect: start say(4)}
      - {remove: p(4), expect: cancel say(4)}
      - {add: p(5), expect: start say(5)}
  - name: wait once catches something that passes
    policy: [recheck, dhj]
    script:
      - add: run(waits_once)
      - {add: ok, expect: start next}
      - {remove: ok, expect: []}
  - name: wait false stays
    script:
      - {add: run(stays), pass: 24h, expect: []}
  - name: the variables of a given end with its step
    script:
      - {add: "p(1), run(assumes)", expect: start say(9)}
  - name: an assume whose given has no answer fails
    script:
      - {add: run(assumes), expect: start recover}
  - name: the reads of a steps branch end with it
    policy: [recheck, dhj]
    script:
      - add: ok, run(scoped)
      - succeed: a
      - {remove: ok, expect: []}
  - name: an if is evaluated again when its answer goes or one comes
    policy: [recheck, dhj]
    script:
      - add: run(branches)
      - {succeed: b, expect: start a}
      - {add: "p(1), p(2)", expect: "cancel a, start say(1)"}
      - {remove: p(1), expect: "cancel say(1), start say(2)"}
      - {remove: p(2), expect: "cancel say(2), start a"}
  - name: an if is not watched under fhj or none
    policy: [fhj, none]
    script:
      - add: p(1), run(branches)
      - {succeed: b, expect: start say(1)}
      - {remove: p(1), expect: []}
  - name: the answer of an if ends with its branch
    policy: [recheck, dhj]
    script:
      - add: p(1), run(branches)
      - succeed: b
      - {succeed: say(1), remove: p(1), expect: start next}
  - name: an if with no else and no answer is over at once
    policy: [recheck, dhj]
    script:
      - {add: run(no_else), expect: start next}
      - {add: ok, expect: []}
  - name: the else of an if that reads only inside once is not left
    policy: [recheck, dhj]
    script:
      - {add: run(sticky_else), expect: start b}
      - {add: ok, expect: []}
  - name: repeat goes round, and succeeds the moment until holds
    policy: [recheck, dhj, fhj, none]
    script:
      - add: run(repeats)
      - succeed: a
      - {succeed: a2, expect: start a}
      - {add: done, expect: "cancel a, start next"}
      - {remove: done, expect: []}
  - name: a repeat whose until holds takes no round
    script:
      - {add: "done, run(repeats)", expect: start next}
  - name: a round that fails ends the repeat
    script:
      - add: run(repeats)
      - {fail: a, expect: start recover}
  - name: a round of repeat is dropped alone, and its reads end with it
    policy: [recheck, dhj]
    script:
      - add: p(2), p(3), run(repeats_reading)
      - succeed: b
      - {remove: p(2), expect: "cancel say(2), start say(3)"}
      - {succeed: say(3), add: p(1)}
      - {succeed: a, expect: start say(1)}
      - succeed: say(1)
      - {remove: p(3), expect: []}
  - name: until is looked at before the support of the plan above
    policy: [recheck, dhj, fhj]
    script:
      - add: run(until_first)
      - {add: done, expect: "cancel a, start next"}
  - name: parallel succeeds when all its branches have
    script:
      - {add: run(together), expect: "start a, start b"}
      - {succeed: b, expect: []}
      - {succeed: a, expect: start a2}
      - {succeed: a2, expect: start next}
  - name: the first failure in a parallel stops the rest
    script:
      - add: run(together)
      - {fail: b, expect: "cancel a, start recover"}
  - name: under dhj a branch of parallel starts again alone
    policy: dhj
    script:
      - add: p(1), p(2), run(together_reading)
      - succeed: a
      - {remove: p(1), expect: "cancel say(1), start a"}
  - name: the reads of a finished branch are not watched while its neighbour runs
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(together_reading)
      - succeed: a
      - succeed: say(1)
      - {remove: p(1), expect: []}
      - {succeed: b, expect: start next}
  - name: a race succeeds with the first branch to succeed
    script:
      - add: run(races)
      - {succeed: a, expect: start a2}
      - {succeed: b, expect: "cancel a2, start next"}
  - name: a race fails with the first branch to fail
    script:
      - add: run(races)
      - {fail: b, expect: "cancel a, start recover"}
  - name: a success is taken in before a failure of the same cycle
    script:
      - add: run(races)
      - {fail: a, succeed: b, expect: start next}
  - name: an action asked for and given up within one cycle is never sent
    script:
      - {add: "ok, run(instant_race)", expect: start next}
  - name: a timeout is for each try
    script:
      - {add: run(timed_tries), pass: 2s, expect: "start a, cancel a"}
      - {pass: 999ms, expect: []}
      - {pass: 1ms, expect: start a}
      - {pass: 1999ms, expect: []}
      - {pass: 1ms, expect: "cancel a, start recover"}
  - name: a timeout ends with its step
    script:
      - add: run(timed_tries)
      - {succeed: a, pass: 1m, expect: start next}
  - name: retry gives that many more tries, each from the top
    script:
      - add: run(retries)
      - succeed: a
      - {fail: a2, expect: start a}
      - {fail: a, expect: start a}
      - {fail: a, expect: start recover}
  - name: a find is tried again after its delay, and not before
    script:
      - {add: run(retries_find), pass: 500ms}
      - {add: p(1), expect: []}
      - {pass: 500ms, expect: start say(1)}
  - name: a retry of a subgoal is a new pursuit
    script:
      - add: p(1), run(retries_goal)
      - {fail: say(1), expect: start say(1)}
      - {fail: say(1), expect: start recover}
  - name: optional ignores a failure, after the retries
    script:
      - add: run(optional)
      - {fail: a, expect: start a}
      - {fail: a, expect: start next}
  - name: a while that does not hold at the start fails the step
    script:
      - add: run(guarded)
      - {succeed: b, pass: 5s, expect: start b2}
      - {succeed: b2, expect: start recover}
  - name: losing a while drops the plan whole, and does not spend it
    policy: [recheck, dhj, fhj, none]
    script:
      - add: ok, run(guarded)
      - succeed: b
      - {remove: ok, expect: "cancel a, start b2"}
      - {succeed: b2, expect: start b}
  - name: a while is watched between tries
    script:
      - add: ok, run(guarded)
      - succeed: b
      - fail: a
      - {remove: ok, expect: start b2}
      - {succeed: b2, expect: start b}
  - name: a while ends with its step, even in the cycle of the success
    script:
      - add: ok, run(guarded)
      - succeed: b
      - {succeed: a, remove: ok, expect: start next}
  - name: losing a while drops only the enclosing branch
    policy: [recheck, dhj, fhj, none]
    script:
      - add: ok, run(guarded_branch)
      - succeed: b
      - succeed: a
      - {remove: ok, expect: "cancel a2, start a"}
  - name: optional does not soften the loss of a while
    script:
      - add: ok, run(guarded_optional)
      - succeed: b
      - {remove: ok, expect: "cancel a, start b"}
      - {succeed: b, expect: start next}
  - name: any answer keeps a while, under every policy
    policy: [recheck, dhj, fhj, none]
    script:
      - add: p(1), run(guarded_locally)
      - {remove: p(1), add: p(2), expect: []}
      - {remove: p(2), expect: cancel a}

# An atomic block against everything that could end it.
percepts:
  run: {key: [goal]}
  ok: {}
  stop: {}
  done: {}
  urgent: {}
  p: {key: [x]}
memory:
  begun: {}
actions:
  grip: {uses: arm, allowed: not stop}
  lift: {uses: arm}
  rescue: {uses: arm}
  side: {}
  next: {}
  other: {}
  say(X): {}
goals:
  plain:
    plans:
      - when: ok
        steps: [&block {atomic: [do: grip, do: lift], timeout: 10s}, do: next]
      - &other {steps: [do: other]}
  last:
    plans: [{when: ok, steps: [*block], on_abort: [do: other], finally: [do: next]}]
  reads:
    plans: [steps: [{atomic: [find: p(X), do: say(X)], timeout: 10s}, do: next]]
  idle_first:
    plans: [{when: ok, steps: [{atomic: [sleep: 5s, do: grip], timeout: 10s}]}, *other]
  writes_first:
    plans: [{when: ok, steps: [{atomic: [remember: begun, sleep: 5s], timeout: 10s}, do: next]}, *other]
  achieves:
    achieved: done
    plans: [{steps: [*block, do: other], finally: [do: next]}]
  in_race:
    plans: [steps: [race: [[*block, do: other], wait: done], do: next]]
  in_parallel:
    plans: [steps: [parallel: [[*block, do: next], do: side]], *other]
  beside:
    plans: [{when: ok, steps: [parallel: [*block, [do: side, do: next]]]}, *other]
  in_loop:
    plans: [steps: [{repeat: [*block], until: done}, do: next]]
  under_timeout:
    plans: [steps: [{steps: [*block, do: next], timeout: 1s}], *other]
  under_while:
    plans: [steps: [do: side, {steps: [*block, do: next], while: ok}]]
  goes_back:
    plans: [steps: [find: p(X), *block, do: say(X)]]
  watcher:
    plans: [steps: [find: p(X), do: say(X)]]
  with_subgoal:
    plans: [steps: [{atomic: [achieve: watcher], timeout: 10s}]]
  takes_over:
    plans:
      - {when: ok, steps: [*block, do: next]}
      - {when: not ok, steps: [do: grip]}
  help:
    plans: [steps: [do: rescue]]
desires:
  - {goal: help, when: urgent, priority: 1}
  - {goal: plain, when: run(plain)}
  - {goal: last, when: run(last)}
  - {goal: reads, when: run(reads)}
  - {goal: with_subgoal, when: run(with_subgoal)}
  - {goal: idle_first, when: run(idle_first)}
  - {goal: writes_first, when: run(writes_first)}
  - {goal: takes_over, when: run(takes_over)}
  - {goal: achieves, when: run(achieves)}
  - {goal: in_race, when: run(in_race)}
  - {goal: in_parallel, when: run(in_parallel)}
  - {goal: beside, when: run(beside)}
  - {goal: in_loop, when: run(in_loop)}
  - {goal: under_timeout, when: run(under_timeout)}
  - {goal: under_while, when: run(under_while)}
  - {goal: goes_back, when: run(goes_back)}
tests:
  - name: a lost read is looked at when the block is over
    policy: [recheck, dhj, fhj]
    script:
      - add: ok, run(plain)
      - {remove: ok, expect: []}
      - {succeed: grip, expect: start lift}
      - {succeed: lift, expect: start other}
  - name: a read that is back by then was never lost
    script:
      - add: ok, run(plain)
      - remove: ok
      - {add: ok, succeed: grip}
      - {succeed: lift, expect: start next}
  - name: a block that is the last step completes its plan
    script:
      - add: ok, run(last)
      - {remove: ok, succeed: grip}
      - {succeed: lift, expect: start next}
  - name: its own reads are never watched, during it or after
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(reads)
      - {remove: p(1), expect: []}
      - {succeed: say(1), expect: start next}
  - name: a subgoal in it watches its own reads
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(with_subgoal)
      - {remove: p(1), expect: "cancel say(1), start say(2)"}
  - name: a block that has done nothing yet can be dropped
    script:
      - add: ok, run(idle_first)
      - {remove: ok, expect: start other}
  - name: a block whose first action is held back can be dropped
    script:
      - add: ok, stop, run(plain)
      - {remove: ok, expect: start other}
  - name: changing a belief commits the block
    script:
      - add: ok, run(writes_first)
      - {remove: ok, pass: 4s, expect: []}
      - {pass: 1s, expect: start other}
  - name: taking over an action commits the block
    script:
      - {add: run(takes_over), expect: start grip}
      - {add: ok, expect: []}
      - {remove: ok, expect: []}
      - {succeed: grip, expect: start lift}
  - name: its timeout covers the whole block and fails it
    script:
      - {add: "ok, run(plain)", pass: 6s}
      - {succeed: grip, pass: 3999ms, expect: start lift}
      - {pass: 1ms, expect: "cancel lift, start other"}
  - name: a failure inside ends it
    script:
      - add: ok, run(plain)
      - {fail: grip, expect: start other}
  - name: allowed still cancels inside it
    script:
      - add: ok, run(plain)
      - {add: stop, remove: ok, expect: cancel grip}
      - {remove: stop, expect: start grip}
  - name: preemption waits for it
    policy: [recheck, dhj, fhj, none]
    script:
      - add: ok, run(plain)
      - {add: urgent, expect: []}
      - {succeed: grip, expect: start lift}
      - {succeed: lift, expect: start rescue}
  - name: a rival that has gone by the end preempts nothing
    script:
      - add: ok, run(plain)
      - add: urgent
      - {remove: urgent, succeed: grip}
      - {succeed: lift, expect: start next}
  - name: withdrawal waits for it
    script:
      - add: ok, run(plain)
      - {remove: run(plain), succeed: grip, expect: start lift}
      - {succeed: lift, expect: []}
  - name: shutdown waits for it
    script:
      - add: ok, run(plain)
      - {shutdown: true, expect: []}
      - {succeed: grip, expect: start lift}
      - {succeed: lift, expect: []}
  - name: achieved waits for it
    script:
      - add: run(achieves)
      - {add: done, succeed: grip, expect: start lift}
      - {succeed: lift, expect: start next}
  - name: achieved that has passed by the end is not seen
    script:
      - add: run(achieves)
      - add: done
      - {remove: done, succeed: grip}
      - {succeed: lift, expect: start other}
  - name: the winner of a race waits for it
    script:
      - add: run(in_race)
      - {add: done, expect: []}
      - {succeed: grip, expect: start lift}
      - {succeed: lift, expect: start next}
  - name: a failure in a parallel waits for it
    script:
      - add: run(in_parallel)
      - {fail: side, expect: []}
      - {succeed: grip, expect: start lift}
      - {succeed: lift, expect: start other}
  - name: a branch beside it starts nothing on a lost read
    policy: [recheck, dhj]
    script:
      - {add: "ok, run(beside)", expect: "start grip, start side"}
      - {remove: ok, succeed: side, expect: []}
      - {succeed: grip, expect: start lift}
      - {succeed: lift, expect: start other}
  - name: until waits for it
    script:
      - add: run(in_loop)
      - {add: done, succeed: grip, expect: start lift}
      - {succeed: lift, expect: start next}
  - name: a timeout above waits for it
    script:
      - {add: run(under_timeout), pass: 3s, expect: start grip}
      - {succeed: grip, expect: start lift}
      - {succeed: lift, expect: start other}
  - name: a while above waits for it
    script:
      - add: ok, run(under_while)
      - succeed: side
      - {remove: ok, succeed: grip, expect: start lift}
      - {succeed: lift, expect: start side}
  - name: going back waits for it
    script:
      - add: p(1), p(2), run(goes_back)
      - {remove: p(1), succeed: grip, expect: start lift}
      - {succeed: lift, expect: start grip}
      - succeed: grip
      - {succeed: lift, expect: start say(2)}

# How a goal chooses among its plans, and when it succeeds.
percepts:
  run: {key: [goal]}
  ok: {}
  spare: {}
  bad: {key: [x]}
  done: {key: [what]}
  p: {key: [x]}
  level: {fields: [n]}
actions:
  first: {}
  second: {}
  next: {}
  say(X): {}
goals:
  reach:
    achieved: done(inner)
    plans: [{steps: [do: first, do: second], on_abort: [do: say(aborted)]}]
  reaches:
    plans: [steps: [achieve: reach, do: next], &tell {when: "failure(_, Why)", steps: [do: say(Why)]}]
  reach_in_time:
    achieved: not done(missing), level(9)
    plans: [{when: level(1), steps: [do: first], on_abort: [do: say(aborted)]}]
  before_support:
    plans:
      - when: not level(9)
        steps: [achieve: reach_in_time]
        on_abort: [do: say(outer_aborted)]
        finally: [do: next]
  cooled:
    achieved: cool
    plans: [steps: [do: first]]
  before_timeout:
    plans: [steps: [{achieve: cooled, timeout: 2s}, do: next], *tell]
  innermost:
    achieved: done(inner)
    plans: [{steps: [do: first], on_abort: [do: say(inner_aborted)], finally: [do: say(inner)]}]
  between:
    plans: [{steps: [achieve: innermost, do: second], on_abort: [do: say(between)]}]
  outermost:
    achieved: done(outer)
    plans: [{steps: [achieve: between], on_abort: [do: say(outer_aborted)], finally: [do: say(outer)]}]
  in_order:
    plans:
      - {when: ok, steps: [do: say(one)]}
      - {when: spare, steps: [do: say(two)]}
      - steps: [do: say(three)]
  unless_bad:
    plans:
      - {when: p(X), drop_if: bad(X), steps: [do: say(X)]}
      - steps: [do: next]
  needs_ok:
    plans: [{when: ok, steps: [do: first]}]
  calls_needs_ok:
    plans: [steps: [achieve: needs_ok, do: next], *tell]
  tried_then_needs_ok:
    plans: [steps: [do: second], {when: ok, steps: [do: first]}]
  calls_tried:
    plans: [steps: [achieve: tried_then_needs_ok], steps: [do: next]]
  each_answer:
    plans: [{when: p(X), steps: [do: say(X)]}, steps: [do: next]]
  unused_answer:
    plans: [{when: level(N), steps: [log: "at ${N}", do: first]}, steps: [do: next]]
  near_answer:
    plans: [{when: level(N), tolerance: {N: 5}, steps: [do: say(N)]}, steps: [do: next]]
  twice:
    plans: [steps: [achieve: each_answer, achieve: each_answer]]
  settles:
    achieved: done(inner)
    settle: 3s
    plans: [{when: ok, steps: [find: p(X), do: say(X)], on_abort: [do: second]}]
  calls_settles:
    plans: [steps: [achieve: settles, do: next], *tell]
  sum_and_product(A, B):
    returns: [S, P]
    plans:
      - steps:
          - find: P = A * B, S = A + B
  takes_results:
    plans:
      - steps:
          - achieve: sum_and_product(3, 4)
            into: [X, Y]
          - do: say([X, Y])
  factorial(N):
    returns: [F]
    plans:
      - when: N == 0, F = 1
        steps: []
      - steps:
          - {achieve: factorial(N - 1), into: G}
          - find: F = N * G
  recurs:
    plans: [steps: [{achieve: factorial(20), into: F}, do: say(F)]]
  sticky:
    plans: [{when: once(ok), steps: [do: first]}, steps: [do: next]]
  half_sticky:
    plans: [{when: "once(p(X)), ok", steps: [do: say(X)]}, steps: [do: next]]
rules:
  - {believe: cool, when: spare, for: 2s}
desires:
  - {goal: reaches, when: run(reaches)}
  - {goal: before_support, when: run(before_support)}
  - {goal: before_timeout, when: run(before_timeout)}
  - {goal: innermost, when: run(innermost)}
  - {goal: outermost, when: run(outermost)}
  - {goal: in_order, when: run(in_order)}
  - {goal: unless_bad, when: run(unless_bad)}
  - {goal: calls_needs_ok, when: run(calls_needs_ok)}
  - {goal: calls_tried, when: run(calls_tried)}
  - {goal: each_answer, when: run(each_answer)}
  - {goal: unused_answer, when: run(unused_answer)}
  - {goal: near_answer, when: run(near_answer)}
  - {goal: twice, when: run(twice)}
  - {goal: calls_settles, when: run(calls_settles)}
  - {goal: takes_results, when: run(takes_results)}
  - {goal: recurs, when: run(recurs)}
  - {goal: sticky, when: run(sticky)}
  - {goal: half_sticky, when: run(half_sticky)}
tests:
  - name: a goal that is achieved at its start runs no plan
    script:
      - {add: "done(inner), run(reaches)", expect: start next}
  - name: a goal that is achieved in mid-plan succeeds without on_abort
    policy: [recheck, dhj, fhj, none]
    script:
      - add: run(reaches)
      - {add: done(inner), expect: "cancel first, start next"}
  - name: achieved is looked at before the support of its own plan and of those above
    policy: [recheck, dhj, fhj]
    script:
      - add: level(1), run(before_support)
      - {add: level(9), expect: "cancel first, start next"}
  - name: achieved is looked at before a time limit above
    script:
      - add: spare, run(before_timeout)
      - {pass: 2s, expect: "cancel first, start next"}
  - name: achieved is looked at before the desire's when
    script:
      - add: run(innermost)
      - {add: done(inner), remove: run(innermost), expect: "cancel first, start say(inner)"}
  - name: achieved is looked at before an action's failure
    script:
      - add: run(reaches)
      - {add: done(inner), fail: first, expect: start next}
  - name: goals achieved at once each succeed, and the plans between them are aborted
    script:
      - add: run(outermost)
      - {add: "done(inner), done(outer)", expect: "cancel first, start say(inner)"}
      - {succeed: say(inner), expect: start say(between)}
      - {succeed: say(between), expect: start say(outer)}
  - name: an achieved goal aborts the unachieved goals below it
    script:
      - add: run(outermost)
      - {add: done(outer), expect: "cancel first, start say(inner_aborted)"}
  - name: the first plan that applies runs, and an earlier one displaces it
    policy: [recheck, dhj, fhj]
    script:
      - {add: run(in_order), expect: start say(three)}
      - {add: ok, expect: "cancel say(three), start say(one)"}
      - {add: spare, expect: []}
      - {remove: ok, expect: "cancel say(one), start say(two)"}
      - {add: ok, expect: "cancel say(two), start say(one)"}
  - name: under none no plan displaces another
    policy: none
    script:
      - add: spare, run(in_order)
      - {add: ok, remove: spare, expect: []}
  - name: a spent plan displaces nothing
    policy: [recheck, dhj]
    script:
      - add: ok, run(in_order)
      - {fail: say(one), expect: start say(three)}
      - remove: ok
      - {add: ok, expect: []}
  - name: an answer whose drop_if holds does not apply, and another may
    policy: [recheck, dhj, fhj, none]
    script:
      - {add: "p(1), p(2), bad(1), run(unless_bad)", expect: start say(2)}
      - {add: bad(2), expect: "cancel say(2), start next"}
  - name: an earlier plan displaces a later one when its drop_if ends
    policy: [recheck, dhj, fhj]
    script:
      - {add: "p(1), bad(1), run(unless_bad)", expect: start next}
      - {remove: bad(1), expect: "cancel next, start say(1)"}
  - name: a subgoal with no plan that applies fails at once
    script:
      - {add: run(calls_needs_ok), expect: start say(no_plan)}
  - name: a subgoal whose plan was dropped waits settle for another
    policy: [recheck, dhj, fhj]
    script:
      - add: ok, run(calls_needs_ok)
      - {remove: ok, pass: 999ms, expect: cancel first}
      - {add: ok, pass: 5s, expect: start first}
      - {remove: ok, pass: 999ms, expect: cancel first}
      - {pass: 1ms, expect: start say(no_plan)}
  - name: a subgoal with a failed plan does not wait
    script:
      - add: ok, run(calls_tried)
      - fail: second
      - {remove: ok, expect: "cancel first, start next"}
  - name: a plan is spent one answer at a time, and a new answer revives it
    policy: [recheck, dhj, fhj]
    script:
      - add: p(1), p(2), run(each_answer)
      - {fail: say(1), expect: start say(2)}
      - {fail: say(2), expect: start next}
      - {add: p(3), expect: "cancel next, start say(3)"}
  - name: a plan is spent whatever its unused variables are
    policy: [recheck, dhj]
    script:
      - add: level(1), run(unused_answer)
      - {fail: first, expect: start next}
      - {add: level(2), expect: []}
  - name: a plan is spent give or take its tolerance
    script:
      - add: level(10), run(near_answer)
      - {fail: say(10), expect: start next}
      - {add: level(15), expect: []}
      - {add: level(16), expect: "cancel next, start say(16)"}
  - name: a plan is spent for one pursuit only
    script:
      - add: p(1), run(twice)
      - fail: say(1)
      - {succeed: next, expect: start say(1)}
  - name: a drop comes before an action's failure, so the plan is not spent
    script:
      - add: ok, run(in_order)
      - {remove: ok, fail: say(one), expect: start say(three)}
      - {add: ok, expect: "cancel say(three), start say(one)"}
  - name: a plan that ends its steps waits settle for achieved, then fails
    script:
      - add: ok, p(1), run(calls_settles)
      - {succeed: say(1), pass: 2999ms, expect: []}
      - {pass: 1ms, expect: start second}
      - {succeed: second, expect: start say(not_achieved)}
  - name: while it settles the reads of its steps are not watched
    policy: [recheck, dhj]
    script:
      - add: ok, p(1), p(2), run(calls_settles)
      - succeed: say(1)
      - {remove: p(1), pass: 1s, expect: []}
      - {add: done(inner), expect: start next}
  - name: while it settles its starting support is watched
    policy: [recheck, dhj, fhj]
    script:
      - add: ok, p(1), run(calls_settles)
      - succeed: say(1)
      - {remove: ok, expect: start second}
  - name: returns gives its variables in the order named
    script:
      - {add: run(takes_results), expect: "start say([7, 12])"}
  - name: a goal may call itself, and each call has its own variables
    policy: [recheck, dhj]
    script:
      - {add: run(recurs), expect: start say(2432902008176640000)}
  - name: a plan that reads only inside once displaces no other
    policy: [recheck, dhj, fhj]
    script:
      - {add: run(sticky), expect: start next}
      - {add: ok, expect: []}
  - name: once is never watched, and its variables keep their values
    policy: [recheck, dhj, fhj]
    script:
      - add: ok, p(1), run(half_sticky)
      - {remove: p(1), add: p(2), expect: []}
      - {remove: ok, expect: "cancel say(1), start next"}
      - {add: ok, expect: "cancel next, start say(2)"}

# Steps, options and cleanup inside one another.
percepts:
  run: {key: [goal]}
  p: {key: [x]}
  q: {key: [x]}
  level: {fields: [n]}
  ok: {}
  done: {}
  stop: {}
actions:
  a: {}
  b: {}
  c: {}
  next: {}
  recover: {}
  stamp: {atomic: true, timeout: 20s}
  guarded: {allowed: not stop}
  cut: {allowed: not stop, restart: false}
  say(X): {}
goals:
  nested_loops:
    plans: [steps: [{for_each: p(X), steps: [{for_each: q(Y), steps: [do: say(X * 10 + Y)]}]}]]
  loop_after_find:
    plans: [steps: [wait: level(N), {for_each: p(X), steps: [do: say(N + X)]}]]
  back_in_round:
    plans: [steps: [{for_each: p(X), steps: [do: a, find: q(Y), do: say(X * 10 + Y)]}]]
  bearings:
    plans: [steps: [{for_each: p(X), tolerance: {X: {within: 5, period: 360}}, steps: [do: say(X)]}, do: next]]
  retried_loop:
    plans: [steps: [{for_each: p(X), steps: [do: say(X)], retry: 1}]]
  fresh_tries:
    plans: [steps: [wait: ok, {do: a, retry: 1}], &recover {steps: [do: recover]}]
  timeout_over_drops:
    plans: [steps: [{steps: [find: p(X), do: say(X)], timeout: 5s}], *recover]
  timeout_over_plans:
    plans: [steps: [{achieve: chooser, timeout: 5s}], *recover]
  chooser:
    plans: [{when: p(X), steps: [do: say(X)]}]
  failed_try:
    plans: [steps: [{steps: [find: p(X), do: say(X)], optional: true}, do: next]]
  atomic_in_atomic:
    plans:
      - when: ok
        steps: [{atomic: [{atomic: [do: a], timeout: 9s}, do: b], timeout: 5s}, do: next]
      - *recover
  atomic_call_in_block:
    plans: [steps: [{atomic: [do: stamp, do: b], timeout: 5s}], *recover]
  atomic_call_timeout:
    plans: [steps: [{do: stamp, timeout: 1s}, do: next], *recover]
  atomic_call_in_cleanup:
    plans: [{steps: [fail: broken], on_abort: [do: stamp, do: b], finally: [do: c], cleanup_timeout: 1s}]
  atomic_parallel:
    plans: [{when: ok, steps: [{atomic: [parallel: [do: a, do: b], do: c], timeout: 5s}, do: next]}, *recover]
  atomic_if:
    plans: [steps: [{atomic: [{if: ok, then: [do: a], else: [do: b]}], timeout: 5s}]]
  atomic_retry:
    plans: [{when: ok, steps: [{atomic: [do: a, do: b], timeout: 5s, retry: 1}]}, *recover]
  two_blocks:
    plans:
      - when: ok
        steps: [{atomic: [do: a], timeout: 5s}, {atomic: [do: b], timeout: 5s}]
      - *recover
  atomic_rounds:
    plans: [{when: ok, steps: [repeat: [{atomic: [do: a], timeout: 5s}]]}, *recover]
  neighbour_reacts:
    plans: [steps: [parallel: [{atomic: [do: a], timeout: 5s}, [find: p(X), do: say(X)]]]]
  reached:
    achieved: done
    plans: [steps: [do: a]]
  achieved_in_cleanup:
    plans: [{steps: [], finally: [achieve: reached, do: next]}]
  achieved_in_block:
    plans: [steps: [{atomic: [achieve: reached, do: next], timeout: 5s}]]
  loop_in_cleanup:
    plans: [{steps: [], finally: [{repeat: [do: a], until: done}, {if: ok, then: [do: b], else: [do: c]}]}]
  cut_in_cleanup:
    plans: [{steps: [], finally: [do: cut, do: next]}]
  cleanup_takes_over:
    plans: [{when: ok, steps: [do: a], on_abort: [do: a, do: b]}]
  inner_cleanup:
    plans: [{steps: [do: a], finally: [do: b]}]
  cleanup_in_cleanup:
    plans: [{steps: [], finally: [achieve: inner_cleanup, do: c]}]
  timeout_during_finally:
    plans: [steps: [{achieve: inner_cleanup, timeout: 1s, optional: true}, do: next]]
  drop_during_finally:
    plans: [{when: ok, steps: [achieve: inner_cleanup, do: next]}, *recover]
  retry_waits:
    plans: [steps: [{achieve: inner_cleanup, retry: 1}]]
  pause_in_race:
    plans: [steps: [race: [do: guarded, sleep: 3s], do: next]]
  failure_outlives_drop:
    plans:
      - steps: [do: a]
      - {when: ok, steps: [do: b]}
      - {when: "failure(_, Why)", steps: [do: say(Why)]}
  failure_through_blocks:
    plans:
      - steps: [parallel: [[race: [repeat: [do: a], wait: false]], achieve: inner_waits]]
      - {when: "failure(a, Why)", steps: [do: say(Why)]}
  inner_waits:
    plans: [{steps: [wait: false], on_abort: [do: b]}]
  spent_once:
    plans: [{when: once(p(X)), steps: [do: say(X)]}, *recover]
  joint_absence:
    plans: [steps: [find: "not (p(X), q(X))", do: a, do: b]]
  either:
    plans: [{when: ok or done, steps: [do: a, do: b]}]
  maintained_in_loop:
    plans: [steps: [{for_each: p(X), steps: [do: b, maintain: reached, do: say(X)]}]]
  near_result:
    returns: [N]
    plans: [{when: level(N), tolerance: {N: 2}, steps: []}]
  takes_near:
    plans: [steps: [{achieve: near_result, into: V}, do: say(V)]]
  slow_result:
    returns: [X]
    plans: [{steps: [find: p(X)], finally: [do: b]}]
  takes_slow:
    plans: [steps: [{achieve: slow_result, into: V}, do: say(V)]]
  guarded_result:
    returns: [X]
    plans: [{drop_if: stop, steps: [find: p(X)]}, steps: [find: X = none]]
  takes_guarded:
    plans: [steps: [{achieve: guarded_result, into: V}, do: say(V)]]
  takes_in_block:
    plans: [steps: [{atomic: [{achieve: near_result, into: V}, do: say(V)], timeout: 5s}]]
desires:
  - {goal: nested_loops, when: run(nested_loops)}
  - {goal: loop_after_find, when: run(loop_after_find)}
  - {goal: back_in_round, when: run(back_in_round)}
  - {goal: bearings, when: run(bearings)}
  - {goal: retried_loop, when: run(retried_loop)}
  - {goal: fresh_tries, when: run(fresh_tries)}
  - {goal: timeout_over_drops, when: run(timeout_over_drops)}
  - {goal: timeout_over_plans, when: run(timeout_over_plans)}
  - {goal: failed_try, when: run(failed_try)}
  - {goal: atomic_in_atomic, when: run(atomic_in_atomic)}
  - {goal: atomic_call_in_block, when: run(atomic_call_in_block)}
  - {goal: atomic_call_timeout, when: run(atomic_call_timeout)}
  - {goal: atomic_call_in_cleanup, when: run(atomic_call_in_cleanup)}
  - {goal: atomic_parallel, when: run(atomic_parallel)}
  - {goal: atomic_if, when: run(atomic_if)}
  - {goal: atomic_retry, when: run(atomic_retry)}
  - {goal: two_blocks, when: run(two_blocks)}
  - {goal: atomic_rounds, when: run(atomic_rounds)}
  - {goal: neighbour_reacts, when: run(neighbour_reacts)}
  - {goal: achieved_in_cleanup, when: run(achieved_in_cleanup)}
  - {goal: achieved_in_block, when: run(achieved_in_block)}
  - {goal: loop_in_cleanup, when: run(loop_in_cleanup)}
  - {goal: cut_in_cleanup, when: run(cut_in_cleanup)}
  - {goal: cleanup_takes_over, when: run(cleanup_takes_over)}
  - {goal: cleanup_in_cleanup, when: run(cleanup_in_cleanup)}
  - {goal: timeout_during_finally, when: run(timeout_during_finally)}
  - {goal: drop_during_finally, when: run(drop_during_finally)}
  - {goal: retry_waits, when: run(retry_waits)}
  - {goal: pause_in_race, when: run(pause_in_race)}
  - {goal: failure_outlives_drop, when: run(failure_outlives_drop)}
  - {goal: failure_through_blocks, when: run(failure_through_blocks)}
  - {goal: spent_once, when: run(spent_once)}
  - {goal: joint_absence, when: run(joint_absence)}
  - {goal: either, when: run(either)}
  - {goal: maintained_in_loop, when: run(maintained_in_loop)}
  - {goal: takes_near, when: run(takes_near)}
  - {goal: takes_slow, when: run(takes_slow)}
  - {goal: takes_guarded, when: run(takes_guarded)}
  - {goal: takes_in_block, when: run(takes_in_block)}
tests:
  - name: an inner loop starts afresh in each round
    script:
      - add: p(1), p(2), q(1), run(nested_loops)
      - {succeed: say(11), expect: start say(21)}
  - name: going back before a loop forgets its rounds
    policy: [recheck, dhj]
    script:
      - add: level(10), p(1), p(2), run(loop_after_find)
      - succeed: say(11)
      - {add: level(20), expect: "cancel say(12), start say(21)"}
  - name: going back inside a round keeps the round
    script:
      - add: p(1), q(1), q(2), run(back_in_round)
      - succeed: a
      - {remove: q(1), expect: "cancel say(11), start say(12)"}
  - name: rounds are told apart round a circle
    script:
      - add: p(1), p(180), p(358), run(bearings)
      - succeed: say(1)
      - {succeed: say(180), expect: start next}
  - name: a retried loop starts from its first round
    script:
      - add: p(1), p(2), run(retried_loop)
      - succeed: say(1)
      - {fail: say(2), expect: start say(1)}
  - name: a step that is taken again has all its tries again
    script:
      - add: ok, run(fresh_tries)
      - fail: a
      - remove: ok
      - add: ok
      - {fail: a, expect: start a}
  - name: a timeout runs on while its branch is dropped and restarted
    policy: [recheck, dhj]
    script:
      - {add: "p(1), p(2), run(timeout_over_drops)", pass: 3s}
      - remove: p(1)
      - {pass: 2s, expect: "cancel say(2), start recover"}
  - name: a timeout covers all the plans of its subgoal
    script:
      - {add: "p(1), p(2), run(timeout_over_plans)", pass: 3s}
      - fail: say(1)
      - {pass: 2s, expect: "cancel say(2), start recover"}
  - name: the reads of a branch that failed end with it
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(failed_try)
      - {fail: say(1), expect: start next}
      - {remove: p(1), expect: []}
  - name: an inner atomic block commits the outer one
    script:
      - add: ok, run(atomic_in_atomic)
      - {remove: ok, succeed: a, expect: start b}
      - {succeed: b, expect: start recover}
  - name: the timeout of an outer block waits for the inner one
    script:
      - {add: "ok, run(atomic_in_atomic)", pass: 6s, expect: start a}
      - {succeed: a, expect: start recover}
  - name: the timeout of a block waits for an atomic call
    script:
      - {add: run(atomic_call_in_block), pass: 6s, expect: start stamp}
      - {succeed: stamp, expect: start recover}
  - name: the timeout of its own step waits for an atomic call, whose success completes the step
    script:
      - {add: run(atomic_call_timeout), pass: 6s, expect: start stamp}
      - {succeed: stamp, expect: start next}
  - name: cleanup_timeout waits for an atomic call
    script:
      - {add: run(atomic_call_in_cleanup), pass: 6s, expect: start stamp}
      - {succeed: stamp, expect: start c}
  - name: a parallel inside a block is protected whole
    script:
      - add: ok, run(atomic_parallel)
      - {remove: ok, succeed: a, expect: []}
      - {succeed: b, expect: start c}
  - name: an if inside a block is not watched
    policy: [recheck, dhj]
    script:
      - {add: run(atomic_if), expect: start b}
      - {add: ok, expect: []}
  - name: a block that failed is not tried again on a lost read
    script:
      - add: ok, run(atomic_retry)
      - remove: ok
      - {fail: a, expect: start recover}
  - name: reconsideration comes between two blocks
    script:
      - add: ok, run(two_blocks)
      - {remove: ok, succeed: a, expect: start recover}
  - name: reconsideration comes between two atomic rounds
    script:
      - add: ok, run(atomic_rounds)
      - {remove: ok, succeed: a, expect: start recover}
  - name: a branch beside a block still follows its own reads
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(neighbour_reacts)
      - {remove: p(1), expect: "cancel say(1), start say(2)"}
  - name: achieved ends a subgoal in cleanup
    script:
      - add: run(achieved_in_cleanup)
      - {add: done, expect: "cancel a, start next"}
  - name: achieved ends a subgoal inside a block
    script:
      - add: run(achieved_in_block)
      - {add: done, expect: "cancel a, start next"}
  - name: in cleanup until ends a loop, and an if is not watched
    script:
      - add: run(loop_in_cleanup)
      - {add: done, expect: "cancel a, start c"}
      - {add: ok, expect: []}
  - name: an interrupted call in cleanup lets the rest go on
    script:
      - add: run(cut_in_cleanup)
      - {add: stop, expect: "cancel cut, start next"}
  - name: cleanup may take over the call that its plan gave up
    script:
      - add: ok, run(cleanup_takes_over)
      - {remove: ok, expect: []}
      - {succeed: a, expect: start b}
  - name: shutdown does not interrupt a subgoal in cleanup
    script:
      - add: run(cleanup_in_cleanup)
      - {shutdown: true, expect: []}
      - {succeed: a, expect: start b}
      - {succeed: b, expect: start c}
  - name: a timeout does not interrupt a subgoal's finally
    script:
      - add: run(timeout_during_finally)
      - {succeed: a, pass: 3s, expect: start b}
      - {succeed: b, expect: start next}
  - name: a drop during a subgoal's finally waits for it, and the next step does not run
    script:
      - add: ok, run(drop_during_finally)
      - succeed: a
      - {remove: ok, expect: []}
      - {succeed: b, expect: start recover}
  - name: a retry waits for cleanup
    script:
      - add: run(retry_waits)
      - {fail: a, expect: start b}
      - {succeed: b, expect: start a}
  - name: a held start that lost a race is never sent
    script:
      - {add: "stop, run(pause_in_race)", pass: 3s, expect: start next}
      - {remove: stop, expect: []}
  - name: a drop does not erase the latest failure
    script:
      - add: ok, run(failure_outlives_drop)
      - {fail: a, reason: jammed, expect: start b}
      - {remove: ok, expect: "cancel b, start say(jammed)"}
  - name: a failure passes through blocks, and one in cleanup does not replace it
    script:
      - add: run(failure_through_blocks)
      - {fail: a, reason: jammed, expect: start b}
      - {fail: b, reason: later, expect: start say(jammed)}
  - name: a plan is spent with the values that once gave
    script:
      - add: p(1), p(2), run(spent_once)
      - {fail: say(1), expect: start say(2)}
      - {fail: say(2), expect: start recover}
  - name: the absence of a join is filled only by a whole match
    policy: [recheck, dhj]
    script:
      - add: p(1), run(joint_absence)
      - succeed: a
      - {add: "q(2), p(3)", expect: []}
      - {add: q(1), expect: cancel b}
  - name: under dhj only the side of an or that matched is support
    policy: [dhj, fhj]
    script:
      - add: ok, run(either)
      - succeed: a
      - {add: done, expect: []}
      - {remove: ok, expect: "cancel b, start a"}
  - name: a maintain in a round goes back within it, and ends with it
    script:
      - add: done, p(1), p(2), run(maintained_in_loop)
      - succeed: b
      - {remove: done, expect: "cancel say(1), start a"}
      - {add: done, expect: "cancel a, start say(1)"}
      - {succeed: say(1), expect: start b}
      - {remove: done, expect: []}
  - name: a read that into brings keeps its tolerance
    script:
      - add: level(10), run(takes_near)
      - {add: level(12), expect: []}
      - {add: level(13), expect: "cancel say(10), start say(13)"}
  - name: a result whose read is lost during finally is not acted on
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(takes_slow)
      - {remove: p(1), expect: []}
      - {succeed: b, expect: start b}
      - {succeed: b, expect: start say(2)}
  - name: into brings the read that drop_if does not hold
    policy: [recheck, dhj]
    script:
      - add: p(1), run(takes_guarded)
      - {add: stop, expect: "cancel say(1), start say(none)"}
  - name: into inside a block brings nothing to watch
    policy: [recheck, dhj]
    script:
      - {add: "level(10), run(takes_in_block)", expect: start say(10)}
      - {add: level(50), expect: []}

# for_each, and steps that make no subtasks because they assume.
percepts:
  run: {key: [goal]}
  p: {key: [x]}
  item: {key: [id], fields: [n]}
  ok: {}
assumptions:
  mark: {key: [x]}
actions:
  first: {}
  next: {}
  recover: {}
  say(X): {}
goals:
  each:
    plans:
      - steps: [{for_each: p(X), steps: [do: say(X)]}, do: next]
      - steps: [do: recover]
  ranked:
    plans: [steps: [{for_each: "item(I, N)", maximize: N, steps: [do: say(I)]}, do: next]]
  by_field:
    plans: [steps: [{for_each: "item(I, N)", steps: [do: say(N)]}, do: next]]
  by_near_field:
    plans: [steps: [{for_each: "item(I, N)", tolerance: {N: 5}, steps: [do: say(N)]}, do: next]]
  unused_key:
    plans: [steps: [{for_each: p(X), steps: [do: first]}, do: next]]
  unused_equals:
    plans: [steps: [{for_each: "item(I, N), D = N * 2, D < 100", steps: [do: say(I)]}, do: next]]
  anonymous:
    plans: [steps: [{for_each: "item(_, N)", steps: [do: say(N)]}, do: next]]
  counted:
    plans: [steps: [{for_each: "I in range(0, 2)", steps: [do: first]}, do: next]]
  sticky:
    plans: [steps: [{for_each: once(p(X)), steps: [do: say(X)]}, do: next]]
  assuming:
    plans:
      - steps:
          - do: first
          - {for_each: p(X), steps: [assume: mark(X)]}
          - find: L = [Y for mark(Y)]
          - do: say(L)
  assuming_slowly:
    plans: [steps: [{for_each: p(X), steps: [assume: mark(X), do: say(X)]}, do: next]]
  assuming_if:
    plans: [steps: [do: first, {if: ok, then: [assume: mark(1), do: say(yes)]}, do: next]]
  forgetting_if:
    plans: [steps: [assume: mark(1), {if: ok, then: [forget: mark(_)]}, find: N = count(mark(_)), do: say(N)]]
  assuming_steps:
    plans: [steps: [steps: [do: first, find: p(X), assume: mark(X)], do: next]]
desires:
  - {goal: each, when: run(each)}
  - {goal: ranked, when: run(ranked)}
  - {goal: by_field, when: run(by_field)}
  - {goal: by_near_field, when: run(by_near_field)}
  - {goal: unused_key, when: run(unused_key)}
  - {goal: counted, when: run(counted)}
  - {goal: unused_equals, when: run(unused_equals)}
  - {goal: anonymous, when: run(anonymous)}
  - {goal: sticky, when: run(sticky)}
  - {goal: assuming, when: run(assuming)}
  - {goal: assuming_slowly, when: run(assuming_slowly)}
  - {goal: assuming_if, when: run(assuming_if)}
  - {goal: forgetting_if, when: run(forgetting_if)}
  - {goal: assuming_steps, when: run(assuming_steps)}
tests:
  - name: with no answer there is no round
    script:
      - {add: run(each), expect: start next}
      - {add: p(1), expect: []}
  - name: an answer that appears meanwhile gets its round, even a lesser one
    policy: [recheck, dhj, fhj, none]
    script:
      - {add: "p(2), p(3), run(each)", expect: start say(2)}
      - {add: p(1), expect: []}
      - {succeed: say(2), expect: start say(1)}
      - {succeed: say(1), expect: start say(3)}
      - {succeed: say(3), expect: start next}
  - name: an answer that goes before its turn gets no round
    script:
      - add: p(1), p(2), run(each)
      - {remove: p(2), succeed: say(1), expect: start next}
  - name: a dropped round does not count as done
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(each)
      - {remove: p(1), expect: "cancel say(1), start say(2)"}
      - {add: p(1), succeed: say(2), expect: start say(1)}
  - name: a finished round stays done when its answer goes and comes back
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(each)
      - succeed: say(1)
      - {remove: p(1), expect: []}
      - {add: p(1), succeed: say(2), expect: start next}
  - name: a round is not watched under fhj or none
    policy: [fhj, none]
    script:
      - add: p(1), p(2), run(each)
      - {remove: p(1), expect: []}
  - name: a round that fails ends the loop
    script:
      - add: p(1), p(2), run(each)
      - {fail: say(1), expect: start recover}
  - name: each round takes the best answer of that moment, and an unused field makes no new round
    script:
      - {add: "item(a, 1), item(b, 2), item(c, 3), run(ranked)", expect: start say(c)}
      - {add: "item(a, 5), item(c, 9)", succeed: say(c), expect: start say(a)}
      - {succeed: say(a), expect: start say(b)}
      - {succeed: say(b), expect: start next}
  - name: a field that the steps use tells rounds apart
    script:
      - add: item(a, 1), item(b, 2), run(by_field)
      - succeed: say(1)
      - {add: "item(a, 7)", succeed: say(2), expect: start say(7)}
  - name: within its tolerance a value is the same round
    script:
      - add: item(a, 10), item(b, 50), run(by_near_field)
      - {add: "item(a, 12)", expect: []}
      - {succeed: say(10), expect: start say(50)}
      - {add: "item(a, 15)", succeed: say(50), expect: start next}
  - name: past its tolerance a value is a new round
    script:
      - add: item(a, 10), item(b, 50), run(by_near_field)
      - succeed: say(10)
      - {add: "item(a, 16)", succeed: say(50), expect: start say(16)}
  - name: a key tells rounds apart even if the steps do not use it
    script:
      - add: p(1), p(2), run(unused_key)
      - {succeed: first, expect: start first}
      - {succeed: first, expect: start next}
  - name: a variable of in tells rounds apart even if the steps do not use it
    script:
      - add: run(counted)
      - {succeed: first, expect: start first}
      - {succeed: first, expect: start next}
  - name: an unused variable of equals makes no new round
    script:
      - add: item(a, 1), run(unused_equals)
      - {add: "item(a, 2)", expect: []}
      - {succeed: say(a), expect: start next}
  - name: an underscore does not tell rounds apart
    script:
      - add: item(a, 1), item(b, 1), run(anonymous)
      - {succeed: say(1), expect: start next}
  - name: a round whose answer was read once is not dropped
    policy: [recheck, dhj]
    script:
      - add: p(1), run(sticky)
      - {remove: p(1), expect: []}
  - name: the answers of an assuming loop are one read, which stays after it
    script:
      - add: p(1), p(2), run(assuming)
      - {succeed: first, expect: "start say([1, 2])"}
      - {add: p(3), expect: "cancel say([1, 2]), start say([1, 2, 3])"}
      - {remove: p(1), expect: "cancel say([1, 2, 3]), start say([2, 3])"}
  - name: under dhj that read drops the plan
    policy: dhj
    script:
      - add: p(1), run(assuming)
      - succeed: first
      - {add: p(3), expect: "cancel say([1]), start first"}
  - name: a change in mid-loop takes an assuming loop back to its start
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(assuming_slowly)
      - succeed: say(1)
      - {add: p(3), expect: "cancel say(2), start say(1)"}
  - name: an assuming loop takes its answers at the start
    policy: [fhj, none]
    script:
      - add: p(1), p(2), run(assuming_slowly)
      - {add: p(3), remove: p(2), succeed: say(1), expect: start say(2)}
      - {succeed: say(2), expect: start next}
  - name: the read of an assuming if stays after it, whichever branch was taken
    script:
      - add: run(assuming_if)
      - {succeed: first, expect: start next}
      - {add: ok, expect: "cancel next, start say(yes)"}
      - succeed: say(yes)
      - {remove: ok, expect: []}
      - {add: ok, expect: "cancel next, start say(yes)"}
  - name: under dhj an assuming if has no branch to drop, so the plan goes
    policy: dhj
    script:
      - add: ok, run(assuming_if)
      - succeed: first
      - {remove: ok, expect: "cancel say(yes), start first"}
  - name: forgetting an assumption counts as assuming, and going back undoes it
    policy: [recheck, dhj]
    script:
      - {add: "ok, run(forgetting_if)", expect: start say(0)}
      - {remove: ok, expect: "cancel say(0), start say(1)"}
  - name: a read inside an assuming step goes back to that whole step
    script:
      - add: p(1), p(2), run(assuming_steps)
      - {succeed: first, expect: start next}
      - {remove: p(1), expect: "cancel next, start first"}

# When a read is lost under each policy, and going back under recheck.
percepts:
  run: {key: [goal]}
  p: {key: [x]}
  q: {key: [x]}
  level: {fields: [n]}
  open: {}
memory:
  kept: {key: [x]}
assumptions:
  slot: {fields: [x]}
actions:
  first: {}
  second: {}
  undo: {}
  open_door: {}
  say(X): {}
rules:
  - believe: high
    when: level(N), N > 10
goals:
  logged:
    plans: [{when: level(N), steps: [do: first, do: second, log: "at ${N}", fail: "at ${N}"]}]
  absent:
    plans: [{when: not q(_), steps: [do: first, do: second]}]
  few:
    plans: [{when: count(p(_)) < 3, steps: [do: first, do: second]}]
  totals:
    plans: [steps: [find: N = count(p(_)), do: say(N)]]
  entailed:
    plans: [{when: high, steps: [do: first, do: second]}]
  read_later:
    plans: [steps: [find: level(N), do: first, do: second, find: p(N)]]
  near:
    plans: [{when: "level(N), N < 14", tolerance: {N: 5}, steps: [do: say(N)]}]
  near_find:
    plans: [{when: level(N), tolerance: {N: 5}, steps: [do: say(N)]}]
  round_circle:
    plans: [{when: level(N), tolerance: {N: {within: 10, period: 360}}, steps: [do: say(N)]}]
  worker(X):
    plans: [{steps: [do: say(X)], on_abort: [do: second]}]
  goes_back:
    plans: [{steps: [do: first, find: p(X), remember: kept(X), achieve: worker(X)], on_abort: [do: undo]}]
  in_branch:
    plans: [{steps: [do: first, steps: [do: second, find: p(X), do: say(X)]], on_abort: [do: undo]}]
  restores:
    plans:
      - steps:
          - assume: slot(0)
          - do: first
          - {assume: slot(S + X), given: "slot(S), p(X)"}
          - find: slot(T)
          - do: say(T)
  later_reads:
    plans: [steps: [find: p(X), {wait: q(X)}, do: say(X)]]
  optional_find:
    plans: [{steps: [do: first, {find: open, optional: true}, do: second], on_abort: [do: undo]}]
  choose:
    returns: [X]
    plans: [steps: [find: p(X)]]
  relay:
    returns: [Y]
    plans: [{when: not q(_), steps: [{achieve: choose, into: Y}]}, steps: [find: Y = fallback]]
  takes:
    plans: [steps: [do: first, {achieve: relay, into: Z}, do: say(Z)]]
  takes_once:
    plans: [steps: [{achieve: choose, into: once(Z)}, do: say(Z)]]
  takes_nothing:
    plans: [steps: [achieve: choose, do: second]]
  choose_by_rule:
    returns: [X]
    plans:
      - rules: [{believe: fits(Y), when: "p(Y), not q(Y)"}]
        steps: [find: fits(X)]
  takes_by_rule:
    plans: [steps: [{achieve: choose_by_rule, into: Z}, do: say(Z)]]
  opened:
    achieved: open
    plans: [steps: [do: open_door]]
  maintains:
    plans: [{steps: [do: first, maintain: opened, do: second], on_abort: [do: undo]}, steps: [do: say(gave_up)]]
  achieves:
    plans: [steps: [achieve: opened, do: second]]
  outer_first:
    plans: [{when: open, steps: [achieve: goes_back]}, steps: [do: say(other)]]
desires:
  - {goal: logged, when: run(logged)}
  - {goal: absent, when: run(absent)}
  - {goal: few, when: run(few)}
  - {goal: totals, when: run(totals)}
  - {goal: entailed, when: run(entailed)}
  - {goal: read_later, when: run(read_later)}
  - {goal: near, when: run(near)}
  - {goal: near_find, when: run(near_find)}
  - {goal: round_circle, when: run(round_circle)}
  - {goal: goes_back, when: run(goes_back)}
  - {goal: in_branch, when: run(in_branch)}
  - {goal: restores, when: run(restores)}
  - {goal: later_reads, when: run(later_reads)}
  - {goal: optional_find, when: run(optional_find)}
  - {goal: takes, when: run(takes)}
  - {goal: takes_once, when: run(takes_once)}
  - {goal: takes_nothing, when: run(takes_nothing)}
  - {goal: takes_by_rule, when: run(takes_by_rule)}
  - {goal: maintains, when: run(maintains)}
  - {goal: achieves, when: run(achieves)}
  - {goal: outer_first, when: run(outer_first)}
tests:
  - name: a variable that only log and fail mention is not used
    script:
      - add: level(1), run(logged)
      - succeed: first
      - {add: level(2), expect: []}
      - {remove: level(_), expect: cancel second}
  - name: a replaced fact is lost under dhj and fhj, but one heard again is not
    policy: [dhj, fhj]
    script:
      - add: level(1), run(logged)
      - succeed: first
      - {add: level(1.0), expect: []}
      - {add: level(2), expect: "cancel second, start first"}
  - name: under none nothing is lost
    policy: none
    script:
      - add: level(1), run(logged)
      - {remove: level(_), succeed: first, expect: start second}
  - name: a filled absence is lost
    policy: [recheck, dhj, fhj]
    script:
      - add: run(absent)
      - {add: q(1), expect: cancel first}
  - name: under recheck an aggregate may change while its comparison holds
    script:
      - add: p(1), run(few)
      - succeed: first
      - {add: p(2), expect: []}
      - {add: p(3), expect: cancel second}
  - name: under dhj an aggregate is lost when its value changes, and only then
    policy: [dhj, fhj]
    script:
      - add: p(1), run(few)
      - succeed: first
      - {remove: p(1), add: p(5), expect: []}
      - {add: p(2), expect: "cancel second, start first"}
  - name: the value of an aggregate that is used is watched
    policy: [recheck, dhj]
    script:
      - add: p(1), run(totals)
      - {add: p(2), expect: "cancel say(1), start say(2)"}
  - name: a root entailment is itself the context fact
    policy: [recheck, dhj, fhj]
    script:
      - add: level(20), run(entailed)
      - succeed: first
      - {add: level(30), expect: []}
      - {add: level(5), expect: cancel second}
  - name: a variable that a later condition reads is used
    script:
      - add: level(1), run(read_later)
      - succeed: first
      - {add: level(2), expect: "cancel second, start first"}
  - name: tolerance does not excuse the rest of the condition
    script:
      - add: level(10), run(near)
      - {add: level(13), expect: []}
      - {add: level(14), expect: cancel say(10)}
  - name: tolerance works in both directions
    script:
      - add: level(10), run(near_find)
      - {add: level(5), expect: []}
      - {add: level(4.9), expect: "cancel say(10), start say(4.9)"}
  - name: dhj knows no tolerance
    policy: dhj
    script:
      - add: level(10), run(near_find)
      - {add: level(11), expect: "cancel say(10), start say(11)"}
  - name: a period measures tolerance round a circle
    script:
      - add: level(175), run(round_circle)
      - {add: level(-175), expect: []}
      - {add: level(530), expect: []}
      - {add: level(-174), expect: "cancel say(175), start say(-174)"}
  - name: going back cleans up subgoals but not the plan, and leaves memory
    script:
      - add: p(1), p(2), run(goes_back)
      - succeed: first
      - {remove: p(1), expect: "cancel say(1), start second"}
      - {succeed: second, expect: start say(2), holds: "kept(1), kept(2)"}
  - name: the step is taken again from what is true after that cleanup
    script:
      - add: p(1), run(goes_back)
      - succeed: first
      - remove: p(1)
      - {add: p(3), succeed: second, expect: start say(3)}
  - name: a read that a step made is not watched under fhj or none
    policy: [fhj, none]
    script:
      - add: p(1), p(2), run(goes_back)
      - succeed: first
      - {remove: p(1), expect: []}
  - name: a find that fails on going back drops its branch, not the plan
    script:
      - add: p(1), run(in_branch)
      - succeed: first
      - succeed: second
      - {remove: p(1), expect: "cancel say(1), start second"}
      - {succeed: second, expect: start undo}
  - name: going back restores the assumption that the step replaced
    script:
      - add: p(1), p(5), run(restores)
      - {succeed: first, expect: start say(1)}
      - {remove: p(1), expect: "cancel say(1), start say(5)"}
  - name: an assume that fails on going back drops the plan
    script:
      - add: p(1), run(restores)
      - succeed: first
      - {remove: p(1), expect: "cancel say(1), start first"}
  - name: going back forgets the reads of later steps
    script:
      - add: p(1), p(2), q(1), q(2), run(later_reads)
      - {remove: p(1), expect: "cancel say(1), start say(2)"}
      - {remove: q(1), expect: []}
      - {remove: q(2), expect: cancel say(2)}
  - name: an optional find that held is watched like any other
    policy: dhj
    script:
      - add: open, run(optional_find)
      - succeed: first
      - {remove: open, expect: "cancel second, start undo"}
  - name: into brings the support of every plan that the result came through
    script:
      - add: p(1), p(2), run(takes)
      - {succeed: first, expect: start say(1)}
      - {remove: p(1), expect: "cancel say(1), start say(2)"}
      - {add: q(1), expect: "cancel say(2), start say(fallback)"}
  - name: into brings the read that no earlier plan applies
    script:
      - add: p(1), q(1), run(takes)
      - {succeed: first, expect: start say(fallback)}
      - {remove: q(1), expect: "cancel say(fallback), start say(1)"}
  - name: under dhj the support that into brings drops the plan
    policy: dhj
    script:
      - add: p(1), p(2), run(takes)
      - succeed: first
      - {remove: p(1), expect: "cancel say(1), start first"}
  - name: under fhj into brings nothing
    policy: fhj
    script:
      - add: p(1), run(takes)
      - {succeed: first, expect: start say(1)}
      - {remove: p(1), add: q(1), expect: []}
  - name: into once brings nothing
    policy: [recheck, dhj]
    script:
      - {add: "p(1), p(2), run(takes_once)", expect: start say(1)}
      - {remove: p(1), expect: []}
  - name: a subgoal whose results are not taken leaves no support
    policy: [recheck, dhj]
    script:
      - {add: "p(1), run(takes_nothing)", expect: start second}
      - {remove: p(1), expect: []}
  - name: support that came through a plan's rules outlives that plan
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(takes_by_rule)
      - {add: q(1), expect: "cancel say(1), start say(2)"}
  - name: maintain goes back to its goal, and a failure there is a failure
    script:
      - add: open, run(maintains)
      - {succeed: first, expect: start second}
      - {remove: open, expect: "cancel second, start open_door"}
      - {fail: open_door, expect: start undo}
      - {succeed: undo, expect: start say(gave_up)}
  - name: under dhj a lost maintain drops the plan
    policy: dhj
    script:
      - add: open, run(maintains)
      - succeed: first
      - {remove: open, expect: "cancel second, start undo"}
      - {succeed: undo, expect: start first}
  - name: a maintain is not watched under fhj or none
    policy: [fhj, none]
    script:
      - add: open, run(maintains)
      - succeed: first
      - {remove: open, expect: []}
  - name: achieve does not keep watching achieved
    policy: [recheck, dhj]
    script:
      - {add: "open, run(achieves)", expect: start second}
      - {remove: open, expect: []}
  - name: of two losses the higher one counts
    script:
      - add: open, p(1), p(2), run(outer_first)
      - succeed: first
      - {remove: "open, p(1)", expect: "cancel say(1), start second"}
      - {succeed: second, expect: start undo}
      - {succeed: undo, expect: start say(other)}

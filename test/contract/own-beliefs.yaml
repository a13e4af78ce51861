# Memory, assumptions, a plan's own rules, and who sees them.
percepts:
  run: {key: [goal]}
  p: {key: [x]}
  q: {key: [x]}
memory:
  seen: {key: [x], fields: [n]}
assumptions:
  mark: {key: [x]}
  slot: {fields: [x]}
actions:
  first: {}
  second: {}
  say(X): {}
rules:
  - believe: any_seen
    when: seen(_, _)
goals:
  tell_marks:
    plans:
      - steps:
          - find: once(L = [X for mark(X)])
          - do: say(L)
  remembers:
    plans:
      - steps:
          - remember: seen(X, 1)
            given: p(X)
          - do: first
  forgets:
    plans:
      - steps:
          - remember: seen(a, 1)
          - remember: seen(a, 2)
          - remember: seen(b, 1)
          - remember: seen(c, 1)
          - do: first
          - forget: seen(_, 1)
  outer_visible:
    plans: [steps: [assume: mark(1), assume: mark(2), forget: mark(1), achieve: tell_marks]]
  marks_two:
    plans: [steps: [achieve: tell_marks, assume: mark(2), achieve: tell_marks]]
  hidden:
    plans: [steps: [assume: mark(1), achieve: marks_two, achieve: tell_marks]]
  holder:
    plans: [steps: [assume: mark(1), do: first]]
  replaces:
    plans: [steps: [assume: slot(1), assume: slot(2), find: "L = [X for slot(X)]", do: say(L)]]
  revises:
    plans: [steps: [assume: slot(1), find: slot(X), do: first, assume: slot(2), do: say(X)]]
  outlives_branch:
    plans:
      - steps:
          - steps: [assume: mark(7)]
          - achieve: tell_marks
  inner_reader:
    plans: [{when: slot(X), steps: [do: say(X)]}]
  context_changes:
    plans:
      - steps:
          - assume: slot(1)
          - parallel:
              - achieve: inner_reader
              - [do: first, assume: slot(2)]
  tell_picks:
    plans:
      - steps:
          - find: L = [X for pick(X)]
          - do: say(L)
  inner_picks:
    plans:
      - rules: [{believe: pick(X), when: q(X)}]
        steps: [achieve: tell_picks]
  outer_picks:
    plans:
      - rules: [{believe: pick(X), when: p(X)}]
        steps: [achieve: inner_picks, achieve: tell_picks]
  above(Floor):
    plans:
      - when: q(Ceiling)
        rules:
          - believe: pick(X)
            when: p(X), X > Floor, X < Ceiling
        steps: [achieve: tell_picks]
  sees_variables:
    plans: [steps: [achieve: above(1)]]
  unread:
    plans:
      - rules: [{believe: pick(X), when: p(X)}]
        steps: [do: first, do: second, achieve: tell_picks]
  traced:
    plans:
      - rules:
          - {believe: pick(X), when: candidate(X)}
          - believe: candidate(X)
            when: p(X), not q(X)
        steps: [do: first, find: pick(X), do: say(X)]
  rule_on_assumption:
    plans:
      - rules:
          - believe: pick(X)
            when: slot(X), p(X)
        steps: [assume: slot(1), do: first, find: pick(X), assume: slot(2), do: say(X)]
desires:
  - {goal: remembers, when: run(remembers)}
  - {goal: forgets, when: run(forgets)}
  - {goal: outer_visible, when: run(outer_visible)}
  - {goal: hidden, when: run(hidden)}
  - {goal: holder, when: run(holder)}
  - {goal: tell_marks, when: run(tell_marks)}
  - {goal: replaces, when: run(replaces)}
  - {goal: revises, when: run(revises)}
  - {goal: outlives_branch, when: run(outlives_branch)}
  - {goal: context_changes, when: run(context_changes)}
  - {goal: outer_picks, when: run(outer_picks)}
  - {goal: unread, when: run(unread)}
  - {goal: tell_picks, when: run(tell_picks)}
  - {goal: sees_variables, when: run(sees_variables)}
  - {goal: traced, when: run(traced)}
  - {goal: rule_on_assumption, when: run(rule_on_assumption)}
tests:
  - name: the given of a remember is not watched, and memory outlives everything
    policy: [recheck, dhj]
    script:
      - add: p(1), run(remembers)
        holds: seen(1, 1), any_seen
      - {remove: p(1), expect: []}
      - remove: run(remembers)
        expect: cancel first
        holds: seen(1, 1)
  - name: remember replaces by key, and forget takes a pattern
    script:
      - add: run(forgets)
        holds: count(seen(_, _)) == 3
      - succeed: first
        holds: seen(a, 2), count(seen(_, _)) == 1
  - name: a subgoal sees the assumptions above it, less those forgotten
    script:
      - {add: run(outer_visible), expect: "start say([2])"}
  - name: a plan that can assume a relation hides it from its start, and its facts end with it
    script:
      - {add: run(hidden), expect: "start say([])"}
      - {succeed: "say([])", expect: "start say([2])"}
      - {succeed: "say([2])", expect: "start say([1])"}
  - name: another intention's assumptions are not seen
    script:
      - add: run(holder)
      - {add: run(tell_marks), expect: "start say([])"}
  - name: an assumption replaces the one with the same keys
    script:
      - {add: run(replaces), expect: "start say([2])"}
  - name: revising an own assumption drops nothing
    policy: [recheck, dhj]
    script:
      - add: run(revises)
      - {succeed: first, expect: start say(1)}
  - name: an assumption belongs to the plan, not to the branch
    script:
      - {add: run(outlives_branch), expect: "start say([7])"}
  - name: an outer plan's assumption is context, and is watched
    policy: [recheck, dhj]
    script:
      - add: run(context_changes)
        expect: start say(1), start first
      - succeed: first
        expect: cancel say(1), start say(2)
  - name: a plan that can derive a relation hides the outer plan's
    script:
      - add: p(1), q(2), run(outer_picks)
        expect: start say([2])
      - {succeed: "say([2])", expect: "start say([1])"}
  - name: a relation that only plans derive is empty elsewhere
    script:
      - add: p(1), run(unread)
      - {add: run(tell_picks), expect: "start say([])"}
  - name: a plan's rules see the variables of its goal and when, and follow the context
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), p(9), q(5), run(sees_variables)
        expect: start say([2])
      - add: p(3)
        expect: cancel say([2]), start say([2, 3])
  - name: an entailment that nothing has read is in no support
    policy: [recheck, dhj]
    script:
      - add: p(1), run(unread)
      - succeed: first
      - {remove: p(1), add: p(2), expect: []}
      - {succeed: second, expect: "start say([2])"}
  - name: recheck follows a read through two own rules to an absence
    script:
      - add: p(1), p(2), run(traced)
      - succeed: first
      - {add: q(2), expect: []}
      - {add: q(1), remove: q(2), expect: "cancel say(1), start say(2)"}
  - name: dhj follows a read through two own rules to an absence
    policy: dhj
    script:
      - add: p(1), p(2), run(traced)
      - succeed: first
      - {add: q(2), expect: []}
      - {add: q(1), expect: "cancel say(1), start first"}
  - name: an assumption under an own rule counts as it was when read
    policy: [recheck, dhj]
    script:
      - add: p(1), p(2), run(rule_on_assumption)
      - {succeed: first, expect: start say(1)}
      - {remove: p(2), expect: []}
      - {remove: p(1), expect: "cancel say(1), start first"}

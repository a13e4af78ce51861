# The built-in fact failure(What, Reason): what it says, and who sees it.
percepts:
  run: {key: [goal]}
  p: {key: [x]}
  ok: {}
actions:
  first: {}
  second: {}
  say(X): {}
goals:
  action_fails:
    plans:
      - steps: [do: first]
      - &tell
        when: failure(What, Why)
        steps:
          - do: say([What, Why])
  gives_up:
    plans: [steps: [find: p(X), fail: "spot ${X + 1} is taken"], *tell]
  waits_too_long:
    plans: [steps: [{wait: ok, timeout: 1s}], *tell]
  acts_too_long:
    plans: [steps: [{do: first, timeout: 1s}], *tell]
  finds_nothing:
    plans: [steps: [find: ok], *tell]
  divides:
    plans: [steps: [find: p(X), do: say(1 / X)], *tell]
  planless:
    plans: [{when: ok, steps: []}]
  calls_planless:
    plans: [steps: [achieve: planless], *tell]
  fruitless:
    achieved: ok
    plans: [steps: []]
  calls_fruitless:
    plans: [steps: [achieve: fruitless], *tell]
  two_ways:
    plans: [steps: [do: first], steps: [do: second]]
  hands_up:
    plans: [steps: [achieve: two_ways], *tell]
  counts:
    plans:
      - steps:
          - find: N = count(failure(_, _))
          - do: say(N)
  asks_subgoal:
    plans: [steps: [do: first], steps: [achieve: counts]]
  after_recovery:
    plans:
      - steps:
          - achieve: two_ways
          - find: N = count(failure(_, _))
          - do: say(N)
  after_optional:
    plans:
      - steps:
          - {do: first, optional: true}
          - find: N = count(failure(_, _))
          - do: say(N)
  in_steps:
    plans:
      - steps: [do: first]
      - steps: [do: second, find: "failure(_, Why)", do: say(Why)]
  in_cleanup:
    plans:
      - when: ok
        steps: [do: first]
        on_abort:
          - if: failure(_, Why)
            then: [do: say(Why)]
            else: [do: say(no_failure)]
  latest:
    plans:
      - {when: "failure(second, _)", steps: [do: say(earlier)]}
      - steps: [do: first]
      - steps: [do: second]
desires:
  - {goal: action_fails, when: run(action_fails)}
  - {goal: two_ways, when: run(two_ways)}
  - {goal: gives_up, when: run(gives_up)}
  - {goal: waits_too_long, when: run(waits_too_long)}
  - {goal: acts_too_long, when: run(acts_too_long)}
  - {goal: finds_nothing, when: run(finds_nothing)}
  - {goal: divides, when: run(divides)}
  - {goal: calls_planless, when: run(calls_planless)}
  - {goal: calls_fruitless, when: run(calls_fruitless)}
  - {goal: hands_up, when: run(hands_up)}
  - {goal: asks_subgoal, when: run(asks_subgoal)}
  - {goal: after_recovery, when: run(after_recovery)}
  - {goal: after_optional, when: run(after_optional)}
  - {goal: in_steps, when: run(in_steps)}
  - {goal: in_cleanup, when: run(in_cleanup)}
  - {goal: latest, when: run(latest)}
tests:
  - name: a failed action gives its name and its reason
    policy: [recheck, dhj, fhj, none]
    script:
      - add: run(action_fails)
      - {fail: first, reason: jammed, expect: "start say([first, jammed])"}
  - name: a plan is spent whatever failure bound
    script:
      - add: run(action_fails)
      - {fail: first, reason: jammed}
      - {fail: "say([first, jammed])", reason: mute, expect: []}
  - name: an action that stops unasked has failed
    script:
      - add: run(two_ways)
      - {stopped: first, expect: start second}
  - name: fail gives the goal's name and its text
    script:
      - add: p(1), run(gives_up)
        expect: start say([gives_up, "spot 2 is taken"])
  - name: a step's timeout gives the goal's name
    script:
      - {add: run(waits_too_long), pass: 1s, expect: "start say([waits_too_long, timeout])"}
  - name: the timeout of a do gives the action's name
    script:
      - add: run(acts_too_long)
      - {pass: 1s, expect: "cancel first, start say([first, timeout])"}
  - name: a find with no answer gives no_answer
    script:
      - {add: run(finds_nothing), expect: "start say([finds_nothing, no_answer])"}
  - name: an argument with no value gives no_value
    script:
      - add: p(0), run(divides)
        expect: start say([divides, no_value])
  - name: a subgoal with no plan hands up no_plan
    script:
      - {add: run(calls_planless), expect: "start say([planless, no_plan])"}
  - name: a subgoal that shows no effect hands up not_achieved
    script:
      - {add: run(calls_fruitless), pass: 999ms, expect: []}
      - {pass: 1ms, expect: "start say([fruitless, not_achieved])"}
  - name: a subgoal hands up its latest failure
    script:
      - add: run(hands_up)
      - {fail: first, reason: one}
      - {fail: second, reason: two, expect: "start say([second, two])"}
  - name: a subgoal of a later plan does not see it
    script:
      - add: run(asks_subgoal)
      - {fail: first, expect: start say(0)}
  - name: the plan above a goal that recovered does not see it
    script:
      - add: run(after_recovery)
      - fail: first
      - {succeed: second, expect: start say(0)}
  - name: an ignored failure is not the plan's
    script:
      - add: run(after_optional)
      - {fail: first, expect: start say(0)}
  - name: the steps of a later plan see it
    script:
      - add: run(in_steps)
      - {fail: first, reason: jammed}
      - {succeed: second, expect: start say(jammed)}
  - name: the failed plan's cleanup sees it
    script:
      - add: ok, run(in_cleanup)
      - {fail: first, reason: jammed, expect: start say(jammed)}
  - name: a dropped plan has no failure, and a new pursuit has forgotten the last
    script:
      - add: ok, run(in_cleanup)
      - {fail: first, reason: jammed}
      - {succeed: say(jammed), pass: 5s, expect: start first}
      - {remove: ok, expect: "cancel first, start say(no_failure)"}
  - name: a plan written earlier is still tried after a failure
    script:
      - add: run(latest)
      - {fail: first, expect: start second}
      - {fail: second, expect: start say(earlier)}

percepts:
  weather: {} # want: relation "weather" is unused
  in_rule: {}
  in_until: {}
  in_allowed: {}
  in_achieved: {}
  in_drop_if: {}
  in_while: {}
  in_rank: {}
  in_priority: {}
  in_log: {}
memory:
  idle: {} # want: relation "idle" is unused
  written: {}
facts:
  - spare(1) # want: relation "spare" is unused
rules:
  - {believe: tested, when: in_rule, until: in_until}
  - {believe: loop, when: loop} # want: relation "loop" is unused
actions:
  wave: {} # want: action "wave" is unused
  work: {allowed: in_allowed}
  tidy: {}
goals:
  spin: {plans: [steps: [achieve: spin]]} # want: goal "spin" is unused
  sub: {plans: [steps: [do: tidy]]}
  main:
    achieved: in_achieved
    plans:
      - when: X in [1, 2]
        minimize: X * count(in_rank)
        drop_if: in_drop_if
        steps:
          - {do: work, while: in_while}
          - log: ${count(in_log)}
          - remember: written
        finally: [achieve: sub]
desires:
  - {goal: main, priority: count(in_priority), uses: arm}
tests:
  - name: what a test reads is used, and what it only adds is not
    script:
      - {add: "weather, in_rule", holds: tested}

percepts: {dark: {}, wet: {}, station: {key: [id]}}
actions: {work: {}, dock(S): {}}
goals:
  cannot_fail:
    plans:
      - {when: dark, steps: [log: dark, sleep: 1s]}
      - {when: dark, steps: [do: work]} # want: never runs
      - {when: wet, steps: [do: work]}
  special_case_last:
    plans:
      - steps: [do: work]
      - {when: dark, steps: [do: work]} # want: always hides
  renamed:
    plans:
      - {when: station(S), steps: [do: dock(S)]}
      - {when: "wet, station(T)", steps: [do: dock(T)]} # want: always hides
  fallbacks:
    plans:
      - steps: [do: work]
      - {when: "dark, failure(_, _)", steps: [do: work]}
      - steps: [do: work]
  says_how_it_fails:
    plans:
      - steps: [find: station(S), do: dock(S)]
      - {when: dark, steps: [do: work]}
  gives_way:
    plans:
      - {drop_if: dark, steps: [wait: false]}
      - {when: dark, steps: [do: work]}
desires: [goal: cannot_fail, goal: special_case_last, goal: renamed, goal: fallbacks, goal: says_how_it_fails, goal: gives_way]

# Computed sleeps, and the further forms of functions that the manual lists.
percepts:
  pause: {fields: [time]}
actions:
  next: {}
  say(X): {}
goals:
  nap(T):
    plans:
      - steps: [sleep: T + T, do: next]
      - {when: "failure(_, Why)", steps: [do: say(Why)]}
desires:
  - {goal: nap(T), when: pause(T)}
tests:
  - name: sleep takes a computed number of seconds
    script:
      - {add: pause(1.5), pass: 2999ms, expect: []}
      - {pass: 1ms, expect: start next}
  - name: sleep takes the computed text of a duration
    script:
      - {add: pause("1m"), pass: 119s, expect: []}
      - {pass: 1s, expect: start next}
  - name: a sleep that is no duration fails
    script:
      - {add: pause(-1), expect: start say(no_value)}
  - name: min and max take a list, and hypot a third axis
    script:
      - holds: min([3, 1, 2]) == 1, max(1, 5, 2) == 5, hypot(2, 3, 6) == 7, 1e6 == 1000000
  - name: a field's name may be computed
    script:
      - holds: "P = {x: 1, y: 2}, [P[Name] for Name in [x, y]] == [1, 2]"
  - name: yaw undoes quaternion
    script:
      - holds: abs(yaw(quaternion(1)) - 1) < 0.000001

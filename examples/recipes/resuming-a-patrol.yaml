# A round that carries on from where it was interrupted.
version: 1

params:
  route: [gate, yard, shed]

percepts:
  alarm: {key: [place]}

memory:
  next: {fields: [index]}

facts:
  - next(0)

actions:
  go(Place): {uses: base}

goals:
  patrol:
    plans:
      - steps:
          - repeat:
              - find: once(next(I))
              - do: go(params.route[I])
              - remember: next((I + 1) % len(params.route))
  inspect(Place):
    plans:
      - steps: [do: go(Place)]

desires:
  - goal: patrol
  - goal: inspect(Place)
    when: alarm(Place)
    priority: 10

tests:
  - name: after an alarm it heads for the stop that it had not reached
    script:
      - expect: start go(gate)
      - succeed: go(gate)
        expect: start go(yard)
      - add: alarm(office)
        expect: cancel go(yard), start go(office)
      - succeed: go(office)
        expect: start go(yard)
      - succeed: go(yard)
        expect: start go(shed)
      - succeed: go(shed)
        expect: start go(gate)

# A pause button that stops the robot where it is, and loses no progress.
version: 1

percepts:
  paused: {}

actions:
  sweep(Room): {uses: base, timeout: 10m, allowed: not paused}

goals:
  clean:
    plans:
      - steps:
          - do: sweep(hall)
          - do: sweep(kitchen)

desires:
  - goal: clean

tests:
  - name: it goes on in the room where it was paused
    script:
      - expect: start sweep(hall)
      - succeed: sweep(hall)
        expect: start sweep(kitchen)
      - add: paused
        expect: cancel sweep(kitchen)
      - remove: paused
        expect: start sweep(kitchen)
  - name: a long pause does not use up the action's timeout
    script:
      - expect: start sweep(hall)
      - add: paused
        pass: 1h
        expect: cancel sweep(hall)
      - remove: paused
        pass: 9m
        expect: start sweep(hall)

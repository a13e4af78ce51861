# The agent of the golden journal. It leaves something in most parts of a checkpoint.
version: 1
params: {floor: 20}
percepts:
  battery: {fields: [level]}
  parcel: {key: [id], fields: [bay]}
  free: {key: [bay]}
  road: {key: [from, to]}
  heading: {fields: [degrees]}
  person: {key: [id], expires: 2s}
  bell: {key: [door]}
  estop: {}
memory:
  delivered: {key: [id]}
assumptions:
  target: {fields: [bay]}
facts:
  - road(1, 2), road(2, 3), road(3, 1)
rules:
  - {believe: "reach(A, B)", when: "road(A, B)"}
  - {believe: "reach(A, C)", when: "reach(A, B), road(B, C)"}
  - {believe: low, when: "battery(L), L < params.floor", until: "battery(L), L > 90"}
  - {believe: crowded, when: count(person(_)) > 1, for: 1s}
actions:
  drive(Bay): {uses: wheels, timeout: 30s, allowed: not estop, replace: true}
  lift(Id): {uses: arm, atomic: true, timeout: 5s, returns: [weight]}
  lower: {uses: arm, stop_timeout: 3s}
  beep(N): {uses: horn}
  dock: {uses: wheels}
goals:
  spot:
    returns: [Bay]
    plans:
      - steps: [{find: "free(Bay), reach(1, Bay)", maximize: Bay}]
  deliver(Id):
    achieved: delivered(Id)
    plans:
      - name: carry
        when: parcel(Id, From)
        rules: [{believe: blocked, when: "target(B), not free(B)"}]
        drop_if: crowded
        steps:
          - {do: drive(From), retry: 1, retry_delay: 2s}
          - {do: lift(Id), into: [_]}
          - {achieve: spot, into: [Bay]}
          - assume: target(Bay)
          - {find: heading(H), tolerance: {H: {within: 10, period: 360}}}
          - parallel:
              - {do: drive(Bay), while: not blocked}
              - race: [{repeat: [{do: beep(H)}, {sleep: 1s}]}, {sleep: 4s}]
          - {atomic: [{do: lower}, {remember: delivered(Id)}], timeout: 10s}
        on_abort: [{do: lower}]
        finally: [{log: "done with ${Id}"}]
      - name: give_up
        when: failure(drive, Reason)
        steps: [{do: beep(0)}, {fail: "${Reason}"}]
  charge:
    plans: [{steps: [{do: dock}, {wait: not low}]}]
  greet(Door):
    plans: [{steps: [{for_each: person(P), steps: [{do: beep(P)}]}]}]
desires:
  - {goal: deliver(Id), when: "parcel(Id, _)", retry_after: 20s}
  - {goal: charge, when: low, priority: 9}
  - {goal: greet(D), when: once(bell(D)), priority: 5}
mqtt:
  actions:
    dock:
      given: battery(L)
      start: {topic: depot/dock, payload: "${L}"}
  publish:
    - {topic: depot/low, when: "low, battery(L)", payload: "${L}"}
tests:
  - script:
      - {add: "battery(80), parcel(p1, 1), parcel(p2, 2), free(2), free(3), heading(358.5)", pass: 1s}
      - {succeed: drive(1), pass: 1s}
      - {succeed: lift(p1), values: [{kg: 2.5, tags: [a, "b: c"]}], pass: 1s}
      - {succeed: beep(358.5), add: heading(3), pass: 500ms}
      - {remove: free(3), pass: 1s}
      - {add: estop, pass: 1s}
      - {remove: estop, pass: 1s}
      - {add: "bell(front), person(7), person(8)", pass: 200ms}
      - {remove: bell(front), pass: 200ms}
      - {succeed: lower, pass: 200ms}
      - {succeed: beep(7), pass: 3s}
      - {add: battery(10), pass: 1s}
      - {succeed: lower, pass: 1s}
      - {succeed: dock, add: battery(50), pass: 1s}
      - {add: battery(95), pass: 1s}
      - {fail: drive(1), reason: "it's stuck", pass: 3s}
      - {fail: drive(1), reason: stuck, pass: 1s}
      - {succeed: lower, pass: 1s}
      - {succeed: beep(0), pass: 1s}
      - {succeed: drive(2), pass: 1s}
      - {succeed: lift(p2), values: [1], pass: 5s}
      - {succeed: drive(2), pass: 1s}
      - {succeed: lower, pass: 1s}

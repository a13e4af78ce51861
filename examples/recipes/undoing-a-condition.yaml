# Picking a part up takes it off the belt, which was the reason for picking it up.
version: 1

percepts:
  on_belt: {key: [part]}
  running: {}

actions:
  reach(Part): {uses: arm}
  grasp(Part): {uses: arm, timeout: 10s}
  drop_in_bin: {uses: arm}

goals:
  clear_belt:
    plans:
      - steps:
          - repeat:
              - wait: once(on_belt(Part))
              - do: reach(Part)
                while: on_belt(Part)
              - do: grasp(Part)
              - do: drop_in_bin

desires:
  - goal: clear_belt
    when: running

tests:
  - name: the part leaves the belt because the arm took it
    script:
      - add: running, on_belt(bolt)
      - succeed: reach(bolt)
        expect: start grasp(bolt)
      - remove: on_belt(bolt)
        expect: []
      - succeed: grasp(bolt)
        expect: start drop_in_bin
  - name: the part leaves the belt before the arm is there
    script:
      - add: running, on_belt(bolt), on_belt(nut)
        expect: start reach(bolt)
      - remove: on_belt(bolt)
        expect: cancel reach(bolt), start reach(nut)

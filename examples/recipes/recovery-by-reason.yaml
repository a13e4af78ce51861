# A different remedy for each way in which an action fails.
version: 1

actions:
  grasp: {uses: arm, timeout: 20s}
  wipe_fingers: {uses: arm}
  move_closer: {uses: base}
  ask_for_help(What, Reason): {}

goals:
  pick_up:
    plans:
      - name: plain
        steps: [do: grasp]
      - name: slippery
        when: failure(grasp, slipped)
        steps: [do: wipe_fingers, do: grasp]
      - name: too_far
        when: failure(grasp, out_of_reach)
        steps: [do: move_closer, do: grasp]
      - name: give_up
        when: failure(What, Reason)
        steps:
          - do: ask_for_help(What, Reason)
          - fail: ${Reason}

desires:
  - goal: pick_up
    retry_after: never

tests:
  - name: each remedy is tried once, in the order that the failures call for
    script:
      - expect: start grasp
      - {fail: grasp, reason: out_of_reach, expect: start move_closer}
      - {succeed: move_closer, expect: start grasp}
      - {fail: grasp, reason: slipped, expect: start wipe_fingers}
      - {succeed: wipe_fingers, expect: start grasp}
      - fail: grasp
        reason: slipped
        expect: start ask_for_help(grasp, slipped)
      - succeed: ask_for_help(grasp, slipped)
        pass: 1h
        expect: []
  - name: a failure with no remedy goes straight to a person
    script:
      - pass: 20s
        expect: start grasp, cancel grasp, start ask_for_help(grasp, timeout)

# examples/blocks/agent.yaml, kept consistent by hand: fhj watches only what a plan
# started with, so a `while` repeats each later read that someone else can falsify.
# Each guard spans all the steps that rest on it, so that losing it is never a failure.
version: 1
name: blocks
policy: fhj

percepts:
  block: {key: [name], fields: [x, y]}   # a held block hangs in the cell under the gripper
  gripper: {fields: [x, y]}
  holding: {fields: [name]}

actions:
  left: {uses: arm, timeout: 10s}
  right: {uses: arm, timeout: 10s}
  up: {uses: arm, timeout: 10s}
  down: {uses: arm, timeout: 10s}
  grip: {uses: arm, timeout: 10s, atomic: true}
  release: {uses: arm, timeout: 10s, atomic: true}

rules:
  # What stands on what.
  - believe: resting(B, X, Y)
    when: block(B, X, Y), not holding(B)
  - believe: on(B, table)
    when: resting(B, _, 1)
  - believe: on(B, Base)
    when: resting(B, X, Y), resting(Base, X, Y - 1)
  - believe: clear(B)
    when: block(B, _, _), not on(_, B)
  - believe: clear(table)

  # The cells in which a block would rest on the table, or on another block.
  - believe: space(table, X, 1)
    when: X in range(1, 10), not resting(_, X, 1)
  - believe: space(B, X, Y + 1)
    when: resting(B, X, Y), clear(B)

  # The way to column X is a step of -1 or 1, and is barred if the gripper or its load would hit a block.
  - believe: way(X, Step)
    when: gripper(Here, _), X in range(1, 10), X != Here, Step = (X - Here) / abs(X - Here)
  - believe: barred(X)
    when: way(X, Step), gripper(Here, Y), Lowest = Y - count(holding(_)), resting(_, Here + Step, Lowest)

desires:
  - goal: tower
    when: gripper(_, _), block(b1, _, _), block(b2, _, _), block(b3, _, _)
    retry_after: 1s

goals:
  tower:
    achieved: on(b3, table), on(b2, b3), on(b1, b2), not holding(_)
    plans:
      - steps:
          - repeat:   # a goal ends the moment it is achieved, and its loop with it
              - maintain: put_on(b3, table)
              - while: on(b3, table)
                steps:
                  - maintain: put_on(b2, b3)
                  - while: on(b2, b3)
                    steps:
                      - maintain: put_on(b1, b2)
                      - achieve: empty_hand
                        while: on(b1, b2)

  put_on(B, Base):
    achieved: on(B, Base)
    plans:
      - steps:
          - repeat:
              - maintain: uncover(Base)
              - while: clear(Base)
                steps:
                  - maintain: pick_up(B)
                  - achieve: put_down(B, Base)

  uncover(B):
    achieved: clear(B)
    plans:
      - when: on(Top, B)
        steps:
          - achieve: pick_up(Top)

  empty_hand:
    achieved: not holding(_)
    plans:
      - when: holding(B)
        steps:
          - achieve: put_down(B, table)

  pick_up(B):
    achieved: holding(B)
    plans:
      - steps:
          - maintain: uncover(B)
          - while: clear(B)
            steps:
              - maintain: empty_hand
              - find: block(B, X, Y)
              - while: block(B, X, Y)
                steps:
                  - achieve: move_to(X, Y + 1)
                  - do: grip

  put_down(B, Base):
    achieved: not holding(B)
    plans:
      - steps:
          - find: space(Base, X, Y), once(gripper(Here, _))
            minimize: abs(X - Here)
          - while: space(Base, X, Y)
            steps:
              - achieve: move_to(X, Y + 1)
              - do: release

  move_to(X, Y):
    plans:
      - steps:
          - repeat: [achieve: step_toward(X)]
            until: gripper(X, _)
          - repeat: [do: down]
            until: gripper(X, Y)

  step_toward(X):
    plans:
      - name: climb
        when: barred(X)
        steps: [do: up]
      - name: go_left
        when: way(X, -1)
        steps: [do: left]
      - name: go_right
        when: way(X, 1)
        steps: [do: right]

# A gripper builds the tower b1 on b2 on b3, on a table nine columns wide.
# Each plan says only how its job is done. What it reads on the way is watched.
version: 1
name: blocks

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
              - maintain: put_on(b2, b3)
              - maintain: put_on(b1, b2)
              - achieve: empty_hand

  put_on(B, Base):
    achieved: on(B, Base)
    plans:
      - steps:
          - repeat:
              - maintain: uncover(Base)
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
          - maintain: empty_hand
          - find: block(B, X, Y)
          - achieve: move_to(X, Y + 1)
          - do: grip

  put_down(B, Base):
    achieved: not holding(B)
    plans:
      - steps:
          - find: space(Base, X, Y), once(gripper(Here, _))
            minimize: abs(X - Here)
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

never:
  # A block is being lowered into a cell that another one has taken.
  - doing(put_down(Load, _)), doing(move_to(X, Y)), doing(down), resting(Other, X, Y - 1)

tests:
  - name: the last block is fetched, lifted over the stack and set down
    policy: [recheck, dhj, fhj]
    script:
      - add: block(b3, 4, 1), block(b2, 4, 2), block(b1, 5, 1), gripper(5, 3)
        expect: start down
      - succeed: down
        add: gripper(5, 2)
        expect: start grip
      - succeed: grip
        add: holding(b1)
        expect: start up
      - succeed: up
        add: gripper(5, 3), block(b1, 5, 2)
        expect: start up
      - succeed: up
        add: gripper(5, 4), block(b1, 5, 3)
        expect: start left
      - succeed: left
        add: gripper(4, 4), block(b1, 4, 3)
        expect: start release
      - succeed: release
        remove: holding(_)
        pass: 1m
        expect: []
        holds: on(b1, b2), on(b2, b3), on(b3, table)

  - name: the space fills, so the move is cancelled and another space is found
    policy: [recheck, dhj]
    script:
      - &lowering_b1
        add: block(b1, 2, 2), holding(b1), gripper(2, 3), block(b2, 3, 1), block(b3, 7, 1)
        expect: start down
      - add: block(b4, 2, 1)
        expect: cancel down, start left
      - succeed: left
        add: gripper(1, 3), block(b1, 1, 2)
        expect: start down

  - name: fhj does not watch what a step read, and goes on lowering
    policy: fhj
    never: false
    script:
      - *lowering_b1
      - add: block(b4, 2, 1)
        expect: []

  - name: a change that no plan has read changes nothing
    policy: [recheck, dhj]
    script:
      - *lowering_b1
      - add: block(b4, 9, 1)
        expect: []

  - name: a block in the way is climbed over
    policy: [recheck, dhj]
    script:
      - add: block(b3, 9, 1), block(b2, 9, 2), block(b1, 1, 1), gripper(5, 1)
        expect: start left
      - add: block(b4, 4, 1)
        expect: cancel left, start up

  - name: the tower is built again when it loses a block
    policy: [recheck, dhj]
    script:
      - add: block(b3, 4, 1), block(b2, 4, 2), block(b1, 4, 3), gripper(4, 4)
        expect: []
      - add: block(b1, 8, 1)
        expect: start right

  - name: work goes on at once if the tower loses a block just as it is finished
    policy: [recheck, dhj]
    script:
      - add: block(b3, 4, 1), block(b2, 4, 2), block(b1, 4, 3), block(b4, 6, 1), holding(b4), gripper(6, 2)
        expect: start release
      - succeed: release
        remove: holding(_)
        add: block(b1, 8, 1)
        expect: start right

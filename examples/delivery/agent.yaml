# A mobile manipulator fetches what is ordered from a shelf, and puts it on a free spot.
# No line says what to do if the spot fills on the way: the `find` that chose it is watched.
version: 1
name: delivery

params:
  clearance: 0.3   # metres to back away from a shelf
  low: 20          # percent of charge at which the robot goes to its dock
  full: 90

percepts:
  position: {fields: [x, y]}
  battery: {fields: [percent]}
  obstacle: {key: [x, y]}
  order: {key: [item]}

memory:
  holding: {fields: [item]}
  delivered: {key: [item], fields: [spot]}

facts:
  - shelf(cup, 2, 0)
  - shelf(tea, 2, -1)
  - spot(desk, 2, 2)
  - spot(sill, 0, 2)
  - spot(bench, -2, 2)
  - dock(0, 0)

actions:
  go(X, Y, Yaw): {uses: base, timeout: 5m, stop_timeout: 10s}
  reverse: {uses: base, timeout: 10s}
  grip: {uses: gripper, timeout: 10s, atomic: true}
  release: {uses: gripper, timeout: 10s, atomic: true}

rules:
  - believe: taken(Spot)
    when: spot(Spot, X, Y), obstacle(Ox, Oy), hypot(Ox - X, Oy - Y) < 0.5
  - believe: taken(Spot)
    when: delivered(_, Spot)
  - believe: at_shelf
    when: position(X, Y), shelf(_, Sx, Sy), hypot(X - Sx, Y - Sy) < params.clearance
  - believe: low
    when: battery(Percent), Percent < params.low
    until: battery(Percent), Percent > params.full

desires:
  - goal: deliver(Item)
    when: order(Item)
  - goal: recharge
    when: low
    priority: 10

goals:
  deliver(Item):
    achieved: delivered(Item, _)
    plans:
      - steps:
          - achieve: fetch(Item)
          - achieve: leave_shelf
          - achieve: put_down(Item)

  fetch(Item):
    achieved: holding(Item)
    plans:
      - name: empty_the_gripper_first
        when: holding(Other)
        steps:
          - achieve: put_down(Other)
      - when: shelf(Item, X, Y)
        steps:
          - do: go(X, Y, 0)
          - atomic: [do: grip, remember: holding(Item)]
            timeout: 15s

  leave_shelf:
    achieved: not at_shelf
    plans:
      - steps: [do: reverse]

  put_down(Item):
    achieved: delivered(Item, _)
    plans:
      - steps:
          - find: spot(Spot, X, Y), not taken(Spot), once(position(Hx, Hy))
            minimize: hypot(X - Hx, Y - Hy)
          - do: go(X, Y, radians(90))
          - atomic:
              - do: release
              - forget: holding(_)
              - remember: delivered(Item, Spot)
            timeout: 15s

  recharge:
    achieved: not low
    plans:
      - when: dock(X, Y)
        steps:
          - do: go(X, Y, 0)
          - wait: false

tests:
  - name: the spot fills, so the goal is cancelled and another spot is found
    script:
      - &ordered
        add: position(0, 0), battery(80), order(cup)
        expect: start go(2, 0, 0)
      - &at_the_shelf
        add: position(2, 0)
        succeed: go(2, 0, 0)
        expect: start grip
      - &gripped
        succeed: grip
        expect: start reverse
      - &backed_away
        add: position(1.6, 0)
        expect: cancel reverse, start go(2, 2, radians(90))
      - add: obstacle(2.1, 2)
        expect: cancel go(2, 2, radians(90)), start go(0, 2, radians(90))
      - succeed: go(0, 2, radians(90))
        expect: start release
      - succeed: release
        expect: []
        holds: delivered(cup, sill), not holding(_)

  - name: a low battery comes first, and the delivery goes on afterwards
    script:
      - *ordered
      - *at_the_shelf
      - *gripped
      - *backed_away
      - add: battery(19)
        expect: cancel go(2, 2, radians(90)), start go(0, 0, 0)
      - succeed: go(0, 0, 0)
        add: position(0, 0), battery(50)
        expect: []
      - add: battery(95)
        expect: start go(0, 2, radians(90))

# A survey drone. Two of them run this agent: the lead flies a racetrack and
# photographs contacts, and the wing keeps formation until the lead drops out.
# No line says what to do when a contact leaves, or when a heading goes stale.
version: 1
name: patrol

params:
  cruise: 12   # metres a second
  slack: 5     # degrees off course that are not worth a command

# Metres east and north, and degrees anticlockwise from east.
percepts:
  pose: {fields: [x, y, heading, speed]}
  duty: {fields: [turn]}   # absent while this drone has dropped out; the lower turn leads
  partner: {fields: [turn, x, y, heading, speed]}
  contact: {key: [id], fields: [x, y]}   # in sight, and not photographed yet

memory:
  leg: {fields: [corner]}

assumptions:
  tactic: {fields: [speed, lens]}
  target: {fields: [contact]}

facts:
  - leg(se)
  - corner(se, 600, 0, ne), corner(ne, 600, 200, nw), corner(nw, 0, 200, sw), corner(sw, 0, 0, se)
  - orders(1, 2, 12, zoom), orders(3, 1000, 18, wide)   # for so many contacts: the speed and the lens
  - reach(zoom, 40), reach(wide, 80)

actions:
  steer(Toward, Heading, Speed): {uses: autopilot, timeout: 20s, replace: true}
  aim(Contact, Lens): {uses: autopilot, timeout: 5s}   # the camera needs level flight
  shoot: {uses: autopilot, timeout: 5s}
  stow: {uses: autopilot, timeout: 5s}

rules:
  - believe: following
    when: duty(Mine), partner(Theirs, _, _, _, _), Theirs < Mine
  - believe: waiting(C)
    when: contact(C, _, _)
  - believe: sighting
    when: waiting(_)

  # Where each place lies from here. The wing chases a point 20 m ahead of the lead and 20 m to its right.
  - believe: offset(C, X - MyX, Y - MyY)
    when: not following, contact(C, X, Y), pose(MyX, MyY, _, _)
  - believe: offset(Corner, X - MyX, Y - MyY)
    when: not following, leg(Corner), corner(Corner, X, Y, _), pose(MyX, MyY, _, _)
  - believe: offset(lead, X + 20 * (cos(A) + sin(A)) - MyX, Y + 20 * (sin(A) - cos(A)) - MyY)
    when: following, partner(_, X, Y, Heading, _), A = radians(Heading), pose(MyX, MyY, _, _)
  - believe: course(Place, round(degrees(atan2(DY, DX))) % 360)
    when: offset(Place, DX, DY)
  - believe: pace(round(max(4, min(22, Speed + (hypot(DX, DY) - 50) / 4))))
    when: offset(lead, DX, DY), partner(_, _, _, _, Speed)

desires:
  - goal: patrol
    when: duty(_), pose(_, _, _, _)
    retry_after: 1s

goals:
  patrol:
    plans:
      - steps:
          - repeat: [achieve: next_task]

  next_task:
    plans:
      - name: keep_formation
        when: following
        steps:
          - wait: >-
              course(lead, Heading), pace(Speed),
              once(pose(_, _, H, V), abs((Heading - H + 180) % 360 - 180) > params.slack or abs(Speed - V) > 2)
            tolerance: {Heading: {within: 20, period: 360}, Speed: 4}
          - do: steer(lead, Heading, Speed)

      - name: intercept
        when: sighting
        steps:
          - assume: tactic(Speed, Lens)
            given: Count = count(waiting(_)), orders(Least, Most, Speed, Lens), Count >= Least, Count <= Most
          - assume: target(C)
            given: waiting(C), once(offset(C, DX, DY))
            minimize: hypot(DX, DY)
          - find: target(C), tactic(Speed, Lens), reach(Lens, Reach)
          - achieve: close_on(C, Reach, Speed)
            timeout: 1m
          - atomic: [do: "aim(C, Lens)", do: shoot, do: stow]
            timeout: 15s

      - name: fly_racetrack
        when: once(leg(Corner)), corner(Corner, _, _, Next)
        steps:
          - achieve: close_on(Corner, 30, params.cruise)
          - remember: leg(Next)

  close_on(Place, Distance, Speed):
    achieved: offset(Place, DX, DY), hypot(DX, DY) <= Distance
    plans:
      - steps:
          - repeat:
              - wait: >-
                  course(Place, Heading),
                  once(pose(_, _, H, V), abs((Heading - H + 180) % 360 - 180) > params.slack or abs(Speed - V) > 0.5)
                tolerance: {Heading: {within: 20, period: 360}}
              - do: steer(Place, Heading, Speed)

tests:
  - name: the lead closes on a contact, photographs it and resumes
    policy: [recheck, dhj, aj, fhj]
    script:
      - &chasing_c1
        add: duty(1), pose(0, 0, 0, 12), contact(c1, 0, 100)
        expect: start steer(c1, 90, 12)
      - add: pose(0, 70, 80, 12)
        expect: cancel steer(c1, 90, 12), start aim(c1, zoom)
      - succeed: aim(c1, zoom)
        expect: start shoot
      - succeed: shoot
        remove: contact(c1, _, _)
        expect: start stow
      - succeed: stow
        expect: start steer(se, 353, 12)

  - name: noise in a bearing sends no command
    script:
      - *chasing_c1
      - add: contact(c1, 3, 100)
        expect: []
      - add: contact(c1, 50, 100)
        expect: start steer(c1, 63, 12)

  - name: dhj and aj work the heading out again, and send it again
    policy: [dhj, aj]
    script:
      - *chasing_c1
      - add: contact(c1, 3, 100)
        expect: start steer(c1, 88, 12)

  - name: a second contact leaves the tactic and the target alone
    policy: [recheck, aj]
    script:
      - *chasing_c1
      - add: contact(c2, -60, 0)
        expect: []

  - name: dhj chooses both again when the count changes
    policy: dhj
    script:
      - *chasing_c1
      - add: contact(c2, -60, 0)
        expect: start steer(c2, 180, 12)

  - name: a third contact changes the tactic
    policy: [recheck, dhj, aj]
    script:
      - *chasing_c1
      - add: contact(c2, -150, 0), contact(c3, 150, 0)
        expect: start steer(c1, 90, 18)

  - name: the wing ignores contacts until the lead drops out
    policy: [recheck, dhj, aj, fhj]
    script:
      - add: duty(2), pose(-30, -20, 90, 12), partner(1, 0, 0, 0, 12), contact(c1, -130, -20)
        expect: start steer(lead, 0, 12)
      - remove: partner(_, _, _, _, _)
        expect: start steer(c1, 180, 12)

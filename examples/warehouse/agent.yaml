# A mobile robot that carries totes for a warehouse system, charges itself and obeys an emergency stop.
version: 1
name: warehouse

params:
  low: 25        # percent: take no new order
  critical: 10   # percent: charge even with a tote aboard
  full: 90

percepts:
  order: {key: [id], fields: [from, to, urgency]}
  dock_free: {key: [dock], fields: [metres]}   # no other robot has it
  battery: {fields: [percent]}
  carrying: {fields: [id]}
  estop: {fields: [state], expires: 2s}        # silence stops the robot too

memory:
  closed: {key: [id], fields: [outcome]}       # delivered, or why not

rules:
  - believe: open(Id)
    when: order(Id, _, _, _), not closed(Id, _)
  - believe: low
    when: battery(Percent), Percent < params.low
    until: battery(Percent), Percent >= params.full
  - believe: critical
    when: battery(Percent), Percent < params.critical
    until: battery(Percent), Percent >= params.low

actions:
  drive(Place): {uses: base, timeout: 5m, allowed: estop(released)}
  load(Id): {uses: base, timeout: 30s, atomic: true, allowed: estop(released)}
  unload: {uses: base, timeout: 30s, atomic: true, allowed: estop(released)}
  charge: {uses: base, timeout: 4h, allowed: estop(released)}

# All of these need the base, so this list is the robot's whole order of business. A goal that has failed rests
# and leaves the base to the others, so each also says which battery it needs.
desires:
  - goal: recharge
    when: critical or (low and not carrying(_))
    priority: 30
  - goal: deliver(Id)
    when: open(Id), carrying(Id), not critical
    priority: 20
  - goal: return_tote
    when: carrying(Id), not open(Id), not critical
    priority: 20
  - goal: collect(Id)
    when: open(Id), order(Id, _, _, Urgency), not carrying(_), not low
    priority: min(max(Urgency, 0), 9)
  - goal: park
    when: not open(_), not carrying(_), not low
    priority: -1
  - goal: forget_order(Id)
    when: closed(Id, _), not order(Id, _, _, _)

goals:
  collect(Id):
    achieved: carrying(Id) or closed(Id, _)
    plans:
      - name: from_the_shelf
        when: order(Id, From, _, _)
        steps:
          - achieve: reach(From)
          - do: load(Id)
      - name: give_up
        when: failure(_, Reason)
        steps:
          - remember: closed(Id, Reason)

  deliver(Id):
    plans:
      - name: to_the_station
        when: order(Id, _, To, _)
        steps:
          - achieve: reach(To)
          # Unloading ends `carrying`, and with it this desire. The block sees the order closed first.
          - atomic:
              - do: unload
              - wait: not carrying(Id)
              - remember: closed(Id, delivered)
            timeout: 1h                        # outlasts an emergency stop; `unload` has its own limit
      - name: give_up
        when: failure(_, Reason)
        steps:
          - remember: closed(Id, Reason)

  return_tote:
    achieved: not carrying(_)
    plans:
      - steps:
          - achieve: reach(returns)
          - do: unload

  recharge:
    plans:
      - name: nearest_dock
        steps:
          - wait: dock_free(Dock, Metres)
            minimize: Metres
            timeout: 10m
          - achieve: reach(Dock)
          - repeat:                            # a charger that switches off early is asked again
              - do: charge
              - sleep: 10s

  park:
    plans:
      - steps:
          - achieve: reach(home)

  reach(Place):
    plans:
      - steps:
          - do: drive(Place)
            retry: 2
            retry_delay: 10s

  forget_order(Id):
    plans:
      - steps:
          - forget: closed(Id, _)

# What `bdinode explore` tries to bring about.
never:
  - not estop(released), doing(drive(_)) or doing(load(_)) or doing(unload)
  - doing(drive(Place)), critical, not dock_free(Place, _)
  - doing(drive(Place)), carrying(Id), open(Id), not critical, not order(Id, _, Place, _)
  - doing(charge), not low

tests:
  - name: an order from shelf to station
    expire: false
    facts: &ready [estop(released), battery(80), "dock_free(d1, 5)", "dock_free(d2, 9)", "order(o1, a3, pack, 1)"]
    script:
      - expect: start drive(a3)
      - succeed: drive(a3)
        expect: start load(o1)
      - add: carrying(o1)
        expect: []
      - succeed: load(o1)
        expect: start drive(pack)
      - succeed: drive(pack)
        expect: start unload
      - remove: carrying(o1)
        expect: []
      - succeed: unload
        expect: start drive(home)
        holds: closed(o1, delivered)
      - remove: order(o1, _, _, _)
        holds: not closed(_, _)

  - name: an urgent order goes first, unless a tote is aboard
    expire: false
    facts: *ready
    script:
      - expect: start drive(a3)
      - add: order(o2, b7, pack, 5)
        expect: cancel drive(a3), start drive(b7)
      - succeed: drive(b7)
      - succeed: load(o2)
        add: carrying(o2)
        expect: start drive(pack)
      - add: order(o3, c1, pack, 99)
        expect: []

  - name: an order is redirected, then withdrawn
    expire: false
    facts: *ready
    script:
      - add: carrying(o1)
        expect: start drive(pack)
      - add: order(o1, a3, ship, 1)
        expect: cancel drive(pack), start drive(ship)
      - remove: order(o1, _, _, _)
        expect: cancel drive(ship), start drive(returns)
      - succeed: drive(returns)
        expect: start unload

  - name: a shelf that cannot be reached closes the order with the reason
    expire: false
    facts: *ready
    script:
      - expect: start drive(a3)
      - {fail: drive(a3), reason: blocked, pass: 10s, expect: start drive(a3)}
      - {fail: drive(a3), reason: blocked, pass: 10s, expect: start drive(a3)}
      - fail: drive(a3)
        reason: blocked
        expect: start drive(home)
        holds: closed(o1, blocked)

  - name: a low battery waits for the delivery, and a critical one does not
    expire: false
    facts: *ready
    script:
      - add: carrying(o1)
      - add: battery(20)
        expect: []
      - add: battery(9)
        expect: cancel drive(pack), start drive(d1)
      - succeed: drive(d1)
        expect: start charge
      - add: battery(25)
        expect: cancel charge, start drive(pack)

  - name: a charger that fails does not send a flat robot back to work
    expire: false
    facts: *ready
    script:
      - add: carrying(o1), battery(9)
      - succeed: drive(d1)
      - fail: charge
        expect: []
      - pass: 5s
        expect: start drive(d1)

  - name: another robot takes the dock
    expire: false
    facts: *ready
    script:
      - add: battery(20)
        expect: start drive(d1)
      - add: dock_free(d1, 3)
        expect: []
      - remove: dock_free(d1, _)
        expect: cancel drive(d1), start drive(d2)
      - succeed: drive(d2)
      - add: battery(89)
        expect: []
      - add: battery(90)
        expect: cancel charge, start drive(a3)

  - name: the emergency stop halts even a lift, and work goes on from that step
    expire: false
    facts: *ready
    script:
      - expect: start drive(a3)
      - succeed: drive(a3)
      - add: estop(pressed)
        pass: 10m
        expect: cancel load(o1)
      - add: estop(released)
        expect: start load(o1)

  - name: a silent safety controller counts as a stop
    facts: *ready
    script:
      - add: estop(released)
        expect: start drive(a3)
      - pass: 2s
        expect: cancel drive(a3)

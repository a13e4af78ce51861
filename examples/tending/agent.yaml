# An arm that feeds a lathe: blanks from one tray, finished parts to another.
#
# Each job is chosen from what the sensors say, and not from which job came before. So it can be started with a part
# in the chuck or in the hand, and a person can do a job for it.
version: 1
name: tending

percepts:
  machine: {fields: [state]}   # idle, running or alarm
  door: {fields: [state]}      # open, closed or moving
  in_chuck: {fields: [part]}   # nothing, blank or finished
  in_hand: {fields: [part]}    # the same
  arm: {fields: [where]}       # inside or outside the machine
  zone: {fields: [state], expires: 2s}   # clear, or someone is in the cell
  blank_at: {key: [slot]}
  room_at: {key: [slot]}
  reset: {}                    # the operator's button

memory:
  fault: {fields: [what, reason]}
  handover: {}                 # the hand and the chuck may both have the part

actions:
  move(Place):
    uses: arm
    timeout: 30s
    allowed: zone(clear), (Place != chuck and arm(outside)) or (door(open) and machine(idle))
  gripper(State): {uses: arm, timeout: 5s, allowed: zone(clear)}
  chuck(State): {timeout: 5s, allowed: "zone(clear), machine(idle)"}
  slide_door(State): {timeout: 15s, allowed: "zone(clear), machine(idle), arm(outside)"}
  start_cycle: {timeout: 5s, restart: false, allowed: "door(closed), arm(outside)"}

desires:
  - goal: tend

goals:
  tend:
    plans:
      - steps:
          - repeat: [achieve: next_job]

  # The first plan that applies runs, and is dropped when its `when` stops holding. Each ends by changing its own
  # `when`, so that part is atomic, and waits until the sensors agree.
  next_job:
    plans:
      - name: after_a_failure
        when: failure(What, Reason)
        steps:
          - achieve: get_help(What, Reason)

      # A plan whose `when` has gone is dropped and leaves no `failure`, so a handover leaves a mark of its own.
      - name: after_half_a_handover
        when: once(handover)
        steps:
          - achieve: get_help(handover, unfinished)

      - name: unload
        when: machine(idle), in_chuck(finished), in_hand(nothing)
        steps:
          - achieve: door_is(open)
          - do: move(chuck)
          - atomic:
              - remember: handover
              - do: gripper(closed)
              - do: chuck(open)
              - do: move(home)
              - wait: in_hand(finished), in_chuck(nothing)
              - forget: handover
            timeout: 2m

      - name: stow
        when: in_hand(finished), in_chuck(nothing), room_at(Slot)
        steps:
          - do: move(Slot)
          - atomic:
              - do: gripper(open)
              - wait: in_hand(nothing), not room_at(Slot)
            timeout: 1m

      - name: fetch
        when: in_hand(nothing), in_chuck(nothing), blank_at(Slot)
        steps:
          - do: move(Slot)
          - atomic:
              - do: gripper(closed)
              - wait: in_hand(blank)
            timeout: 1m

      - name: load
        when: machine(idle), in_hand(blank), in_chuck(nothing)
        steps:
          - achieve: door_is(open)
          - do: move(chuck)
          - atomic:
              - remember: handover
              - do: chuck(closed)
              - do: gripper(open)
              - do: move(home)
              - wait: in_chuck(blank), in_hand(nothing)
              - forget: handover
            timeout: 2m

      - name: cut
        when: machine(idle), in_chuck(blank), in_hand(nothing)
        steps:
          - if: once(arm(inside))
            then: [do: move(home)]
          - achieve: door_is(closed)
          - atomic:
              - do: start_cycle
              - wait: machine(running)
            timeout: 10s

      - name: stand_by                     # until an earlier plan applies
        steps: [wait: false]

  get_help(What, Reason):
    plans:
      - steps:
          - remember: fault(What, Reason)
          - wait: once(not reset)          # a button that is stuck down does not count
          - wait: once(reset)
          - forget: handover
          - forget: fault(_, _)

  door_is(State):
    achieved: door(State)
    plans:
      - steps: [do: slide_door(State)]

# What `bdinode explore` tries to bring about.
never:
  - doing(move(_)), not zone(clear)
  - doing(move(chuck)), not door(open) or machine(running)
  - doing(slide_door(_)), arm(inside)
  - doing(move(_)), fault(_, _)
  - doing(move(Slot)), Slot != home, Slot != chuck, not blank_at(Slot), not room_at(Slot)

tests:
  - name: one part, from tray to tray
    expire: false
    facts: &cell [zone(clear), machine(idle), door(open), arm(outside), in_chuck(nothing), in_hand(nothing)]
    script:
      - {add: "blank_at(in1), room_at(out1)", expect: start move(in1)}
      - {succeed: move(in1), expect: start gripper(closed)}
      - {remove: blank_at(in1), add: in_hand(blank), expect: []}
      - {succeed: gripper(closed), expect: start move(chuck)}
      - {succeed: move(chuck), add: arm(inside), expect: start chuck(closed)}
      - {succeed: chuck(closed), add: in_chuck(blank), expect: start gripper(open)}
      - {succeed: gripper(open), add: in_hand(nothing), expect: start move(home)}
      - {succeed: move(home), add: arm(outside), expect: start slide_door(closed)}
      - {succeed: slide_door(closed), add: door(closed), expect: start start_cycle}
      - {succeed: start_cycle, add: machine(running), pass: 5m, expect: []}
      - {add: "machine(idle), in_chuck(finished)", expect: start slide_door(open)}
      - {succeed: slide_door(open), add: door(open), expect: start move(chuck)}
      - {succeed: move(chuck), add: arm(inside), expect: start gripper(closed)}
      - {succeed: gripper(closed), add: in_hand(finished), expect: start chuck(open)}
      - {succeed: chuck(open), add: in_chuck(nothing), expect: start move(home)}
      - {succeed: move(home), add: arm(outside), expect: start move(out1)}
      - {succeed: move(out1), expect: start gripper(open)}
      - {succeed: gripper(open), add: in_hand(nothing), remove: room_at(out1), pass: 1h, expect: []}
      - holds: not fault(_, _)

  - name: someone takes the blank that the arm is heading for
    expire: false
    facts: *cell
    script:
      - add: blank_at(in1), blank_at(in2)
        expect: start move(in1)
      - remove: blank_at(in1)
        expect: cancel move(in1), start move(in2)

  - name: a person in the cell pauses a handover, which then goes on
    expire: false
    facts: *cell
    script:
      - add: in_hand(blank)
      - {succeed: move(chuck), add: arm(inside)}
      - {succeed: chuck(closed), add: in_chuck(blank), expect: start gripper(open)}
      - {add: zone(entered), pass: 30s, expect: cancel gripper(open)}
      - {add: zone(clear), expect: start gripper(open)}

  - name: the arm stops if the door leaves its end switch
    expire: false
    facts: *cell
    script:
      - {add: in_hand(blank), expect: start move(chuck)}
      - {add: door(moving), expect: cancel move(chuck)}

  - name: after a failure nothing moves until the operator has pressed reset
    expire: false
    facts: *cell
    script:
      - add: in_hand(blank), reset
      - succeed: move(chuck)
        add: arm(inside)
      - fail: chuck(closed)
        reason: no_pressure
        pass: 1h
        expect: []
        holds: fault(chuck, no_pressure)
      - remove: reset
        add: in_chuck(blank), in_hand(nothing)   # the operator has loaded it by hand
        expect: []
      - add: reset
        expect: start move(home)
        holds: not fault(_, _)

  - name: a gripper that does not let go is a fault too
    expire: false
    facts: *cell
    script:
      - add: in_hand(blank)
      - {succeed: move(chuck), add: arm(inside)}
      - {succeed: chuck(closed), add: in_chuck(blank)}
      - fail: gripper(open)
        expect: []
        holds: fault(handover, unfinished)

  - name: a silent scanner stops the arm
    facts: *cell
    script:
      - {add: "zone(clear), blank_at(in1)", expect: start move(in1)}
      - {pass: 2s, expect: cancel move(in1)}

# Wires agent.yaml to the cell's PLC and the arm's controller.
version: 1

mqtt:
  status: cell/status
  percepts:
    # Retained: {"state": "idle", "door": "open", "part": "nothing"}
    - topic: cell/machine/state
      believe: machine(msg.state), door(msg.door), in_chuck(msg.part)
      required: true
    # Retained: {"where": "outside", "part": "nothing"}
    - topic: cell/arm/state
      believe: arm(msg.where), in_hand(msg.part)
      required: true
    # Retained: {"blanks": ["in1", "in2"], "room": ["out1"]}
    - topic: cell/trays
      when: Slot in msg.blanks
      believe: blank_at(Slot)
    - topic: cell/trays
      when: Slot in msg.room
      believe: room_at(Slot)
    # clear or entered, at least once a second, and not retained.
    - topic: cell/zone
      believe: zone(msg)
    - topic: cell/reset
      valid: msg in ["ON", "OFF"]
      when: msg == "ON"
      believe: reset

  actions:
    move(Place):
      start: {topic: cell/arm/command, payload: {id: "${call.id}", op: move, to: "${Place}"}}
      cancel: &stop_arm {topic: cell/arm/command, payload: {id: "${call.id}", op: cancel}}
      result: &result
        topic: cell/+/result               # {"id": "...", "status": "failed", "reason": "no_pressure"}
        when: msg.id == call.id
        succeeded: msg.status == done
        failed: msg.status == failed
        stopped: msg.status == stopped
        reason: msg.reason
    gripper(State):
      start: {topic: cell/arm/command, payload: {id: "${call.id}", op: gripper, to: "${State}"}}
      cancel: *stop_arm
      result: *result
    chuck(State):
      start: {topic: cell/machine/command, payload: {id: "${call.id}", op: chuck, to: "${State}"}}
      cancel: &stop_machine {topic: cell/machine/command, payload: {id: "${call.id}", op: cancel}}
      result: *result
    slide_door(State):
      start: {topic: cell/machine/command, payload: {id: "${call.id}", op: door, to: "${State}"}}
      cancel: *stop_machine
      result: *result
    start_cycle:
      start: {topic: cell/machine/command, payload: {id: "${call.id}", op: start}}
      cancel: *stop_machine
      result: *result

  publish:
    - {when: "fault(What, Reason)", topic: cell/fault, payload: {what: "${What}", reason: "${Reason}"}, retain: true}
    - {when: "not fault(_, _)", topic: cell/fault, payload: {}, retain: true}

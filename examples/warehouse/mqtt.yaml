# Wires agent.yaml to a warehouse system and a robot's controller. For a second robot, add --set robot=r2.
version: 1

params:
  robot: r1

mqtt:
  status: robots/${params.robot}/status
  percepts:
    # Retained: {"from": "a3", "to": "pack", "urgency": 1}. An empty message withdraws the order.
    - topic: robots/${params.robot}/orders/${Id}
      believe: order(Id, msg.from, msg.to, msg.urgency)
    # Retained: [{"name": "d1", "metres": 5}]. A dock stays listed while this robot is on it.
    - topic: robots/${params.robot}/docks
      when: Dock in msg
      believe: dock_free(Dock.name, Dock.metres)
    # {"battery": 80, "totes": ["o1"]}
    - topic: robots/${params.robot}/state
      believe: battery(msg.battery)
      required: true
    - topic: robots/${params.robot}/state
      when: Id in msg.totes
      believe: carrying(Id)
      required: true
    # released or pressed, at least once a second, and not retained.
    - topic: robots/${params.robot}/estop
      believe: estop(msg)

  actions:
    drive(Place):
      start:
        topic: &command robots/${params.robot}/command
        payload: {id: "${call.id}", op: drive, to: "${Place}"}
      cancel: &cancel
        topic: *command
        payload: {id: "${call.id}", op: cancel}
      result: &result
        topic: robots/${params.robot}/result   # {"id": "...", "status": "failed", "reason": "blocked"}
        when: msg.id == call.id
        succeeded: msg.status == done
        failed: msg.status == failed
        stopped: msg.status == stopped
        reason: msg.reason
    load(Id):
      start: {topic: *command, payload: {id: "${call.id}", op: load, tote: "${Id}"}}
      cancel: *cancel
      result: *result
    unload:
      start: {topic: *command, payload: {id: "${call.id}", op: unload}}
      cancel: *cancel
      result: *result
    charge:
      start: {topic: *command, payload: {id: "${call.id}", op: charge}}
      cancel: *cancel
      result: *result

  publish:
    - when: closed(Id, Outcome)
      topic: robots/${params.robot}/closed
      payload: {order: "${Id}", outcome: "${Outcome}"}
      retain: true

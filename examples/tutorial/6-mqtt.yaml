# Wires 5-priorities.yaml to a robot that speaks MQTT.
version: 1

mqtt:
  percepts:
    - topic: cafe/orders/${Guest}          # any text; an empty message withdraws it
      believe: order(Guest)
    - topic: cafe/seats/${Guest}           # window
      believe: seated(Guest, msg)
    - topic: waiter/state                  # {"battery": 64, "way": "clear"}
      believe: battery(msg.battery), way(msg.way)
      required: true
    - topic: waiter/tray                   # ["ada"]
      when: Guest in msg
      believe: tray(Guest)

  actions:
    go(Place):
      start:
        topic: waiter/command
        payload: {id: "${call.id}", op: go, to: "${Place}"}
      cancel: &cancel
        topic: waiter/command
        payload: {id: "${call.id}", op: cancel}
      result: &result
        topic: waiter/result               # {"id": "...", "status": "done"}
        when: msg.id == call.id
        succeeded: msg.status == done
        failed: msg.status == failed
        stopped: msg.status == stopped
    load(Guest):
      start:
        topic: waiter/command
        payload: {id: "${call.id}", op: load, guest: "${Guest}"}
      cancel: *cancel
      result: *result
    unload(Guest):
      start:
        topic: waiter/command
        payload: {id: "${call.id}", op: unload, guest: "${Guest}"}
      cancel: *cancel
      result: *result

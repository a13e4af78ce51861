params:
  robot: chef
mqtt:
  status: ${params.robot}/status
  percepts:
    - topic: kitchen/order
      believe: order(msg.dish)
    - topic: kitchen/lidar
      valid: msg.metres >= 0
      believe: clearance(msg.metres)
      required: true
  actions:
    stove_on:
      start: {topic: kitchen/cmd, payload: {id: "${call.id}", op: stove_on}}
    stove_off:
      start: {topic: kitchen/cmd, payload: {id: "${call.id}", op: stove_off}}
      cancel: {topic: kitchen/cmd, payload: {id: "${call.id}", op: cancel}}
      result:
        topic: kitchen/result
        when: msg.id == call.id
        succeeded: msg.status == done
        stopped: msg.status == cancelled
    stir(Dish):
      start: {topic: kitchen/cmd, payload: {id: "${call.id}", op: stir, dish: "${Dish}"}}
      cancel: {topic: kitchen/cmd, payload: {id: "${call.id}", op: cancel}}
      result:
        topic: kitchen/result
        when: msg.id == call.id
        succeeded: msg.status == done
        stopped: msg.status == cancelled

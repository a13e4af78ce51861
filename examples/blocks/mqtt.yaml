# Wires agent.yaml to `bdinode sim blocks`.
version: 1

params:
  prefix: blocks   # as the simulator's --prefix

mqtt:
  status: ${params.prefix}/agent

  # One retained message holds the whole state, and the latest result:
  # {"gripper": {"x": 3, "y": 3}, "holding": ["b1"], "blocks": [{"name": "b1", "x": 3, "y": 2}, ...],
  #  "result": {"id": "...", "status": "succeeded"}}
  percepts:
    - &state
      topic: ${params.prefix}/state
      valid: has(msg, gripper), has(msg, holding), has(msg, blocks)
      believe: gripper(msg.gripper.x, msg.gripper.y)
    - <<: *state
      when: B in msg.blocks
      believe: block(B.name, B.x, B.y)
      required: true
    - <<: *state
      when: Name in msg.holding
      believe: holding(Name)

  actions:
    left: &action
      start:
        topic: &command ${params.prefix}/command
        payload: {id: "${call.id}", op: start, action: left, traceparent: "${call.traceparent}"}
      cancel:
        topic: *command
        payload: {id: "${call.id}", op: cancel}
      every: 1s   # a lost command is sent again; the controller runs each id once
      result:
        topic: ${params.prefix}/state
        when: has(msg, result), msg.result.id == call.id
        succeeded: msg.result.status == succeeded
        failed: msg.result.status == failed
        stopped: msg.result.status == stopped
        reason: msg.result.reason
    right:
      <<: *action
      start: {topic: *command, payload: {id: "${call.id}", op: start, action: right, traceparent: "${call.traceparent}"}}
    up:
      <<: *action
      start: {topic: *command, payload: {id: "${call.id}", op: start, action: up, traceparent: "${call.traceparent}"}}
    down:
      <<: *action
      start: {topic: *command, payload: {id: "${call.id}", op: start, action: down, traceparent: "${call.traceparent}"}}
    grip:
      <<: *action
      start: {topic: *command, payload: {id: "${call.id}", op: start, action: grip, traceparent: "${call.traceparent}"}}
    release:
      <<: *action
      start: {topic: *command, payload: {id: "${call.id}", op: start, action: release, traceparent: "${call.traceparent}"}}

# Wires agent.yaml to `bdinode sim blocks --ros`.
version: 1

ros:
  messages: [blocks_msgs]   # the world's own types, read from their .msg files

  percepts:
    - &state
      topic: blocks/state
      type: blocks_msgs/State
      required: true
      believe: gripper(msg.gripper.x, msg.gripper.y)
    - <<: *state
      when: B in msg.blocks
      believe: block(B.name, B.x, B.y)
    - <<: *state
      when: Name in msg.holding
      believe: holding(Name)

  actions:
    left: &action
      start: &command
        topic: blocks/command
        type: blocks_msgs/Command
        payload: {id: "${call.id}", op: start, action: left, traceparent: "${call.traceparent}"}
      cancel: {<<: *command, payload: {id: "${call.id}", op: cancel}}
      result:
        topic: blocks/state
        type: blocks_msgs/State
        when: msg.result.id == call.id
        succeeded: msg.result.status == succeeded
        failed: msg.result.status == failed
        stopped: msg.result.status == stopped
        reason: msg.result.reason
    right:
      <<: *action
      start: {<<: *command, payload: {id: "${call.id}", op: start, action: right, traceparent: "${call.traceparent}"}}
    up:
      <<: *action
      start: {<<: *command, payload: {id: "${call.id}", op: start, action: up, traceparent: "${call.traceparent}"}}
    down:
      <<: *action
      start: {<<: *command, payload: {id: "${call.id}", op: start, action: down, traceparent: "${call.traceparent}"}}
    grip:
      <<: *action
      start: {<<: *command, payload: {id: "${call.id}", op: start, action: grip, traceparent: "${call.traceparent}"}}
    release:
      <<: *action
      start: {<<: *command, payload: {id: "${call.id}", op: start, action: release, traceparent: "${call.traceparent}"}}

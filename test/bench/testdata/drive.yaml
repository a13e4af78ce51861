# Drives while the way is clear.
version: 1
params: {robot: node}
percepts:
  way: {fields: [clear]}
actions:
  drive: {}
goals:
  travel:
    plans:
      - steps:
          - wait: way(true)
          - do: drive
desires: [goal: travel]
mqtt:
  percepts:
    - {topic: "${params.robot}/state", believe: way(msg.clear)}
  actions:
    drive:
      start: {topic: "${params.robot}/command", payload: {id: "${call.id}", op: start}}
      cancel: {topic: "${params.robot}/command", payload: {id: "${call.id}", op: cancel}}
      result:
        topic: "${params.robot}/state"
        when: msg.id == call.id
        succeeded: msg.op == arrived
        stopped: msg.op == start

# Drives while the way is clear.
version: 1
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
    - {topic: node/state, believe: way(msg.clear)}
  actions:
    drive:
      start: {topic: node/command, payload: {id: "${call.id}", op: start}}
      cancel: {topic: node/command, payload: {id: "${call.id}", op: cancel}}
      result:
        topic: node/state
        when: msg.id == call.id
        succeeded: msg.op == arrived
        stopped: msg.op == start

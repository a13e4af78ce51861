# yaml-language-server: $schema=bdinode.schema.json
# Wires agent.yaml to an MQTT broker. Change the topics and payloads to those of your robot.
version: 1

mqtt:
  status: ${params.robot}/status   # online or offline

  percepts:
    - topic: ${params.robot}/battery   # {"percent": 15}
      believe: battery(msg.percent)
    - topic: docks/${Dock}
      valid: msg in [free, taken]
      when: msg == free
      believe: free(Dock)

  actions:
    go(Dock):
      start:
        topic: ${params.robot}/command
        payload: {id: "${call.id}", op: go, dock: "${Dock}"}
      cancel:
        topic: ${params.robot}/command
        payload: {id: "${call.id}", op: stop}
      result:
        topic: ${params.robot}/result   # {"id": "the id of the command", "status": "arrived"}
        when: msg.id == call.id
        succeeded: msg.status == arrived
        failed: msg.status == blocked

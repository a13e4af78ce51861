# yaml-language-server: $schema=bdinode.schema.json
# Wires agent.yaml to ROS 1. Change the topics and types to those of your robot.
version: 1

ros:
  percepts:
    - topic: ${params.robot}/battery
      type: std_msgs/Float32
      believe: battery(msg.data)
    - {topic: docks/free, type: std_msgs/String, add: free(msg.data)}
    - {topic: docks/taken, type: std_msgs/String, remove: free(msg.data)}

  actions:
    # For an action server such as move_base, write action: {name, type, payload} in place of these three.
    go(Dock):
      start:
        topic: ${params.robot}/command
        type: std_msgs/String
        payload: {data: "go ${Dock}"}
      cancel:
        topic: ${params.robot}/command
        type: std_msgs/String
        payload: {data: stop}
      result:
        # A latched message may be old, and is no result. So play this with rostopic pub -r 1, and not -1.
        topic: ${params.robot}/arrived
        type: std_msgs/String
        succeeded: msg.data == Dock

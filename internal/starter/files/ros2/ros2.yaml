# yaml-language-server: $schema=bdinode.schema.json
# Wires agent.yaml to ROS 2, through rosbridge. Change the topics and types to those of your robot.
version: 1

ros2:
  # Fields are checked against the types on AMENT_PREFIX_PATH. These files stand in where ROS 2 is not installed.
  messages: [messages]

  percepts:
    - topic: ${params.robot}/battery
      type: std_msgs/msg/Float32
      believe: battery(msg.data)
    - {topic: docks/free, type: std_msgs/msg/String, add: free(msg.data)}
    - {topic: docks/taken, type: std_msgs/msg/String, remove: free(msg.data)}

  actions:
    # For an action server such as Nav2's, write action: {name, type, payload} in place of these three.
    go(Dock):
      start:
        topic: ${params.robot}/command
        type: std_msgs/msg/String
        payload: {data: "go ${Dock}"}
      cancel:
        topic: ${params.robot}/command
        type: std_msgs/msg/String
        payload: {data: stop}
      result:
        topic: ${params.robot}/arrived
        type: std_msgs/msg/String
        succeeded: msg.data == Dock

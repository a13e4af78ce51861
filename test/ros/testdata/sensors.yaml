percepts:
  seen: {key: [what], fields: [value]}
desires:
  - {goal: "tell(What, Value)", when: "seen(What, Value)"}
goals:
  tell(What, Value):
    plans: [{steps: [log: "${What} is ${Value}."]}]
ros:
  percepts:
    - {topic: image, type: sensor_msgs/Image, believe: "seen(width, msg.width)"}
    - {topic: map, type: sensor_msgs/Image, believe: "seen(cells, len(msg.data))"}
    - {topic: scan, type: sensor_msgs/LaserScan, believe: "seen(near, count(R in msg.ranges, R < 1))"}
    - {topic: battery, type: sensor_msgs/BatteryState, believe: "seen(charge, msg.percentage * 100)"}
    - {topic: pose, type: geometry_msgs/Pose, believe: "seen(heading, round(degrees(yaw(msg.orientation))))"}

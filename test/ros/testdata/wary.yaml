# Drives while the way is free.
percepts:
  clearance: {fields: [metres]}
actions:
  drive: {uses: base}
rules:
  - believe: free
    when: clearance(Metres), Metres > 0.5
desires:
  - goal: travel
goals:
  travel:
    plans:
      - {when: free, steps: [do: drive]}
      - steps: [wait: free]
ros:
  percepts:
    - {topic: range, type: sensor_msgs/Range, believe: clearance(msg.range)}
  actions:
    drive:
      every: 1h
      start: {topic: cmd_vel, type: geometry_msgs/Twist, payload: {linear: {x: 0.25}}}
      cancel: {topic: cmd_vel, type: geometry_msgs/Twist, payload: {}}

# Takes orders from MQTT, and moves over ROS.
percepts:
  order: {fields: [x]}
actions:
  go(X): {uses: base}
  report(X): {}
desires:
  - {goal: serve(X), when: order(X)}
goals:
  serve(X):
    plans: [{steps: [do: go(X), do: report(X)]}]
mqtt:
  percepts:
    - {topic: orders, believe: order(msg.x)}
  actions:
    report(X): {start: {topic: done, retain: true, payload: {x: "${X}"}}}
ros:
  actions:
    go(X):
      action: {name: move_base, type: move_base_msgs/MoveBase, payload: {target_pose: {pose: {position: {x: "${X}"}}}}}

# Follows a goal's feedback, and asks for a map of which it reads one number.
percepts:
  at: {fields: [x]}
actions:
  go: {}
  measure: {returns: [Width]}
desires:
  - {goal: travel, retry_after: never}
  - {goal: tell(X), when: at(X)}
goals:
  travel: {plans: [{steps: [do: go, {do: measure, into: [W]}, log: "the map is ${W} wide"]}]}
  tell(X): {plans: [{steps: [log: "now at ${X}"]}]}
ros:
  percepts:
    - topic: move_base/feedback
      type: move_base_msgs/MoveBaseActionFeedback
      believe: at(msg.feedback.base_position.pose.position.x)
  actions:
    go:
      action: {name: move_base, type: move_base_msgs/MoveBase}
    measure:
      service: {name: static_map, type: nav_msgs/GetMap}
      result: {values: [msg.map.info.width]}

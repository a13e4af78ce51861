# Offers move_base's own interface, and one of a type that only a file defines.
percepts:
  at: {fields: [x]}
actions:
  drive(X): {uses: base}
  park: {uses: base}
goals:
  visit(X):
    achieved: at(X)
    plans:
      - when: X >= 0
        steps: [do: drive(X), wait: false]
        on_abort: [do: park]
  double(N):
    returns: [Twice]
    plans: [{when: Twice = 2 * N, steps: []}]
ros:
  messages: [.]
  percepts:
    - {topic: at, type: std_msgs/Int32, believe: at(msg.data)}
  actions:
    drive(X): {start: {topic: drive, type: std_msgs/Float64, payload: {data: "${X}"}}}
    park: {start: {topic: drive, type: std_msgs/Float64, payload: {data: -1}}}
  serve:
    - name: visit
      type: move_base_msgs/MoveBase
      goal: visit(msg.target_pose.pose.position.x)
      priority: msg.target_pose.pose.position.z
      feedback: {when: at(X), payload: {base_position: {pose: {position: {x: "${X}"}}}}}
    - name: double
      type: job_msgs/Reach
      goal: double(msg.target)
      values: {twice: "${Twice}"}

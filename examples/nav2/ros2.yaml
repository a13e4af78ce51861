# Wires ../delivery/agent.yaml to Nav2, a gripper controller and a battery, through rosbridge.
version: 1

params:
  frame: map
  reverse_speed: 0.2   # metres a second
  open_width: 0.08     # metres

ros2:
  percepts:
    # AMCL latches its pose, and renews it each update_min_d (0.25 m by default).
    - topic: amcl_pose
      type: geometry_msgs/msg/PoseWithCovarianceStamped
      believe: position(msg.pose.pose.position.x, msg.pose.pose.position.y)
      required: true
    - topic: battery_state
      type: sensor_msgs/msg/BatteryState
      believe: battery(msg.percentage * 100)
      required: true
    - topic: obstacles
      type: nav_msgs/msg/GridCells
      when: Cell in msg.cells
      believe: obstacle(Cell.x, Cell.y)
    - topic: orders
      type: std_msgs/msg/String
      add: order(msg.data)

  actions:
    go(X, Y, Yaw):
      action:
        name: navigate_to_pose
        type: nav2_msgs/action/NavigateToPose
        payload:
          pose:
            header: {frame_id: "${params.frame}"}
            pose: {position: {x: "${X}", y: "${Y}"}, orientation: "${quaternion(Yaw)}"}
    # For a base that takes geometry_msgs/msg/TwistStamped, write {header: {}, twist: {linear: ...}}.
    reverse:
      every: 100ms
      start: {topic: cmd_vel, type: geometry_msgs/msg/Twist, payload: {linear: {x: "${-params.reverse_speed}"}}}
      cancel: {topic: cmd_vel, type: geometry_msgs/msg/Twist, payload: {}}
    grip:
      action:
        name: gripper_controller/gripper_cmd
        type: control_msgs/action/GripperCommand
        payload: {command: {position: 0, max_effort: 20}}
    release:
      action:
        name: gripper_controller/gripper_cmd
        type: control_msgs/action/GripperCommand
        payload: {command: {position: "${params.open_width}"}}

  publish:
    - when: delivered(Item, Spot)
      topic: delivered
      type: std_msgs/msg/String
      latch: true
      payload: {data: "${Item} is on the ${Spot}"}

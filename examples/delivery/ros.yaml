# Wires agent.yaml to ROS 1's standard interfaces, as `bdinode sim delivery --ros` offers them.
version: 1

params:
  frame: map
  reverse_speed: 0.2   # metres a second
  open_width: 0.08     # metres

ros:
  percepts:
    # On a real robot odometry drifts from the map: use amcl_pose here.
    - topic: odom
      type: nav_msgs/Odometry
      believe: position(msg.pose.pose.position.x, msg.pose.pose.position.y)
      required: true
    - topic: battery
      type: sensor_msgs/BatteryState
      valid: msg.percentage >= 0   # NaN stands for "not measured"
      believe: battery(msg.percentage * 100)
      required: true
    - topic: obstacles
      type: nav_msgs/GridCells
      when: Cell in msg.cells
      believe: obstacle(Cell.x, Cell.y)
    - topic: orders
      type: std_msgs/String
      add: order(msg.data)

  actions:
    go(X, Y, Yaw):
      action:
        name: move_base
        type: move_base_msgs/MoveBase
        payload:
          target_pose:
            header: {frame_id: "${params.frame}"}
            pose: {position: {x: "${X}", y: "${Y}"}, orientation: "${quaternion(Yaw)}"}
    reverse:
      every: 100ms
      start: {topic: cmd_vel, type: geometry_msgs/Twist, payload: {linear: {x: "${-params.reverse_speed}"}}}
      cancel: {topic: cmd_vel, type: geometry_msgs/Twist, payload: {}}
    grip:
      action:
        name: gripper/gripper_cmd
        type: control_msgs/GripperCommand
        payload: {command: {position: 0, max_effort: 20}}
    release:
      action:
        name: gripper/gripper_cmd
        type: control_msgs/GripperCommand
        payload: {command: {position: "${params.open_width}"}}

  publish:
    - when: delivered(Item, Spot)
      topic: delivered
      type: std_msgs/String
      latch: true
      payload: {data: "${Item} is on the ${Spot}"}

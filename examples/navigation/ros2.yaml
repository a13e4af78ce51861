# Wires agent.yaml to the planner, controller and behaviour servers of Nav2 Jazzy, through rosbridge.
# Run it in place of bt_navigator, which would act on goal_pose too.
version: 1

params:
  planner: GridBased
  controller: FollowPath

ros2:
  percepts:
    # What RViz's "2D Goal Pose" sends. Its stamp makes a second click on one spot a new destination.
    - topic: goal_pose
      type: geometry_msgs/msg/PoseStamped
      believe: destination(msg)

  actions:
    compute_path(Pose):
      action:
        name: compute_path_to_pose
        type: nav2_msgs/action/ComputePathToPose
        payload: {goal: "${Pose}", planner_id: "${params.planner}"}
      result: {values: [msg.path], reason: msg.error_code}
    follow_path(Path):
      action:
        name: follow_path
        type: nav2_msgs/action/FollowPath
        payload: {path: "${Path}", controller_id: "${params.controller}"}
      result: {reason: msg.error_code}
    clear_local:
      service: {name: local_costmap/clear_entirely_local_costmap, type: nav2_msgs/srv/ClearEntireCostmap}
    clear_global:
      service: {name: global_costmap/clear_entirely_global_costmap, type: nav2_msgs/srv/ClearEntireCostmap}
    spin(Radians):
      action:
        name: spin
        type: nav2_msgs/action/Spin
        payload: {target_yaw: "${Radians}"}
    back_up(Metres):
      action:
        name: backup
        type: nav2_msgs/action/BackUp
        payload: {target: {x: "${Metres}"}, speed: 0.15}

# Does the job that /job names, and logs how it went.
percepts:
  job: {fields: [name]}
  online: {}
actions:
  go(X): {uses: base, stop_timeout: never}
  squeeze: {uses: hand, returns: [Width]}
  ask: {uses: hand, returns: [Answer], stop_timeout: never}
  count(N): {uses: hand}
  spin: {uses: base}
  report(N): {uses: base}
  say(Topic, Text): {}
desires:
  - {goal: notice, when: not online}
  - {goal: work(Name), when: job(Name), retry_after: never}
goals:
  notice: {plans: [{steps: [log: offline now]}]}
  work(Name):
    plans:
      - {when: "failure(What, Why)", steps: [log: "${What} failed: ${Why}."]}
      - {when: Name == go, steps: [do: go(1), log: arrived]}
      - {when: Name == squeeze, steps: [{do: squeeze, into: [W]}, log: "width ${W}"]}
      - {when: Name == ask, steps: [{do: ask, into: [A]}, log: "answer ${A}"]}
      - {when: Name == count, steps: [do: count(127), do: count(128)]}
      - {when: Name == spin, steps: [do: spin], finally: [do: "say(said, parked)"]}
      - {when: Name == say, steps: [do: "say(other, hello)"]}
      - when: Name == dither
        steps:
          - for_each: N in range(0, 200)
            steps:
              - race: [do: go(N), sleep: 10ms]
              - do: report(N) # waits for the base, so that no goal is given up before it starts
          - do: say(said, dithered)
ros:
  connected: online
  on_connect: [{topic: hello, type: std_msgs/Empty}]
  percepts:
    - {topic: job, type: std_msgs/String, believe: job(msg.data)}
  actions:
    go(X):
      action: {name: move_base, type: move_base_msgs/MoveBase, payload: {target_pose: {pose: {position: {x: "${X}"}}}}}
    squeeze:
      action: {name: gripper, type: control_msgs/GripperCommand, payload: {command: {max_effort: 5}}}
      result: {values: [msg.position]}
    ask:
      service: {name: ask, type: std_srvs/Trigger}
      result: {succeeded: msg.success, failed: not msg.success, reason: msg.message, values: [msg.message]}
    count(N):
      start: {topic: count, type: std_msgs/Int8, payload: {data: "${N}"}}
    report(N):
      start: {topic: said, type: std_msgs/String, payload: {data: "gave up ${N}"}}
    spin:
      every: 50ms
      start: {topic: cmd_vel, type: geometry_msgs/Twist, payload: {angular: {z: 0.5}}}
      cancel: {topic: cmd_vel, type: geometry_msgs/Twist, payload: {}}
    say(Topic, Text):
      start: {topic: "/${Topic}", type: std_msgs/String, payload: {data: "${Text}"}}

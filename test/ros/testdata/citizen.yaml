# Says its params at once, and "awake" a second later.
params: {speed: 1, label: none, route: [], fixed: 1}
percepts:
  heard: {fields: [text]}
actions:
  say(Text): {}
desires:
  - goal: greet
  - {goal: echo(Text), when: heard(Text)}
goals:
  greet:
    plans: [{steps: [do: say(text(params)), sleep: 1s, do: say(awake)]}]
  echo(Text):
    plans: [{steps: [log: "heard ${Text}"]}]
ros:
  percepts:
    - {topic: ~in, type: std_msgs/String, believe: heard(msg.data)}
  actions:
    say(Text):
      start: {topic: out, type: geometry_msgs/PointStamped, latch: true, payload: {header: {frame_id: "${Text}"}}}

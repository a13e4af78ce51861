percepts:
  job: {fields: [id]}
  visitor: {fields: [id]}
actions:
  move(Job): {uses: wheels, stop_timeout: never}
  beep(Visitor): {uses: horn}
goals:
  work(Job): {plans: [{steps: [do: move(Job)]}]}
  greet(Visitor): {plans: [{steps: [do: beep(Visitor)]}]}
desires:
  - {goal: work(Job), when: job(Job), retry_after: never}
  - {goal: greet(Visitor), when: visitor(Visitor), retry_after: never}
mqtt:
  status: status
  percepts:
    - {topic: job, believe: job(msg)}
    - {topic: visitor, believe: visitor(msg)}
  actions:
    beep(Visitor):
      start: {topic: cmd, payload: "beep ${Visitor}"}
    move(Job):
      start: {topic: cmd, payload: "move ${Job}"}
      cancel: {topic: cmd, payload: "stop ${Job}"}
      result:
        topic: result
        succeeded: msg == Job + " done"
        stopped: msg == Job + " halted"

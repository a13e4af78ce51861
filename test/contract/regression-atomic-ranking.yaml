# What would end an intention is looked at when its atomic action is over, as things stand then.
percepts:
  job: {}
  urgent: {}
  alarm: {}
  chore: {}
actions:
  grip: {uses: arm, atomic: true, timeout: 5s}
  lift: {uses: arm}
  rescue: {uses: arm}
goals:
  work:
    plans: [steps: [do: grip, do: lift]]
  help:
    plans: [steps: [do: rescue]]
desires:
  - {goal: work, when: job}
  - {goal: help, when: urgent, priority: 1}
  - {goal: help, when: alarm, priority: 1}
  - {goal: help, when: chore, priority: -1}
tests:
  - name: a goal that is wanted again in the cycle in which its atomic action ends goes on
    script:
      - {add: job, expect: start grip}
      - {remove: job, expect: []}
      - {add: job, succeed: grip, expect: start lift}
  - name: a goal whose rival goes in the cycle in which its atomic action ends goes on
    script:
      - {add: job, expect: start grip}
      - {add: urgent, expect: []}
      - {remove: urgent, succeed: grip, expect: start lift}
  - name: a goal that is wanted again still gives way to a rival
    script:
      - {add: job, expect: start grip}
      - {remove: job, expect: []}
      - {add: [job, urgent], succeed: grip, expect: start rescue}
  - name: a goal that is wanted again gives way though another waits between it and the winner
    script:
      - {add: job, expect: start grip}
      - {remove: job, add: [urgent, alarm], expect: []}
      - {add: job, expect: []}
      - {succeed: grip, expect: start rescue}
  - name: a goal that is wanted again wins its resources back from a lesser one
    script:
      - {add: job, expect: start grip}
      - {remove: job, add: chore, expect: []}
      - {add: job, succeed: grip, expect: start lift}

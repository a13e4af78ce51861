# a percept that no test mentions appears
percepts: {job: {}, estop: {}}
actions: {work: {timeout: 5s}}
goals: {serve: {plans: [steps: [do: work]]}}
desires: {goal: serve, when: job}
never:
  - doing(work), estop  ### broken never: add: estop, job
tests:
  - script: [add: job, succeed: work]
---
# an interlock mends that
percepts: {job: {}, estop: {}}
actions: {work: {timeout: 5s, allowed: not estop}}
goals: {serve: {plans: [steps: [do: work]]}}
desires: {goal: serve, when: job}
never:
  - doing(work), estop
tests:
  - script: [add: job, succeed: work]
---
# the value at a threshold
params: {low: 10}
percepts: {battery: {fields: [percent]}}
actions: {fly: {timeout: 5s, allowed: "battery(L), L >= params.low + 5"}}
goals: {serve: {plans: [steps: [do: fly]]}}
desires: {goal: serve}
never:
  - doing(fly), battery(L), not L > 15  ### broken never: battery(15)
tests:
  - script: [add: battery(80)]
---
# a field of a record, and text that needs quotes
percepts: {status: {fields: [report]}}
actions: {fly: {timeout: 5s}}
goals: {serve: {plans: [steps: [do: fly]]}}
desires: {goal: serve, when: status(_)}
never:
  - 'doing(fly), status(S), S.mode == "it''s: #off"'  ### broken never: mode
tests:
  - script: [add: "status({mode: auto, height: 3})"]
---
# a percept expires while an action runs
percepts: {clear: {expires: 1s}}
actions: {go: {timeout: 5s}}
goals: {serve: {plans: [steps: [wait: once(clear), do: go]]}}
desires: {goal: serve}
never:
  - doing(go), not clear  ### broken never: remove: clear
tests:
  - script: [add: clear, succeed: go, {pass: 2s, holds: not clear}]
---
# shutdown leaves the stove on
memory: {hot: {}}
actions: {stir: {timeout: 5s}}
goals: {cook: {plans: [{steps: [remember: hot, {do: stir, optional: true}, forget: hot]}]}}
desires: {goal: cook}
never:
  - hot, not doing(cook)  ### broken never: shutdown: true
tests:
  - script: [expect: start stir, succeed: stir]
---
# a reason that the agent knows, and then a second deviation
percepts: {person: {}}
actions: {go: {timeout: 5s, allowed: not person}, back_up: {timeout: 5s}}
goals:
  travel:
    plans:
      - steps: [do: go]
      - {when: "failure(go, wedged)", steps: [do: back_up]}
desires: {goal: travel}
never:
  - doing(back_up), person  ### broken never: reason: "wedged"
tests:
  - script: [expect: start go, succeed: go]
---
# a result that the tests do not have
actions: {weigh: {timeout: 5s, returns: [kg]}, lift(Kg): {timeout: 5s}}
goals: {serve: {plans: [steps: [{do: weigh, into: Kg}, do: lift(Kg)]]}}
desires: {goal: serve}
never:
  - doing(lift(Kg)), Kg > 50  ### broken never: values: [51]
tests:
  - script: [expect: start weigh, {succeed: weigh, values: [3]}]
---
# a cancelled action succeeds all the same
percepts: {job: {}, held: {}}
actions: {grip: {timeout: 5s, uses: arm}, wave: {timeout: 5s, uses: arm}}
goals: {fetch: {plans: [steps: [do: grip]]}, greet: {plans: [steps: [do: wave]]}}
desires: [{goal: fetch, when: job}, {goal: greet, when: not job}]
never:
  - doing(wave), doing(grip)
tests:
  - confirm_stops: false
    facts: job
    script: [expect: start grip, remove: job, stopped: grip]
---
# an action hangs
actions:
  go: {}  ### stuck: go hangs
  dock: {}
  idle: {timeout: never}
goals: {serve: {plans: [steps: [do: go, {do: dock, timeout: 1m}, do: idle]]}}
desires: {goal: serve}
tests:
  - script: [expect: start go, succeed: go, succeed: dock]
---
# an effect that does not come
percepts: {closed: {}, bell: {}}
actions: {close: {timeout: 5s}, go: {timeout: 5s}}
goals:
  serve:
    plans:
      - steps:
          - wait: once(bell)
          - do: close
          - wait: closed  ### stuck: waits for ever for closed
          - do: go
          - wait: false
desires: {goal: serve}
tests:
  - script: [expect: [], add: bell, {succeed: close, add: closed}, succeed: go]
---
# a memory that a failure leaves behind
percepts: {job: {}}
memory: {busy: {}}
actions: {work: {timeout: 5s}}
goals: {serve: {plans: [{when: once(not busy), steps: [remember: busy, do: work, forget: busy]}]}}
desires:
  - {goal: serve, when: job}  ### stuck: no plan for it applies
tests:
  - script: [add: job, succeed: work]
---
# the same in a subgoal
percepts: {job: {}}
memory: {busy: {}}
actions: {work: {timeout: 5s}}
goals:
  serve: {plans: [steps: [achieve: part]]}
  part: {plans: [{when: once(not busy), steps: [remember: busy, do: work, forget: busy]}]}
desires:
  - {goal: serve, when: job}  ### stuck: fails again and again
tests:
  - script: [add: job, succeed: work]
---
# cleanup mends that
percepts: {job: {}}
memory: {busy: {}}
actions: {work: {timeout: 5s}}
goals: {serve: {plans: [{when: once(not busy), steps: [remember: busy, do: work], finally: [forget: busy]}]}}
desires: {goal: serve, when: job}
tests:
  - script: [add: job, succeed: work]
---
# a goal may wait for a percept that has gone
percepts: {job: {}, free: {key: [x]}}
actions: {move(X): {timeout: 5s}}
goals: {serve: {plans: [{when: free(X), steps: [do: move(X)]}]}}
desires: {goal: serve, when: job}
tests:
  - script: [add: "job, free(1)", succeed: move(1)]
---
# noise round a threshold
percepts: {battery: {fields: [percent]}}
actions: {work: {timeout: 5s, uses: base}, dock: {timeout: 5s, uses: base}}
goals: {serve: {plans: [steps: [do: work]]}, charge: {plans: [steps: [do: dock]]}}
desires:
  - {goal: serve}
  - {goal: charge, when: "battery(L), L < 20", priority: 1}  ### thrashing: battery(19)
tests:
  - script: [add: battery(80)]
---
# hysteresis mends that
percepts: {battery: {fields: [percent]}}
rules: {believe: low, when: "battery(L), L < 20", until: "battery(L), L > 90"}
actions: {work: {timeout: 5s, uses: base}, dock: {timeout: 5s, uses: base}}
goals: {serve: {plans: [steps: [do: work]]}, charge: {plans: [steps: [do: dock]]}}
desires: [{goal: serve}, {goal: charge, when: low, priority: 1}]
tests:
  - script: [add: battery(80)]
---
# noise in a measurement
percepts: {bearing: {fields: [degrees]}}
actions: {steer(H): {timeout: 5s}}
goals:
  follow:
    plans:
      - when: bearing(H)  ### thrashing: bearing(90.6)
        steps: [do: steer(H)]
desires: {goal: follow}
tests:
  - script: [add: bearing(90.5)]
---
# a tolerance mends that
percepts: {bearing: {fields: [degrees]}}
actions: {steer(H): {timeout: 5s}}
goals: {follow: {plans: [{when: bearing(H), tolerance: {H: 5}, steps: [do: steer(H)]}]}}
desires: {goal: follow}
tests:
  - script: [add: bearing(90.5)]
---
# a note tells what the shortened test shows, and not what was cut from it
percepts: {job: {}, tank: {fields: [litres]}}
actions: {fill: {timeout: 5s}, go: {timeout: 5s}, spray: {timeout: 5s}}
goals:
  serve: {plans: [steps: [achieve: full, do: go, do: spray]]}
  full: {achieved: "tank(L), L > 30", plans: [steps: [do: fill]]}
desires: {goal: serve, when: job}
never:
  - doing(spray), tank(0)  ### broken never: tank(0)   # it was tank(
tests:
  - script: [add: [job, tank(0)], {succeed: fill, add: tank(50)}, succeed: go]

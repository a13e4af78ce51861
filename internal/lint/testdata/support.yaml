percepts:
  job: {key: [id]}
  free: {key: [x]}
  distance: {fields: [metres]}
  holding: {}
  door: {}
  dark: {}
  estop: {}
  done: {}
assumptions: {target: {fields: [x]}}
actions:
  move(X): {allowed: not estop}
  lamp: {}
  grasp: {atomic: true, timeout: 1s}
  park: {}
goals:
  shift:
    achieved: done
    plans:
      - {name: rest, when: dark, steps: [wait: false]}
      - when: job(_), once(not holding)
        drop_if: estop
        rules: [{believe: near, when: "distance(M), M < 1"}]
        steps:
          - maintain: open
          - find: near
          - {atomic: [find: free(_), do: grasp], timeout: 2s}
          - {achieve: choose, into: X}
          - {achieve: carry(X), while: holding}
        finally: [do: park]
  open: {achieved: door, plans: [steps: [wait: false]]}
  choose:
    returns: [X]
    plans:
      - steps:
          - for_each: free(F)
            steps: [assume: target(F)]
          - find: target(X)
  carry(X):
    plans:
      - steps:
          - repeat:
              - if: dark
                then: [do: lamp]
                else: [do: move(X)]
            until: free(X)
desires:
  - {goal: shift, when: job(_)}

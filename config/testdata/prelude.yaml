# What the agents of the loader's tests have in common.
params: {limit: 10, word: fast, pause: 2s, dock: {x: 1}}
percepts:
  free: {key: [x]}
  dock_free: {key: [dock]}
  at: {fields: [x, y]}
  estop: {}
memory:
  seen: {key: [x]}
assumptions:
  spot: {fields: [x]}
facts: wall(1)
rules:
  - {believe: blocked, when: not free(_)}
actions:
  move(X): {uses: arm}
  go(X, Y): {uses: base}
  look: {returns: [what]}
goals:
  rest: {plans: [steps: []]}
  stop: {achieved: estop}
  pick: {returns: [X], plans: [when: free(X)]}

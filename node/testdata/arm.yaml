version: 1
percepts:
  holding: {fields: [block]}
  free: {key: [x]}
actions:
  move(X): {uses: arm, timeout: 1m, stop_timeout: 1m}
  release: {uses: arm, atomic: true, timeout: 1m}
goals:
  put_down(B):
    achieved: not holding(B)
    plans:
      - steps:
          - find: free(X)
          - do: move(X)
          - do: release
desires:
  - goal: put_down(B)
    when: holding(B)

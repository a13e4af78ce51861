# Stands in for the reader's own agent.
params: {robot: r1}
percepts:
  free: {key: [x]}
facts: [free(4)]
actions:
  move(X): {uses: arm}
goals:
  put_down:
    plans:
      - steps: [find: free(X), do: move(X)]
desires:
  - goal: put_down
tests:
  - name: it moves to the free spot
    script:
      - expect: start move(4)

mqtt:
  percepts:
    - {topic: arm/table, when: X in msg.free, believe: free(X)}
  actions:
    move(X):
      start: {topic: arm/cmd, payload: {x: "${X}"}}

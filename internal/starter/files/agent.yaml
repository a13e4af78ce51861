# yaml-language-server: $schema=bdinode.schema.json
# A robot that drives to a free dock when its battery runs low.
version: 1

params:
  robot: robot1   # its topics start with this; try --set robot=r7
  low: 20         # percent

# What the robot is told. It has one battery level, and a fact for each dock that is free.
percepts:
  battery: {fields: [percent]}
  free: {key: [dock]}

# What it can be told to do.
actions:
  go(Dock): {uses: base, timeout: 5m}

# What it wants, and when.
desires:
  - goal: recharge
    when: battery(Percent), Percent < params.low

# How. Nothing here says "stop if the dock is taken": what a plan has read stays
# watched, so the drive is cancelled and another dock is found.
goals:
  recharge:
    plans:
      - steps:
          - wait: free(Dock)
          - do: go(Dock)
          - log: docked at ${Dock}

# What must not happen. `bdinode explore agent.yaml` looks for a way to bring it about.
never:
  - doing(go(Dock)), not free(Dock)

# Each item of a script is something that happens, with the commands that must follow.
tests:
  - name: a dock that is taken on the way is given up for another
    script:
      - add: battery(80), free(a), free(b)
        expect: []
      - add: battery(15)
        expect: start go(a)
      - remove: free(a)
        expect: cancel go(a), start go(b)
      - succeed: go(b)
        expect: []

  - name: with a fresh battery there is no need to dock
    script:
      - add: battery(15), free(a)
        expect: start go(a)
      - add: battery(100)
        expect: cancel go(a)

# Each comment is what the report says of its line, when the only test is the first. The other tests leave nothing to say.
percepts: {job: {}, rush: {}, jam: {}, safe: {}, lit: {}, dry: {}, shut: {}, free: {key: [x]}, part: {key: [id]}, tool: {key: [id]}}
assumptions: {mine: {}}
facts: home(1)
actions:
  move(X):
    allowed: safe                    # never lost: allowed: safe
  rest: {}
desires:
  - goal: work
    when: job                        # never lost: when: job
goals:
  work:
    plans:
      - name: hurry                  # never selected: plan hurry of work
        when: rush
        steps: {do: rest}
      - drop_if: jam                 # never lost: drop_if: not jam
        steps:
          - find: home(H), once(lit)
          - assume: mine
          - find: mine
          - maintain: close          # never lost: maintain: close stays achieved
          - achieve: choose
            into: T
          - find: free(X)            # never lost: find: free(X)
          - if: dry                  # never lost: if: dry | never lost: if: not dry
            then: {do: move(X + H + T)}
            else: {do: rest}         # never taken: do: rest
            while: lit               # never lost: while: lit
          - for_each: part(P)        # never taken: for_each: part(P) | never lost: for_each: part(P)
            steps: {do: move(P)}     # never taken: do: move(P)
          - find: job                # never taken: find: job
        on_abort:
          - find: lit                # never taken: find: lit
          - do: rest                 # never taken: do: rest
  close: {achieved: shut}
  choose:
    returns: T
    plans:
      - steps: {find: tool(T)}       # never lost: find: tool(T)

tests:
  - script:
      - &start {add: "job, safe, lit, dry, shut, free(1), free(2), tool(0), tool(9), part(5)", expect: start move(2)}
  - script: [*start, remove: safe, remove: job]
  - script: [*start, add: jam]
  - script: [*start, add: rush, succeed: rest, remove: rush]
  - script: [*start, remove: shut]
  - script: [*start, remove: tool(0), remove: free(1), remove: dry, add: dry, remove: lit]
  - script: [*start, succeed: move(2), remove: part(5)]

memory:
  todo: {key: [id]}
  seen: {key: [id]}
  mode: {fields: [name]}
  tries: {fields: [n]}
  done: {}
assumptions: {mine: {}}
rules:
  - {believe: fresh(X), when: "todo(X), not seen(X)"}
actions: {work: {}, use(X): {}}
goals:
  falsified:
    plans:
      - when: todo(X), not seen(X), mode(idle)
        steps:
          - forget: todo(X) # want: still watched: todo(X)
          - forget: todo(_) # want: still watched
          - remember: seen(X) # want: still watched
          - remember: mode(busy) # want: still watched
          - do: work
  harmless:
    plans:
      - when: todo(X), not seen(X), mode(idle), tries(N), N < 3, once(not done)
        steps:
          - find: once(todo(Y))
          - forget: todo(Y)
          - remember: todo(X)
          - forget: seen(X)
          - remember: mode(idle)
          - remember: tries(2)
          - remember: done
          - assume: mine
          - find: mine
          - forget: mine
          - do: work
          - forget: todo(X)
        finally: [forget: todo(X), do: work]
  blocks:
    plans:
      - steps:
          - for_each: todo(X)
            steps: [do: use(X), forget: todo(X)]
          - for_each: todo(X)
            steps: [forget: todo(X), do: use(X)] # want: still watched
          - if: seen(a)
            else: [remember: seen(a), do: work] # want: not seen(a)
            then: [do: work, forget: seen(a)]
          - steps: [find: tries(N), remember: tries(N + 1)]
          - steps: [find: tries(N), remember: tries(N + 1), do: work] # want: tries(N)
          - steps: [find: N = count(seen(_)), remember: seen(b), do: use(N)] # want: count(seen(_))
          - steps: [forget: done, do: work] # want: still watched: done
            while: done
          - steps: [find: fresh(X), remember: seen(X), do: work] # want: fresh(X)
          - steps: [find: todo(a) or todo(b), forget: todo(a), do: work]
          - steps:
              - find: todo(X)
              - {atomic: [forget: todo(X), do: work], timeout: 1s}
          - atomic: [find: todo(X), forget: todo(X), do: work]
            timeout: 1s
          - repeat: [find: not done, remember: done, do: work]
            until: done
          - steps:
              - {achieve: next, into: X}
              - forget: todo(X) # want: the support of next
              - do: work
          - steps:
              - {achieve: next, into: once(X)}
              - forget: todo(X)
              - do: work
  next:
    returns: [X]
    plans: [when: todo(X)]
  above:
    plans:
      - when: todo(X)
        steps: [achieve: strike_early(X), do: work, achieve: strike_last(X)]
  strike_early(Item):
    plans: [steps: [forget: todo(Item)]] # want: still watched: todo(X)
  strike_last(Item):
    plans: [steps: [forget: todo(Item)]]
  displaced:
    plans:
      - {when: mode(busy), steps: [do: work]}
      - steps: [remember: mode(busy), do: work] # want: plan #1 does not apply
  withdrawn(X):
    plans: [steps: [forget: todo(X), do: work]] # want: still watched: todo(Job)
  finished(X):
    plans: [steps: [do: work, forget: todo(X)]]
desires:
  - goal: falsified
  - goal: harmless
  - goal: blocks
  - goal: above
  - goal: displaced
  - {goal: withdrawn(Job), when: todo(Job)}
  - {goal: finished(Job), when: todo(Job)}

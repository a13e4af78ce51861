percepts:
  battery: {fields: [level]}
  part: {key: [id], fields: [kg]}
memory: {total: {fields: [n]}}
actions: {work: {}, use(X): {}}
goals:
  variables:
    plans:
      - when: battery(L) # want: variable L is not used
        steps:
          - find: part(Id, Kg) # want: variable Kg is not used
          - log: ${Kg}
          - do: use(Id)
          - find: battery(Compared), Compared > 20
          - find: battery(_)
          - find: once(battery(Once))
          - {find: "part(P, Rank)", minimize: Rank}
          - do: use(P)
          - for_each: part(Key, _)
            steps: [do: work]
          - for_each: part(_, Field) # want: variable Field is not used
            steps: [do: work]
          - {atomic: [find: battery(Inside)], timeout: 1s}
        finally: [find: battery(Late)]
      - when: failure(What, Why)
  aggregates:
    plans:
      - steps:
          - do: use(1 + count(battery(_))) # want: read once and not watched
          - find: N = count(battery(_))
          - do: use(N)
          - log: ${count(battery(_))}
          - remember: total(count(battery(_)))
          - do: use(sum(X for X in range(0, 3)))
        finally: [do: use(count(battery(_)))]
desires: [goal: variables, goal: aggregates]

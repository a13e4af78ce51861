# Stored relations and root rules.
facts:
  - root(a)
  - mode(idle)
  - visits(0)
percepts:
  mode: {fields: [name]}
  pose: {key: [robot], fields: [x, y]}
  ping: {key: [id], fields: [n], expires: 2s}
  edge: {key: [from, to]}
  node: {key: [id]}
  heat: {key: [motor], fields: [degrees]}
  alarm: {}
  reset: {}
  online: {}
memory:
  visits: {fields: [n]}
rules:
  - {believe: reach(X), when: root(X)}
  - believe: reach(Y)
    when: reach(X), edge(X, Y)
  - believe: path(X, Y)
    when: edge(X, Y)
  - believe: path(X, Z)
    when: path(X, Y), path(Y, Z)
  - believe: stranded(X)
    when: node(X), not reach(X)
  - believe: reached(N)
    when: N = count(reach(_))
  - {believe: all_reached, when: not stranded(_)}
  - {believe: even(X), when: root(X)}
  - believe: odd(Y)
    when: even(X), edge(X, Y)
  - believe: even(Y)
    when: odd(X), edge(X, Y)
  - believe: safe(Y)
    when: root(Y) or (safe(X), edge(X, Y), not node(Y))
  - {believe: trouble, when: alarm}
  - {believe: trouble, when: mode(fault)}
  - believe: warm(M)
    when: heat(M, D), D > 50
    for: 3s
  - believe: hot(M)
    when: heat(M, D), D > 80
    until: heat(M, D), D < 40
  - {believe: latched, when: alarm, until: reset}
  - {believe: confirmed, when: alarm, for: 2s, until: reset}
  - {believe: long_warm, when: warm(_), for: 1s}
  - {believe: silent, when: "not ping(_, _)", for: 1s}
  - {believe: was_offline, when: not online, until: reset}
  - believe: always
tests:
  - name: a new fact replaces the one with the same keys
    script:
      - add: pose(r1, 0, 0), pose(r2, 5, 5)
      - add: pose(r1, 1, 0)
        holds: pose(r1, 1, 0), pose(r2, 5, 5), count(pose(_, _, _)) == 2
  - name: facts gives first percepts, memories and constant sets
    script:
      - holds: mode(idle), visits(0), root(a), not root(b)
  - name: a relation with no key holds one fact
    script:
      - add: mode(busy)
        holds: mode(busy), not mode(idle)
  - name: removing a fact with other fields removes nothing
    script:
      - {remove: mode(busy), holds: mode(idle)}
      - {remove: mode(idle), holds: not mode(_)}
  - name: removals come before additions
    script:
      - {add: mode(busy), remove: mode(_), holds: mode(busy)}
  - name: each fact expires on its own clock
    script:
      - {add: "ping(a, 1)", pass: 1s}
      - {add: "ping(b, 1)", pass: 999ms, holds: "ping(a, 1)"}
      - {pass: 1ms, holds: "not ping(a, _), ping(b, 1)"}
      - {pass: 1s, holds: "not ping(_, _)"}
  - name: a replacement starts the expiry afresh
    script:
      - {add: "ping(a, 1)", pass: 1500ms}
      - {add: "ping(a, 2)", pass: 1500ms, holds: "ping(a, 2)"}
      - {pass: 500ms, holds: "not ping(a, _)"}
  - name: a removed percept leaves no timer to take its successor
    script:
      - {add: "ping(a, 1)", pass: 1s}
      - remove: ping(a, _)
      - {add: "ping(a, 1)", pass: 1500ms, holds: "ping(a, 1)"}
  - name: a first fact expires too
    facts: ping(a, 1)
    script:
      - holds: ping(a, 1)
      - {pass: 2s, holds: "not ping(a, _)"}
  - name: with expire false nothing expires
    expire: false
    script:
      - {add: "ping(a, 1)", pass: 1h, holds: "ping(a, 1)"}
  - name: a rule with no when always holds
    script: [holds: always]
  - name: an entailment lives while any of its rules holds
    script:
      - add: alarm, mode(fault)
      - {remove: alarm, holds: trouble}
      - {add: mode(idle), holds: not trouble}
  - name: rules are first evaluated after the first inputs
    script:
      - {add: online, holds: not was_offline}
      - remove: online
      - {add: online, holds: was_offline}
  - name: a recursive fact survives on another derivation
    script:
      - add: edge(a, b), edge(b, d), edge(a, c), edge(c, d), edge(d, e)
      - remove: edge(a, b)
        holds: not reach(b), reach(d), reach(e), reached(4)
  - name: negation and counts above a recursive rule follow it
    script:
      - add: node(b), node(c), edge(b, c), edge(c, b)
        holds: stranded(b), stranded(c), reached(1), not all_reached
      - add: edge(a, b)
        holds: all_reached, reached(3), not reached(1)
      - remove: edge(a, b)
        add: edge(a, c)
        holds: all_reached, reached(3)
      - remove: edge(a, c)
        holds: count(stranded(_)) == 2, reached(1), not all_reached
  - name: a rule may read itself twice
    script:
      - add: edge(1, 2), edge(2, 3), edge(3, 1)
        holds: count(path(_, _)) == 9
      - remove: edge(3, 1)
        holds: "[[X, Y] for path(X, Y)] == [[1, 2], [1, 3], [2, 3]]"
  - name: rules that recur through each other do not hold each other up
    script:
      - add: edge(a, b), edge(b, c), edge(c, b)
        holds: odd(b), even(c), not even(b)
      - remove: edge(a, b)
        holds: not odd(_), not even(c)
  - name: a recursive rule may negate what lies below it
    script:
      - add: edge(a, b), edge(b, c), edge(c, b)
        holds: safe(c)
      - add: node(b)
        holds: not safe(b), not safe(c)
      - remove: node(b)
        holds: safe(c)
  - name: for waits for each fact separately
    script:
      - {add: "heat(l, 60)", pass: 2s}
      - {add: "heat(r, 60)", pass: 999ms, holds: not warm(_)}
      - {pass: 1ms, holds: "warm(l), not warm(r)"}
      - {pass: 2s, holds: warm(r)}
  - name: another answer for the same fact is no break, and the fact goes at once
    script:
      - {add: "heat(l, 60)", pass: 2s}
      - {add: "heat(l, 61)", pass: 1s, holds: warm(l)}
      - {add: "heat(l, 50)", holds: not warm(l)}
  - name: a removal and an addition in one cycle are no break
    script:
      - {add: alarm, pass: 1s}
      - {remove: alarm, add: alarm, pass: 1s, holds: confirmed}
  - name: delays add up along rules
    script:
      - {add: "heat(l, 60)", pass: 3999ms, holds: not long_warm}
      - {pass: 1ms, holds: long_warm}
  - name: an expiry starts a delay on an absence
    script:
      - {add: "ping(a, 1)", pass: 2999ms, holds: not silent}
      - {pass: 1ms, holds: silent}
  - name: until sees the variables of the head, and its others are its own
    script:
      - add: heat(l, 90), heat(r, 90)
      - add: heat(l, 60), heat(r, 30)
        holds: hot(l), not hot(r)
      - remove: heat(l, _)
        holds: hot(l)
      - add: heat(l, 39)
        holds: not hot(l)
      - add: heat(l, 60)
        holds: not hot(l)
  - name: until does not take a fact that when still gives
    script:
      - {add: "alarm, reset", holds: latched}
      - {remove: alarm, holds: not latched}
  - name: for and until work together
    script:
      - {add: alarm, pass: 1s}
      - {remove: alarm, pass: 5s, holds: not confirmed}
      - {add: alarm, pass: 2s}
      - {remove: alarm, pass: 5s, holds: confirmed}
      - {add: reset, holds: not confirmed}

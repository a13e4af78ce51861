# The forms of a condition, the scope of variables, and aggregates.
percepts:
  a: {}
  b: {}
  c: {}
  p: {key: [x]}
  q: {key: [x]}
  edge: {key: [from, to]}
  load: {key: [item], fields: [kg]}
rules:
  - believe: comma_or
    when: a, b or c
  - believe: or_and
    when: a or b and c
  - believe: not_and
    when: not a and b
  - believe: grouped
    when: not (a, b)
  - believe: split(X, Y)
    when: [edge(X, Y), p(X)]
  - believe: lightest(K)
    when: K = min(Kg for load(_, Kg))
  - believe: heaviest(K)
    when: K = max(Kg for load(_, Kg))
tests:
  - name: a comma is looser than or
    script:
      - {add: c, holds: not comma_or}
      - {add: a, holds: comma_or}
  - name: or is looser than and
    script:
      - {add: a, holds: or_and}
      - {remove: a, add: b, holds: not or_and}
      - {add: c, holds: or_and}
  - name: not is tighter than and
    script:
      - holds: not not_and
      - {add: b, holds: not_and}
  - name: parentheses group
    script:
      - {add: a, holds: grouped}
      - {add: b, holds: not grouped}
  - name: a list means its items joined with commas
    script:
      - add: [edge(1, 2), edge(3, 4), p(1)]
        holds: [split(1, 2), not split(3, 4)]
  - name: a variable is bound once, and each underscore is its own
    script:
      - add: edge(1, 2)
        holds: edge(_, _), not edge(X, X)
      - add: edge(3, 3)
        holds: edge(X, X), X == 3
  - name: an argument may be an expression
    script:
      - add: p(1), p(2), p(4)
        holds: "[X for p(X), p(X + 1)] == [1]"
  - name: a variable that first appears in not is local to it
    script:
      - add: p(1), q(2)
        holds: not edge(X, _), q(X), X == 2
  - name: a variable that first appears in an aggregate is local to it
    script:
      - add: p(1), p(2), q(7)
        holds: count(p(X)) == 2, q(X), X == 7
  - name: or binds what both sides bind
    script:
      - add: p(3), q(1)
        holds: "[X for p(X) or q(X)] == [1, 3]"
  - name: a variable of one side of an or is local to it
    script:
      - add: edge(1, 2), q(9)
        holds: edge(X, Y) or p(X), q(Y), Y == 9
  - name: equals binds a free variable and compares a bound one
    script:
      - add: p(1), p(2)
        holds: D = hypot(3, 4), D == 5, [X for p(X), X = 2] == [2]
  - name: in binds each item and tests a bound variable
    script:
      - add: p(1), p(2)
        holds: sum(X for X in [1, 2, 4]) == 7, [Y for p(Y), Y in [2, 3]] == [2], not 5 in []
  - name: count is over every combination of facts
    script:
      - add: p(1), p(2), q(1), q(2), q(3)
        holds: count(p(_), q(_)) == 6, count(p(X), q(X)) == 2
  - name: an aggregate sees the variables bound before it
    script:
      - add: p(1), p(2), edge(1, a), edge(1, b), edge(3, a)
        holds: "[[X, N] for p(X), N = count(edge(X, _))] == [[1, 2], [2, 0]]"
  - name: a list keeps equal values from different facts
    script:
      - add: load(x, 6), load(y, 6), load(w, 9)
        holds: "[Kg for load(I, Kg)] == [9, 6, 6], len([Kg for load(_, Kg)]) == 3"
  - name: count, sum and a list of nothing have a value
    script:
      - holds: count(p(_)) == 0, sum(X for p(X)) == 0, [X for p(X)] == []
  - name: min and max follow their facts, and of nothing give no answer
    script:
      - holds: not lightest(_), not heaviest(_)
      - add: load(x, 2), load(y, 2), load(z, 5)
        holds: lightest(2), heaviest(5)
      - remove: load(x, _), load(z, _)
        holds: lightest(2), heaviest(2), not heaviest(5)
      - remove: load(y, _)
        holds: not lightest(_), not heaviest(_)
  - name: a sum does not remember a large term that has gone
    script:
      - add: load(x, 0.5), load(y, 1000000000000000000)
      - remove: load(y, _)
        holds: sum(Kg for load(_, Kg)) == 0.5
  - name: aggregates nest
    script:
      - add: p(1), p(2), edge(1, a), edge(2, a), edge(2, b)
        holds: max(count(edge(X, _)) for p(X)) == 2

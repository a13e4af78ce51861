# Which answer is taken where one is needed.
params: {nan: .nan}
percepts:
  run: {key: [goal]}
  p: {key: [x]}
  q: {key: [x]}
  cost: {key: [id], fields: [n]}
assumptions:
  noted: {fields: [x]}
actions:
  say(X): {}
goals:
  least:
    plans: [steps: [find: p(X), do: say(X)]]
  binding_order:
    plans:
      - steps:
          - find: p(Z), q(A), Z != A
          - do: say([Z, A])
  cheapest:
    plans:
      - when: cost(I, N)
        minimize: N
        steps: [do: say(I)]
  dearest:
    plans:
      - steps:
          - find: cost(I, N)
            maximize: N
          - do: say(I)
  ranked_given:
    plans:
      - steps:
          - {assume: noted(X), given: p(X), maximize: X}
          - find: noted(Y)
          - do: say(Y)
  ranked_if:
    plans:
      - steps:
          - {if: p(X), maximize: X, then: [do: say(X)]}
  ranked_wait:
    plans:
      - steps:
          - {wait: p(X), maximize: X}
          - do: say(X)
  ranked_by_expression:
    plans:
      - {when: p(X), minimize: 12 / X, steps: [do: say(X)]}
  either:
    plans: [steps: [find: p(X) or q(X), do: say(X)]]
  listed:
    plans:
      - steps:
          - find: X in [pear, 7, apple]
          - do: say(X)
  computed:
    plans:
      - steps:
          - find: p(X), Y = 0 - X
          - do: say(Y)
  anonymous_key:
    plans:
      - steps:
          - find: cost(_, N)
          - do: say(N)
  anonymous:
    plans: [steps: [find: p(_), do: say(one), do: say(two)]]
desires:
  - {goal: least, when: run(least)}
  - {goal: binding_order, when: run(binding_order)}
  - {goal: cheapest, when: run(cheapest)}
  - {goal: dearest, when: run(dearest)}
  - {goal: ranked_given, when: run(ranked_given)}
  - {goal: ranked_if, when: run(ranked_if)}
  - {goal: ranked_wait, when: run(ranked_wait)}
  - {goal: ranked_by_expression, when: run(ranked_by_expression)}
  - {goal: either, when: run(either)}
  - {goal: listed, when: run(listed)}
  - {goal: computed, when: run(computed)}
  - {goal: anonymous_key, when: run(anonymous_key)}
  - {goal: anonymous, when: run(anonymous)}
tests:
  - name: with no ranking the least answer is taken, whatever came first
    script:
      - add: p(b), p(10)
      - add: p(9), run(least)
        expect: start say(9)
  - name: ties go by the variables in the order in which they are bound
    script:
      - add: p(1), p(2), q(1), q(2), run(binding_order)
        expect: start say([1, 2])
  - name: minimize ranks a when, and ties go to the least values
    script:
      - add: cost(a, 5), cost(c, 1), cost(b, 1), run(cheapest)
        expect: start say(b)
  - name: maximize ranks a find, and ties still go to the least values
    script:
      - add: cost(a, 1), cost(c, 5), cost(b, 5), run(dearest)
        expect: start say(b)
  - name: a given is ranked
    script:
      - add: p(1), p(2), run(ranked_given)
        expect: start say(2)
  - name: an if is ranked
    script:
      - add: p(1), p(2), run(ranked_if)
        expect: start say(2)
  - name: a wait is ranked
    script:
      - add: run(ranked_wait)
      - add: p(1), p(2)
        expect: start say(2)
  - name: a ranking with no value rejects that answer
    script:
      - add: p(0), p(2), p(3), run(ranked_by_expression)
        expect: start say(3)
  - name: NaN is not less than a number, so it does not win minimize
    script:
      - add: cost(a, params.nan), cost(b, 3), run(cheapest)
        expect: start say(b)
  - name: NaN is not greater than a number, so it does not win maximize
    script:
      - add: cost(a, params.nan), cost(b, 3), run(dearest)
        expect: start say(b)
  - name: the ranking is not watched
    policy: [recheck, dhj]
    script:
      - add: cost(b, 5), run(dearest)
        expect: start say(b)
      - add: cost(a, 9)
        expect: []
  - name: a variable that only the ranking reads is not used
    script:
      - add: cost(a, 1), cost(b, 5), run(dearest)
      - add: cost(b, 0)
        expect: []
      - remove: cost(b, _)
        expect: cancel say(b), start say(a)
  - name: the sides of an or are ordered by value, not as written
    script:
      - add: p(5), q(2), run(either)
        expect: start say(2)
  - name: the items of in are ordered by value, not as written
    script:
      - add: run(listed)
        expect: start say(7)
  - name: a variable bound later does not outrank an earlier one
    script:
      - add: p(1), p(2), run(computed)
        expect: start say(-1)
  - name: an underscore is no variable, so it does not order the answers
    script:
      - add: cost(a, 9), cost(b, 1), run(anonymous_key)
        expect: start say(1)
  - name: an underscore matches the least fact
    policy: dhj
    script:
      - add: p(2), p(1), p(3), run(anonymous)
      - succeed: say(one)
      - {remove: p(2), expect: []}
      - remove: p(1)
        expect: cancel say(two), start say(one)
  - name: under recheck any fact will do for an underscore
    script:
      - add: p(2), p(1), run(anonymous)
      - succeed: say(one)
      - {remove: p(1), expect: []}
      - {remove: p(2), expect: cancel say(two)}
  - name: under recheck the other side of an or keeps a read
    script:
      - add: p(1), run(either)
      - {remove: p(1), add: q(1), expect: []}
      - {remove: q(1), expect: cancel say(1)}

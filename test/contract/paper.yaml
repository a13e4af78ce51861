# The figures of R. E. Wray and J. E. Laird, "An Architectural Approach to Ensuring Consistency in Hierarchical
# Execution", JAIR 19 (2003), in the paper's order. Each has a goal of its own, started by `figure`.
#
# `stamp` stands for work that is done again when a subtask is regenerated. It has a result, so that a new plan
# never takes a running one over.
version: 1
percepts:
  figure: {fields: [name]}
  block: {key: [name], fields: [x]}
  context: {key: [name], fields: [value]}
facts: [place(1), place(2), place(3)]
assumptions:
  empty: {fields: [x]}
  held: {key: [name], fields: [value]}
actions:
  stamp: {returns: [mark]}
  lower_onto(X): {uses: arm}
  act_on(Name, Value): {}
  lack(Name): {}
goals:
  put_on_table:
    plans:
      - steps:
          - assume: empty(X)
            given: place(X), not block(_, X)
          - achieve: put_down
  put_down:
    plans:
      - when: empty(X)
        steps: [do: lower_onto(X)]

  replaced:
    plans:
      - steps:
          - do: stamp
          - {assume: "held(a, V)", given: "context(e, V)"}
          - {assume: "held(a, V)", given: "context(f, V)"}
          - achieve: show(a)
  disjoint:
    plans:
      - steps:
          - do: stamp
          - {assume: "held(a, V)", given: "context(e, V)"}
          - {assume: "held(b, V)", given: "context(f, V)"}
          - parallel: [achieve: show(a), achieve: show(b)]
  shared:
    plans:
      - steps:
          - do: stamp
          - {assume: "held(a, V)", given: "context(e, V)"}
          - {assume: "held(b, V + 10)", given: "held(a, V)"}
          - parallel: [achieve: show(a), achieve: show(b)]
  reader:
    plans:
      - steps:
          - do: stamp
          - {assume: "held(a, V)", given: "context(e, V)"}
          - {assume: "held(b, V)", given: "context(f, V)"}
          - find: held(a, Value)
          - assume: held(a, revised)
          - do: act_on(a, Value)
  show(Name):
    plans:
      - when: held(Name, Value)
        steps:
          - do: act_on(Name, Value)
      - steps: [do: lack(Name)]
desires:
  - {goal: put_on_table, when: figure(three)}
  - {goal: replaced, when: figure(eight)}
  - {goal: disjoint, when: figure(ten_a)}
  - {goal: shared, when: figure(ten_b)}
  - {goal: reader, when: figure(read)}
tests:
  - name: "Figure 3: block 3 is moved into the space that was assumed empty"
    policy: [recheck, dhj, aj]
    script:
      - add: figure(three), block(b3, 3)
        expect: start lower_onto(1)
      - add: block(b3, 1)
        expect: cancel lower_onto(1), start lower_onto(2)
  - name: "Figure 3: a new block 4 is put there"
    policy: [recheck, dhj, aj]
    script:
      - add: figure(three)
      - add: block(b4, 1)
        expect: cancel lower_onto(1), start lower_onto(2)
  - name: "Figure 3: with a fixed support set, the arm goes on"
    policy: [fhj, none]
    script:
      - add: figure(three)
        expect: start lower_onto(1)
      - add: block(b4, 1)
        expect: []

  - name: "Figure 8a: an assumption that was replaced comes back"
    policy: aj
    script:
      - add: figure(eight), context(e, 1), context(f, 2)
      - succeed: stamp
        values: [0]
        expect: start act_on(a, 2)
      - remove: context(f, _)
        expect: cancel act_on(a, 2), start act_on(a, 1)
  - name: "Figure 8a: but not if its own context went meanwhile"
    policy: aj
    script:
      - add: figure(eight), context(e, 1), context(f, 2)
      - {succeed: stamp, values: [0]}
      - remove: context(e, _)
        expect: []
      - remove: context(f, _)
        expect: cancel act_on(a, 2), start lack(a)
  - name: "Figure 8b: an assumption made twice stays until both reasons are lost, the later first"
    policy: aj
    script:
      - add: figure(eight), context(e, 1), context(f, 1)
      - {succeed: stamp, values: [0]}
      - remove: context(f, _)
        expect: []
      - remove: context(e, _)
        expect: cancel act_on(a, 1), start lack(a)
  - name: "Figure 8b: or the earlier first"
    policy: aj
    script:
      - add: figure(eight), context(e, 1), context(f, 1)
      - {succeed: stamp, values: [0]}
      - remove: context(e, _)
        expect: []
      - remove: context(f, _)
        expect: cancel act_on(a, 1), start lack(a)
  - name: "Figure 8: one support set needs neither case, as any loss drops the subtask"
    policy: dhj
    script:
      - add: figure(eight), context(e, 1), context(f, 1)
      - {succeed: stamp, values: [0]}
      - remove: context(e, _)
        expect: cancel act_on(a, 1), start stamp

  - name: "Figure 10a: with disjoint support, aj keeps the other assumption"
    policy: aj
    script:
      - add: figure(ten_a), context(e, 1), context(f, 2)
      - succeed: stamp
        values: [0]
        expect: start act_on(a, 1), start act_on(b, 2)
      - add: context(e, 3)
        expect: cancel act_on(a, 1), start act_on(a, 3)
  - name: "Figure 10a: and dhj regenerates both"
    policy: dhj
    script:
      - add: figure(ten_a), context(e, 1), context(f, 2)
      - {succeed: stamp, values: [0]}
      - add: context(e, 3)
        expect: cancel act_on(a, 1), cancel act_on(b, 2), start stamp
  - name: "Figure 10b: with shared support, aj retracts both"
    policy: aj
    script:
      - add: figure(ten_b), context(e, 1)
      - succeed: stamp
        values: [0]
        expect: start act_on(a, 1), start act_on(b, 11)
      - add: context(e, 3)
        expect: cancel act_on(a, 1), cancel act_on(b, 11), start act_on(a, 3), start act_on(b, 13)
      - remove: context(e, _)
        expect: cancel act_on(a, 3), cancel act_on(b, 13), start lack(a), start lack(b)
  - name: "Figure 10b: and so does dhj"
    policy: dhj
    script:
      - add: figure(ten_b), context(e, 1)
      - {succeed: stamp, values: [0]}
      - add: context(e, 3)
        expect: cancel act_on(a, 1), cancel act_on(b, 11), start stamp

  - name: a subtask stays when an assumption that it did not read is retracted, and goes with one that it read
    policy: aj
    script:
      - add: figure(read), context(e, 1), context(f, 2)
      - succeed: stamp
        values: [0]
        expect: start act_on(a, 1)
      - remove: context(f, _)
        expect: []
      - add: context(e, 5)
        expect: cancel act_on(a, 1), start stamp

# Which wanted goals become intentions.
percepts:
  bid: {key: [id], fields: [job, priority]}
  late: {}
  wide: {fields: [priority]}
  narrow: {fields: [priority]}
  deep: {}
  claims: {}
  shares: {}
  picky: {}
  ready: {}
  ring: {}
actions:
  drive(J): {uses: base}
  reach: {uses: arm}
  haul: {uses: [base, arm]}
  think: {}
  ponder: {}
  tidy: {}
goals:
  job(J): {plans: [steps: [do: drive(J), do: drive(J + "2")]]}
  haul: {plans: [{steps: [do: haul], on_abort: [do: tidy]}]}
  reach: {plans: [steps: [do: reach]]}
  deep: {plans: [steps: [do: think, achieve: deeper]]}
  deeper: {plans: [{steps: [], finally: [do: drive(deep)]}]}
  think: {plans: [steps: [do: think]]}
  picky: {plans: [{when: ready, steps: [do: drive(picky), do: ponder]}]}
desires:
  - {goal: job(J), when: "bid(_, J, P)", priority: P}
  - {goal: job(aa), when: late}
  - {goal: haul, when: wide(P), priority: P}
  - {goal: reach, when: narrow(P), priority: P}
  - {goal: deep, when: deep, priority: 9}
  - {goal: think, when: claims, priority: 9, uses: base}
  - {goal: job(shared), when: shares, priority: 9, uses: []}
  - {goal: picky, when: picky}
  - {goal: job(ring), when: once(ring)}
tests:
  - name: high priority comes first, and the default is 0
    script:
      - {add: "bid(1, a, -1), bid(2, b, 0.5), late", expect: start drive(b)}
      - {remove: "bid(2, _, _)", expect: "cancel drive(b), start drive(aa)"}
  - name: file order comes before standard order
    script:
      - {add: "late, bid(1, z, 0), bid(2, y, 0)", expect: start drive(y)}
      - {remove: "bid(2, _, _)", expect: "cancel drive(y), start drive(z)"}
  - name: age comes before file order
    script:
      - add: bid(1, a, 5)
      - {add: late, pass: 1s}
      - add: bid(2, b, 0)
      - {remove: "bid(1, _, _)", expect: "cancel drive(a), start drive(aa)"}
  - name: running comes before age
    script:
      - {add: picky, pass: 1s}
      - {add: late, expect: start drive(aa)}
      - {add: ready, expect: []}
  - name: priority is the highest that the answers give now
    policy: [recheck, dhj, fhj, none]
    script:
      - {add: "bid(1, a, 1), bid(2, a, 7), bid(3, b, 5)", expect: start drive(a)}
      - {remove: "bid(2, _, _)", expect: "cancel drive(a), start drive(b)"}
  - name: a preempted intention starts from the top, without resting
    script:
      - add: bid(1, a, 1)
      - succeed: drive(a)
      - {add: "bid(2, b, 2)", expect: "cancel drive(a2), start drive(b)"}
      - {remove: "bid(2, _, _)", expect: "cancel drive(b), start drive(a)"}
  - name: a preempted intention keeps its age
    script:
      - {add: "bid(1, z, 1)", pass: 1s}
      - add: bid(2, a, 1)
      - add: bid(3, m, 2)
      - {remove: "bid(3, _, _)", expect: "cancel drive(m), start drive(z)"}
  - name: a once outlasts preemption
    script:
      - add: ring
      - {remove: ring, add: "bid(1, a, 1)", expect: "cancel drive(ring), start drive(a)"}
      - {remove: "bid(1, _, _)", expect: "cancel drive(a), start drive(ring)"}
  - name: one winner preempts all who hold its resources
    script:
      - {add: "bid(1, a, 1), narrow(2)", expect: "start reach, start drive(a)"}
      - {add: wide(3), expect: "cancel reach, cancel drive(a), start haul"}
  - name: a goal that loses one resource claims none of the others
    script:
      - {add: "bid(1, a, 3), wide(2), narrow(1)", expect: "start drive(a), start reach"}
      - {remove: "bid(1, _, _)", expect: "cancel drive(a), cancel reach, start haul"}
  - name: the winner waits for cleanup that needs no resource
    script:
      - add: wide(1)
      - {add: "bid(1, a, 2)", expect: "cancel haul, start tidy"}
      - {succeed: tidy, expect: start drive(a)}
  - name: preemption frees the loser's other resources for those below it
    script:
      - add: wide(2), narrow(1)
      - add: bid(1, a, 3)
      - {succeed: tidy, expect: "start drive(a), start reach"}
  - name: a goal claims the resources of every action it can reach, cleanup included
    script:
      - add: bid(1, a, 1)
      - {add: deep, expect: "cancel drive(a), start think"}
  - name: uses claims a resource that no action needs
    script:
      - add: bid(1, a, 1)
      - {add: claims, expect: "cancel drive(a), start think"}
  - name: a desire that claims nothing preempts nothing, and its action waits for the resource
    script:
      - add: bid(1, a, 1)
      - {add: shares, expect: []}
      - {remove: "bid(1, _, _)", expect: "cancel drive(a), start drive(shared)"}
  - name: an intention keeps its resources between its actions
    script:
      - add: picky, ready
      - add: late
      - {succeed: drive(picky), expect: start ponder}
      - {succeed: ponder, expect: start drive(aa)}
  - name: a resting goal holds nothing
    script:
      - add: bid(1, a, 2), bid(2, b, 1)
      - {fail: drive(a), expect: start drive(b)}
      - {pass: 5s, expect: "cancel drive(b), start drive(a)"}

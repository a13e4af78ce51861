# Desires and resources that change hands while cleanup or an atomic call is under way.
percepts:
  want: {key: [job], fields: [priority]}
  chore: {}
  errand: {}
  done: {}
  stop: {}
  press: {}
  aim: {key: [x], fields: [priority]}
  ring: {fields: [priority]}
  dose: {key: [n]}
  queue: {}
  hog: {}
actions:
  work(J): {uses: base}
  tidy(J): {allowed: not stop}
  sweep: {}
  stamp: {uses: base, atomic: true, timeout: 5s, allowed: not stop}
  steer(X): {uses: base, replace: true}
  guarded: {uses: arm, allowed: not stop}
  free: {uses: arm}
  say(X): {}
goals:
  job(J): {plans: [{steps: [do: work(J)], finally: [do: tidy(J)]}]}
  chore: {plans: [{steps: [do: sweep], finally: [do: tidy(chore)]}]}
  errand: {achieved: done, plans: [steps: [do: work(errand)]]}
  press: {plans: [steps: [do: stamp, do: say(pressed)]]}
  aim(X): {plans: [steps: [do: steer(X)]]}
  say(X): {plans: [steps: [do: say(X)]]}
  queue: {plans: [steps: [parallel: [do: guarded, do: free]]]}
  hog: {plans: [steps: [do: free]]}
desires:
  - {goal: job(J), when: "want(J, P)", priority: P}
  - {goal: chore, when: chore}
  - {goal: errand, when: errand, priority: 5}
  - {goal: press, when: press}
  - {goal: aim(X), when: "aim(X, P)", priority: P}
  - {goal: job(ring), when: once(ring(P)), priority: P}
  - {goal: say(12 / N), when: dose(N)}
  - {goal: queue, when: queue}
  - {goal: hog, when: hog, uses: []}
tests:
  - name: the best at the end of a cleanup gets the resource
    script:
      - add: want(a, 1)
      - {add: "want(b, 2)", expect: "cancel work(a), start tidy(a)"}
      - {add: "want(c, 3)", expect: []}
      - {succeed: tidy(a), expect: start work(c)}
  - name: a loser whose rival goes during its cleanup starts again after it
    script:
      - add: want(a, 1)
      - add: want(b, 2)
      - {remove: "want(b, _)", expect: []}
      - {succeed: tidy(a), expect: start work(a)}
  - name: a rival waits for the finally of an intention that has succeeded
    script:
      - add: want(a, 1)
      - succeed: work(a)
      - {add: "want(b, 2)", expect: []}
      - {succeed: tidy(a), expect: start work(b)}
      - succeed: work(b)
      - {succeed: tidy(b), expect: []}
  - name: the winner waits for as long as a pause holds the loser's cleanup
    script:
      - add: want(a, 1), stop
      - {add: "want(b, 2)", pass: 1h, expect: cancel work(a)}
      - {remove: stop, expect: start tidy(a)}
      - {succeed: tidy(a), expect: start work(b)}
  - name: the winner starts when the loser's cleanup is cut short
    script:
      - add: want(a, 1)
      - add: want(b, 2)
      - {pass: 10s, expect: "cancel tidy(a), start work(b)"}
  - name: a winner that is achieved while it waits never starts
    script:
      - add: want(a, 1)
      - add: errand
      - {add: done, succeed: tidy(a), expect: start work(a)}
  - name: a goal that is wanted again waits for its own cleanup, even with no resources
    script:
      - add: chore
      - {remove: chore, expect: "cancel sweep, start tidy(chore)"}
      - {add: chore, expect: []}
      - {succeed: tidy(chore), expect: start sweep}
  - name: a when that lapses and returns during finally wants the goal again
    script:
      - add: chore
      - succeed: sweep
      - remove: chore
      - {add: chore, expect: []}
      - {succeed: tidy(chore), expect: start sweep}
  - name: an intention keeps its resources while it settles
    script:
      - add: errand, want(a, 1)
      - {succeed: work(errand), pass: 999ms, expect: []}
      - {pass: 1ms, expect: start work(a)}
  - name: preemption waits for an atomic call, and comes before the next step
    script:
      - add: press
      - {add: "want(a, 1)", expect: []}
      - {succeed: stamp, expect: start work(a)}
  - name: an atomic call that its interlock has stopped no longer holds off preemption
    script:
      - add: press
      - add: want(a, 1)
      - {add: stop, expect: "cancel stamp, start work(a)"}
  - name: an atomic call that fails while a rival waits is preempted, and does not rest
    script:
      - add: press
      - add: want(a, 1)
      - {fail: stamp, expect: start work(a)}
      - remove: want(a, _)
      - {succeed: tidy(a), expect: start stamp}
  - name: the winner may replace the loser's call
    script:
      - add: aim(1, 1)
      - {add: "aim(2, 2)", expect: start steer(2)}
      - {succeed: steer(2), expect: start steer(1)}
  - name: a priority read inside once keeps its value
    script:
      - add: ring(5), want(a, 3)
      - {remove: ring(_), expect: []}
      - {add: "want(a, 6)", expect: "cancel work(ring), start tidy(ring)"}
  - name: a goal argument with no value rejects that answer alone
    script:
      - {add: "dose(0), dose(4)", expect: start say(3)}
  - name: a call that is held back does not occupy its resource
    script:
      - {add: "queue, stop", expect: start free}
      - {remove: stop, expect: []}
      - {succeed: free, expect: start guarded}
  - name: a start that waited for a resource is checked against its interlock
    script:
      - add: hog
      - add: queue
      - {succeed: free, add: stop, expect: start free}

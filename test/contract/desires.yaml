# What is wanted, and for how long.
percepts:
  order: {key: [id], fields: [table]}
  bell: {key: [door]}
  dirty: {}
  clean: {}
  job: {}
  ready: {}
  risky: {}
  left: {}
  right: {}
  flash: {}
  armed: {}
  spare: {}
actions:
  serve(T): {}
  answer(D): {}
  wipe: {}
  work: {}
  try: {}
  wave: {}
  film: {}
goals:
  serve(T): {plans: [steps: [do: serve(T)]]}
  answer(D): {plans: [steps: [do: answer(D)]]}
  tidy: {achieved: clean, plans: [steps: [do: wipe]]}
  work: {plans: [{when: spare, steps: [do: try]}, {when: ready, steps: [do: work]}]}
  gamble: {plans: [steps: [do: try]]}
  wave: {plans: [steps: [do: wave]]}
  film: {plans: [steps: [do: film]]}
desires:
  - {goal: serve(T), when: "order(_, T)"}
  - {goal: answer(D), when: once(bell(D))}
  - {goal: tidy, when: dirty, retry_after: 1m}
  - {goal: work, when: job}
  - {goal: gamble, when: risky, retry_after: never}
  - {goal: wave, when: left}
  - {goal: wave, when: right}
  - {goal: film, when: "once(flash), armed"}
tests:
  - name: each distinct goal is wanted until no answer gives it
    policy: [recheck, dhj, fhj, none]
    script:
      - {add: "order(1, a), order(2, a), order(3, b)", expect: "start serve(a), start serve(b)"}
      - {remove: "order(1, _)", expect: []}
      - {remove: "order(2, _)", add: "order(4, a)", expect: []}
      - {remove: "order(4, _)", expect: cancel serve(a)}
  - name: a goal that is already achieved is not wanted
    script:
      - {add: "dirty, clean", expect: []}
      - {remove: clean, expect: start wipe}
  - name: after success a goal with achieved is wanted whenever that stops holding
    script:
      - add: dirty
      - {add: clean, expect: cancel wipe}
      - {remove: clean, expect: start wipe}
  - name: after success a goal without achieved waits until when has stopped giving it
    script:
      - add: order(1, a)
      - {succeed: serve(a), add: "order(2, a)", pass: 1h, expect: []}
      - remove: order(_, _)
      - {add: "order(3, a)", expect: start serve(a)}
  - name: two desires that give one goal pursue it separately
    script:
      - {add: left, expect: start wave}
      - {add: right, expect: start wave}
      - {remove: left, expect: cancel wave}
  - name: once counts as holding until the goal succeeds
    policy: [recheck, dhj, fhj, none]
    script:
      - {add: bell(front), expect: start answer(front)}
      - {remove: bell(front), pass: 1h, expect: []}
      - {succeed: answer(front), pass: 1h, expect: []}
      - {add: bell(front), expect: start answer(front)}
  - name: a new answer of once gives another goal beside the first
    script:
      - add: bell(front)
      - {remove: bell(front), add: bell(back), expect: start answer(back)}
  - name: a once that still holds after success does not start the goal again
    script:
      - add: bell(front)
      - {succeed: answer(front), pass: 1h, expect: []}
  - name: the rest of a when with once is still watched
    script:
      - {add: "flash, armed", expect: start film}
      - {remove: flash, expect: []}
      - {remove: armed, expect: cancel film}
  - name: a once that passed before the rest held gives nothing
    script:
      - add: flash
      - remove: flash
      - {add: armed, expect: []}
  - name: after failure once is read afresh, and has gone
    script:
      - add: bell(front)
      - remove: bell(front)
      - {fail: answer(front), pass: 1h, expect: []}
  - name: after failure once is read afresh, and still holds
    script:
      - add: bell(front)
      - {fail: answer(front), pass: 4999ms, expect: []}
      - {pass: 1ms, expect: start answer(front)}
  - name: a once that came and went during the rest is not remembered
    script:
      - add: bell(front)
      - {fail: answer(front), remove: bell(front), pass: 1s}
      - add: bell(front)
      - {remove: bell(front), pass: 1m, expect: []}
  - name: the rest lasts even if when lapses meanwhile
    script:
      - add: dirty
      - fail: wipe
      - {remove: dirty, pass: 10s}
      - {add: dirty, pass: 49s, expect: []}
      - {pass: 1s, expect: start wipe}
  - name: after the rest a goal that when no longer gives is not wanted
    script:
      - add: dirty
      - fail: wipe
      - {remove: dirty, pass: 1h, expect: []}
      - {add: dirty, expect: start wipe}
  - name: being achieved ends the rest
    script:
      - add: dirty
      - fail: wipe
      - add: clean
      - {remove: clean, expect: start wipe}
  - name: each goal of a desire rests alone
    script:
      - add: order(1, a)
      - fail: serve(a)
      - {add: "order(2, b)", expect: start serve(b)}
  - name: with retry_after never only a lapse of when brings it back
    script:
      - add: risky
      - {fail: try, pass: 24h, expect: []}
      - remove: risky
      - {add: risky, expect: start try}
  - name: a wanted goal waits for a plan to apply, without failing
    script:
      - {add: job, pass: 2s, expect: []}
      - {add: ready, expect: start work}
  - name: an intention whose plan is dropped waits again, without resting
    script:
      - add: job, ready
      - {remove: ready, pass: 2s, expect: cancel work}
      - {add: ready, expect: start work}
  - name: if one of its plans has failed it fails instead, and rests
    script:
      - add: job, ready, spare
      - {fail: try, expect: start work}
      - {remove: ready, expect: cancel work}
      - {add: ready, pass: 4999ms, expect: []}
      - {pass: 1ms, expect: start try}
  - name: shutdown withdraws all desires for good
    script:
      - add: dirty, bell(front)
      - {shutdown: true, expect: "cancel answer(front), cancel wipe"}
      - {add: left, pass: 1h, expect: []}

percepts:
  job: {key: [name]}
  door: {fields: [state]}
  bump: {}
  rain: {}
  speed: {fields: [value]}
actions:
  work(N): {uses: arm, timeout: 5s}
goals:
  raced:
    plans: [{steps: [{race: [{do: work(1)}, {wait: bump}]}]}]
  looped:
    plans: [{steps: [{repeat: [{do: work(2)}], until: door(open)}]}]
  slow:
    plans: [{steps: [{do: work(3)}]}]
  hurried:
    plans: [{steps: [{steps: [{do: work(4)}], timeout: 1s}]}]
  errand:
    plans:
      - name: drive
        when: rain
        steps: [{do: work(5)}]
      - name: walk
        when: speed(S), S < 3
        steps: [{if: door(shut), then: [], else: [{do: work(6)}]}]
desires:
  - {goal: raced, when: job(raced)}
  - {goal: looped, when: job(looped)}
  - {goal: slow, when: job(slow), retry_after: never}
  - {goal: hurried, when: job(hurried), retry_after: 1h}
  - {goal: errand, when: job(errand)}
tests:
  - script:
      - {add: "job(raced), door(shut)", pass: 1s}
      - {add: bump, pass: 1s}
      - {add: job(looped), pass: 1s}
      - {add: door(open), pass: 1s}
      - {add: job(slow), pass: 6s}
      - {add: job(hurried), pass: 2s}
      - {add: "job(errand), speed(7)", pass: 1s}
      - {add: speed(2), pass: 1s}
      - {add: rain, pass: 1s}
      - {remove: job(errand), pass: 1s}
      - {shutdown: true}

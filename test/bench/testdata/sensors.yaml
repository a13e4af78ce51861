# A hundred sensors that a rule reads, and lanes of jobs. It goes with drive.yaml.
percepts:
  reading: {key: [sensor], fields: [value]}
  job: {key: [lane], fields: [number]}
rules:
  - {believe: high(S), when: "reading(S, V), V > 900"}
actions:
  report(Lane, N): {}
goals:
  work(Lane, N):
    plans:
      - when: not high(Lane)
        steps:
          - do: report(Lane, N)
desires:
  - {goal: "work(Lane, N)", when: "job(Lane, N)"}
mqtt:
  percepts:
    - {topic: sensors, add: "reading(msg.sensor, msg.value)"}
    - {topic: jobs, add: "job(msg.lane, msg.number)"}
  actions:
    report(Lane, N):
      start: {topic: reports, payload: "${N}"}
      result: {topic: done, when: msg == N, succeeded: true}

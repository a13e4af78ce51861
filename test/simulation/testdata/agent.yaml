# A cook with an arm, a belt, a stove and a base. Each action is wired in another way.
# Every command says which call, job or target, and edition of this file it is from.
params: {edition: 0}
percepts:
  job: {key: [id]}
  target: {fields: [x]}
  gate: {fields: [state]}
  nudged: {expires: 1s}
memory:
  opened: {fields: [count]}
  closed: {fields: [count]}
  done: {key: [id]}
  reached: {fields: [x]}
facts: [opened(0), closed(0), reached(0)]
actions:
  heat(J, N): {uses: stove}
  cool(J): {uses: stove}
  move(J): {uses: arm, timeout: 2.1s, stop_timeout: 900ms, allowed: gate(open)}
  park(J): {uses: arm, timeout: 730ms, stop_timeout: 100ms}
  feed(J): {uses: belt, timeout: 2.6s}
  go(X): {uses: base, replace: true, timeout: 3.1s, stop_timeout: 800ms, allowed: gate(open)}
  drive: {uses: base, allowed: gate(open)}
goals:
  cook(J):
    achieved: done(J)
    plans:
      - name: hot
        steps:
          - remember: opened(N + 1)
            given: opened(N)
          - find: once(opened(Round))
          - do: heat(J, Round)
          - achieve: place(J)
          - remember: done(J)
        finally:
          - do: cool(J)
          - remember: closed(C + 1)
            given: closed(C)
          - sleep: 110ms # a crash here must not count twice
  place(J):
    plans:
      - steps:
          - parallel:
              - {do: move(J), retry: 1}
              - {do: feed(J)}
        on_abort: [do: park(J)]
  follow:
    achieved: target(X), reached(X)
    plans:
      - steps:
          - find: target(X)
          - do: go(X)
          - remember: reached(X)
  creep:
    plans: [{steps: [do: drive]}]
desires:
  - {goal: cook(J), when: job(J), priority: J % 2, retry_after: 450ms}
  - {goal: follow, when: target(_), retry_after: 550ms}
  - {goal: creep, when: nudged, priority: 2, retry_after: 350ms}

mqtt:
  percepts:
    - {topic: jobs, when: J in msg, believe: job(J)}
    - {topic: target/a, when: msg > 0, believe: target(msg)}
    - {topic: gate, believe: gate(msg), required: true}
  publish:
    - when: opened(O), closed(C), reached(X), Done = [J for done(J)]
      topic: tally
      retain: true
      payload: {opened: "${O}", closed: "${C}", reached: "${X}", done: "${Done}", edition: "${params.edition}"}
  actions:
    move(J):
      every: 370ms
      start: {topic: arm, payload: {op: move, id: "${call.id}", arg: "${J}"}}
      cancel: {topic: arm, payload: {op: cancel, id: "${call.id}"}}
      result:
        topic: arm/result
        when: msg.id == call.id
        accepted: msg.status == busy or msg.status == done
        succeeded: msg.status == done
        failed: msg.status == error
        stopped: msg.status == stopped
    park(J):
      start: {topic: arm, payload: {op: park, id: "${call.id}", arg: "${J}"}}
      result: {topic: arm/result, when: msg.id == call.id, succeeded: msg.status == done}
    go(X):
      start: {topic: base, payload: {op: go, id: "${call.id}", arg: "${X}"}}
      cancel: {topic: base, payload: {op: cancel, id: "${call.id}"}}
      result:
        topic: base/result
        when: msg.id == call.id
        succeeded: msg.status == done
        failed: msg.status == error
        stopped: msg.status == stopped

# This link keeps the order only within a topic.
ros:
  percepts:
    - {topic: nudge, believe: nudged}
  actions:
    heat(J, N):
      start: {topic: stove, payload: {op: heat, id: "${call.id}", arg: "${J}", round: "${N}", edition: "${params.edition}"}}
    cool(J):
      start: {topic: stove, payload: {op: cool, id: "${call.id}", arg: "${J}", edition: "${params.edition}"}}
    feed(J):
      start: {topic: belt/start, payload: {op: feed, id: "${call.id}", arg: "${J}"}}
      cancel: {topic: belt/stop, payload: {op: cancel, id: "${call.id}"}}
      result: {topic: belt/result, when: msg.id == call.id, succeeded: msg.status == done, failed: msg.status == error}
    drive:
      every: 230ms
      start: {topic: wheels, payload: {op: drive, id: "${call.id}"}}
      cancel: {topic: wheels, payload: {op: cancel, id: "${call.id}"}}

# One subtask with a chain of assumptions, each made from the last and from one fact of its context.
version: 1
name: chain

percepts:
  length: {fields: [links]}
  weight: {key: [link], fields: [value]}

assumptions:
  total: {key: [link], fields: [value]}

actions:
  report(Total): {}

goals:
  add_up(N):
    plans:
      - steps:
          - assume: total(0, 0)
          - for_each: I in range(1, N + 1)
            steps:
              - assume: total(I, Before + W)
                given: total(I - 1, Before), weight(I, W)
          - steps:   # a branch of its own, so that under aj a new total drops no more than this
              - find: total(N, Total)
              - do: report(Total)

desires:
  - goal: add_up(N)
    when: length(N)

# The agent of 2-beliefs.yaml, line for line. Only the tests are new: the world now changes under it.
version: 1

percepts:
  order: {key: [guest]}
  seated: {key: [guest], fields: [table]}

actions:
  go(Place): {uses: base}
  load(Guest): {uses: base}
  unload: {uses: base}

goals:
  serve(Guest):
    plans:
      - steps:
          - do: go(counter)
          - do: load(Guest)
          - find: seated(Guest, Table)
          - do: go(Table)
          - do: unload

desires:
  - goal: serve(Guest)
    when: order(Guest)

tests:
  - name: the guest changes tables
    script:
      - add: order(ada), seated(ada, window)
      - succeed: go(counter)
      - succeed: load(ada)
        expect: start go(window)
      - add: seated(ada, corner)
        expect: cancel go(window), start go(corner)
      - remove: order(ada)
        expect: cancel go(corner)

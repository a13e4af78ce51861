# The waiter serves whoever has ordered, wherever they sit.
version: 1

percepts:
  order: {key: [guest]}                    # order(ada)
  seated: {key: [guest], fields: [table]}  # seated(ada, window)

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
  - name: orders are served in turn
    script:
      - add: seated(ada, window), seated(bo, corner)
        expect: []
      - add: order(bo)
        expect: start go(counter)
      - add: order(ada)
        expect: []
      - succeed: go(counter)
        expect: start load(bo)
      - succeed: load(bo)
        expect: start go(corner)
      - succeed: go(corner)
      - succeed: unload
        expect: start go(counter)
      - succeed: go(counter)
        expect: start load(ada)

# A waiter that takes one tray to one table.
version: 1

actions:
  go(Place): {uses: base}
  load: {uses: base}
  unload: {uses: base}

goals:
  serve:
    plans:
      - steps:
          - do: go(counter)
          - do: load
          - do: go(window)
          - do: unload

desires:
  - goal: serve

tests:
  - name: one step after another
    script:
      - expect: start go(counter)
      - succeed: go(counter)
        expect: start load
      - succeed: load
        expect: start go(window)
      - succeed: go(window)
        expect: start unload
      - succeed: unload
        expect: []

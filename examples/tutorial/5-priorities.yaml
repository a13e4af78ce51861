# The waiter leaves its work to charge, picks it up where it was, and stops for people.
version: 1

percepts:
  order: {key: [guest]}
  seated: {key: [guest], fields: [table]}
  tray: {key: [guest]}                     # whose orders are aboard
  battery: {fields: [percent]}
  way: {fields: [state]}                   # way(clear) or way(blocked)

rules:
  - believe: low
    when: battery(Percent), Percent < 20
    until: battery(Percent), Percent > 80

actions:
  go(Place): {uses: base, timeout: 2m, allowed: way(clear)}
  load(Guest): {uses: base}
  unload(Guest): {uses: base}

goals:
  serve(Guest):
    plans:
      - steps:
          - achieve: fetch(Guest)
          - find: seated(Guest, Table)
          - do: go(Table)
          - do: unload(Guest)
  fetch(Guest):
    achieved: tray(Guest)
    plans:
      - steps:
          - do: go(counter)
          - do: load(Guest)
  charge:
    plans:
      - steps:
          - do: go(dock)
          - wait: false                    # stay until it is no longer wanted

desires:
  - goal: serve(Guest)
    when: order(Guest)
  - goal: charge
    when: low
    priority: 10

tests:
  - name: charging comes first, and the tray is not fetched twice
    script:
      - add: way(clear), battery(50), order(ada), seated(ada, window)
      - succeed: go(counter)
      - succeed: load(ada)
        add: tray(ada)
        expect: start go(window)
      - add: battery(19)
        expect: cancel go(window), start go(dock)
      - succeed: go(dock)
        add: battery(50)
        expect: []
      - add: battery(81)
        expect: start go(window)
  - name: someone steps into the way
    script:
      - add: way(clear), order(ada)
        expect: start go(counter)
      - add: way(blocked)
        expect: cancel go(counter)
      - add: way(clear)
        expect: start go(counter)

# The waiter tries again, has a second plan, and does not leave its light on.
version: 1

percepts:
  order: {key: [guest]}
  seated: {key: [guest], fields: [table]}

actions:
  go(Place): {uses: base, timeout: 2m}
  load(Guest): {uses: base}
  unload: {uses: base}
  light(State): {}
  call_staff(Guest, Reason): {}

goals:
  serve(Guest):
    plans:
      - name: bring_it
        steps:
          - do: light(on)
          - do: go(counter)
          - do: load(Guest)
          - find: seated(Guest, Table)
          - do: go(Table)
            retry: 1
            retry_delay: 5s
          - do: unload
        finally:
          - do: light(off)
      - name: get_help
        when: failure(_, Reason)
        steps:
          - do: call_staff(Guest, Reason)

desires:
  - goal: serve(Guest)
    when: order(Guest)

tests:
  - name: the way is blocked twice
    script:
      - add: order(ada), seated(ada, window)
      - succeed: light(on)
      - succeed: go(counter)
      - succeed: load(ada)
      - fail: go(window)
        reason: blocked
        pass: 5s
        expect: start go(window)
      - fail: go(window)
        reason: blocked
        expect: start light(off)
      - succeed: light(off)
        expect: start call_staff(ada, blocked)
  - name: the light goes off when the order is withdrawn
    script:
      - add: order(ada)
      - succeed: light(on)
      - remove: order(ada)
        expect: cancel go(counter), start light(off)

# A warehouse vehicle carries a pallet to the nearest free bay.
# No line says what to do if the bay fills up on the way: the `wait` that chose it is watched.
version: 1
name: vda5050

percepts:
  online: {}
  operable: {}                       # in automatic mode, with no emergency stop
  position: {fields: [x, y, map]}
  loaded: {}
  free: {key: [bay]}
  job: {fields: [id, from]}

memory:
  delivered: {fields: [job, bay]}    # the latest

facts:
  - station(inbound, 2, 0)
  - station(bay1, 42, 0)
  - station(bay2, 2, 44)

# A vehicle that is out of reach may still be moving, so nothing follows an order until it is known to have stopped.
actions:
  drive(Station):
    uses: vehicle
    allowed: online, operable
    timeout: 10m
    stop_timeout: never
  handle(Operation, Station):
    uses: vehicle
    allowed: online, operable
    atomic: true
    timeout: 2m
    stop_timeout: never

desires:
  - goal: carry(Job, From)
    when: job(Job, From)

goals:
  carry(Job, From):
    achieved: delivered(Job, _)
    plans:
      - steps:
          - achieve: load(From)
          - wait: free(Bay), station(Bay, X, Y), once(position(Hx, Hy, _))
            minimize: hypot(X - Hx, Y - Hy)
          - do: drive(Bay)
          # Our own pallet fills the bay, which is no reason to choose another.
          - atomic:
              - do: handle(drop, Bay)
              - remember: delivered(Job, Bay)
            timeout: 3m

  load(From):
    achieved: loaded
    plans:
      - steps:
          - do: drive(From)
          - do: handle(pick, From)

tests:
  - name: the bay fills up, so the order is cancelled and replaced
    script:
      - &job
        add: online, operable, position(0, 0, local), free(bay1), free(bay2), job(j1, inbound)
        expect: start drive(inbound)
      - &at_inbound
        add: position(2, 0, local)
        succeed: drive(inbound)
        expect: start handle(pick, inbound)
      - &picked
        add: loaded
        succeed: handle(pick, inbound)
        expect: start drive(bay1)
      - remove: free(bay1)
        expect: cancel drive(bay1), start drive(bay2)
      - succeed: drive(bay2)
        expect: start handle(drop, bay2)
      - remove: free(bay2)
        expect: []
      - remove: loaded
        succeed: handle(drop, bay2)
        expect: []
        holds: delivered(j1, bay2)

  - name: no order follows until the vehicle has stopped
    confirm_stops: false
    script:
      - *job
      - *at_inbound
      - *picked
      - remove: free(bay1)
        pass: 1h
        expect: cancel drive(bay1)
      - stopped: drive(bay1)
        expect: start drive(bay2)

  - name: with every bay full, it waits with its load
    script:
      - *job
      - *at_inbound
      - *picked
      - remove: free(_)
        pass: 1h
        expect: cancel drive(bay1)
      - add: free(bay2)
        expect: start drive(bay2)

  - name: an emergency stop cancels the order, and a new one follows its release
    script:
      - *job
      - remove: operable
        expect: cancel drive(inbound)
      - add: operable
        expect: start drive(inbound)

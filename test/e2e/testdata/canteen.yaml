# Cooks for ever, and numbers its dishes. It is wired by kitchen.mqtt.yaml.
version: 1
percepts:
  order: {fields: [dish]}
  clearance: {fields: [metres]}
memory:
  begun: {fields: [count]}
  ledger: {key: [number], fields: [note]}
facts: [begun(0)]
params:
  note: ""
actions:
  stove_on: {uses: stove}
  stove_off: {uses: stove, stop_timeout: 1h}
  stir(Dish): {uses: arm, stop_timeout: 1h}
goals:
  serve:
    plans:
      - steps:
          - repeat: [achieve: cook]
  cook:
    plans:
      - steps:
          - remember: begun(Last + 1)
            given: begun(Last)
          - find: begun(N)
          - remember: ledger(N, params.note)
          - find: Dishes = count(ledger(_, _))
          - do: stove_on
          - do: stir(Dishes)
        finally:
          - do: stove_off
        cleanup_timeout: 1h
desires:
  - {goal: serve, when: "order(_), clearance(_)"}

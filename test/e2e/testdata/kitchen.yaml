version: 1
percepts:
  order: {fields: [dish]}
  clearance: {fields: [metres]}
actions:
  stove_on: {uses: stove}
  stove_off: {uses: stove}
  stir(Dish): {uses: arm, stop_timeout: 1h}
goals:
  cook(Dish):
    plans:
      - steps:
          - do: stove_on
          - do: stir(Dish)
        finally:
          - do: stove_off
        cleanup_timeout: 1h
desires:
  - goal: cook(Dish)
    when: order(Dish), clearance(M), M > 1

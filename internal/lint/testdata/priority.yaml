percepts: {alarm: {}, order: {key: [id], fields: [urgency]}}
actions: {drive: {uses: base}, ring: {}}
goals:
  patrol: {plans: [steps: [do: drive]]}
  warn: {plans: [steps: [do: ring]]}
  greet(O): {plans: [steps: [do: ring]]}
desires:
  - {goal: patrol, priority: -1}
  - {goal: warn, when: alarm, priority: 2 * 5} # want: preempts nothing
  - {goal: warn, when: alarm, priority: 10, uses: base}
  - {goal: patrol, when: alarm, priority: 10}
  - {goal: warn}
  - {goal: warn, priority: -5}
  - {goal: greet(O), when: "order(O, U)", priority: U} # want: preempts nothing

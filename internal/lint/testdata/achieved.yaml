percepts:
  docked: {}
  holding: {fields: [block]}
  door: {fields: [state]}
  at: {fields: [place]}
  battery: {fields: [level]}
memory: {done: {key: [job]}}
actions: {dock: {}, beep: {}, release: {}, open_door: {}, unlock_door: {}, go(P): {}}
goals:
  park:
    achieved: docked
    plans:
      - steps: [do: dock, do: beep] # want: never run
      - steps: [do: beep, wait: docked, log: parked] # want: never run
      - steps: [do: dock, log: parked] # want: never run
      - steps: [do: dock, log: parked, do: beep] # want: never run
      - steps: [do: dock, parallel: [do: beep, do: release]] # want: never run
      - steps: [do: dock, steps: [do: beep]] # want: never run
      - steps: [do: dock, log: docking, wait: docked]
      - steps: [do: dock, parallel: [do: beep, wait: docked]]
      - steps: [do: beep, do: dock]
      - steps: [do: dock, sleep: 5s, do: beep]
      - steps: [{wait: docked, timeout: 1s, optional: true}, do: beep]
      - steps: [{atomic: [do: dock, do: beep], timeout: 5s}]
      - {steps: [do: dock], finally: [do: beep]}
  put_down(B):
    achieved: not holding(B)
    plans:
      - steps: [do: release, do: beep] # want: never run
      - steps: [do: beep, do: release]
  open:
    achieved: door(open)
    plans:
      - steps: [do: open_door, do: beep] # want: never run
      - steps: [do: unlock_door, do: beep]
  reach(P):
    achieved: at(P)
    plans:
      - steps: [do: go(P), do: beep] # want: never run
      - steps: [do: go(hall), do: beep]
  home:
    achieved: at(home), docked
    plans:
      - steps: [achieve: reach(home), achieve: park, do: beep] # want: never run
      - steps: [achieve: reach(home), do: beep, achieve: park]
      - steps: [achieve: reach(hall), achieve: park, do: beep]
  charge:
    achieved: battery(L), L > 90
    plans:
      - steps: [do: dock, wait: "battery(Level), Level > 90", do: beep] # want: never run
      - steps: [do: dock, wait: "battery(Level), Level > 50", do: beep]
  finish(J):
    achieved: done(J)
    plans:
      - steps: [do: beep, remember: done(J), do: beep] # want: never run
      - steps: [do: beep, remember: done(other), do: beep]
desires: [goal: put_down(a), goal: open, goal: home, goal: charge, goal: finish(a)]

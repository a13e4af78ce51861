goals:
  show_off:
    plans:
      - steps: [do: "handle(juggle, inbound)"]
      - when: failure(handle, Reason)
        steps: [log: "refused with ${Reason}"]
desires: {goal: show_off, when: online}

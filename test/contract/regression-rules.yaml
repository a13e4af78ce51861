percepts:
  spot: {key: [x]}
rules:
  - {believe: room, when: spot(_)}
tests:
  - name: a rule that several facts gave from the start holds until the last of them goes
    script:
      - {add: [spot(1), spot(2)], holds: room}
      - {remove: spot(1), holds: room}
      - {remove: spot(2), holds: not room}

# A threshold that a noisy reading cannot make flutter.
version: 1

percepts:
  motor: {fields: [celsius]}

rules:
  - believe: hot
    when: motor(C), C > 70
    for: 3s
    until: motor(C), C < 55

actions:
  run_fan: {uses: fan}

goals:
  cool:
    plans:
      - steps: [do: run_fan]

desires:
  - goal: cool
    when: hot

tests:
  - name: a spike does not start the fan
    script:
      - add: motor(90)
        pass: 2s
        expect: []
      - add: motor(60)
        pass: 1m
        expect: []
  - name: the fan runs until the motor is well below the limit
    script:
      - add: motor(71)
        pass: 2s
      - add: motor(72)
        pass: 1s
        expect: start run_fan
      - add: motor(69)
        expect: []
      - add: motor(54)
        expect: cancel run_fan

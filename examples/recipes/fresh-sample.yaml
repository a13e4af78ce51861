# A reading that arrived after the robot had come to rest, and not the one that was lying around.
version: 1

percepts:
  scale: {fields: [sample, grams]}         # the sensor numbers or stamps its samples

actions:
  put_on_scale: {uses: arm}
  print_label(Grams): {}

goals:
  label:
    plans:
      - steps:
          - do: put_on_scale
          - find: once(Seen = [N for scale(N, _)])
          - wait: once(scale(N, Grams), not N in Seen)
            timeout: 2s
          - do: print_label(Grams)

desires:
  - goal: label

tests:
  - name: an old sample is passed over, and later ones change nothing
    script:
      - add: scale(1, 0)
        expect: start put_on_scale
      - add: scale(2, 130)
      - succeed: put_on_scale
        expect: []
      - add: scale(3, 250)
        expect: start print_label(250)
      - add: scale(4, 251)
        expect: []
  - name: the very first sample is fresh too
    script:
      - expect: start put_on_scale
      - succeed: put_on_scale
      - add: scale(1, 250)
        expect: start print_label(250)
  - name: a silent scale gives no label
    script:
      - add: scale(1, 0)
      - succeed: put_on_scale
        pass: 2s
      - add: scale(2, 250)
        expect: []

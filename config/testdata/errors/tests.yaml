tests:
  - name: a
    policy: [recheck, dhk]  ### dhk => did you mean "dhj"?
    facts: spot(1)  ### spot => it is an assumption
    script:
      - add: seen(1)  ### seen => it is a memory
      - add: free(_)  ### _ => has no value
      - remove: fre(_)  ### fre => did you mean "free"?
      - succeed: mov(1)  ### mov => did you mean "move"?
      - {succeed: look, values: [a, b]}  ### [ => gives 2 values, but "look" returns 1
      - {fail: look, values: [a]}  ### values => needs a "succeed"
      - {succeed: look, reason: x}  ### reason => needs a "fail"
      - expect: move(1)  ### move => expected "start" or "cancel"
      - expect: start move(1), cancel go(1)  ### go => has 2 arguments
      - holds: free(X), Y > X  ### Y => is not bound
      - pass: 1 day  ### 1 day => is no duration
      - expects: []  ### expects => did you mean "expect"?
  - name: a  ### a => defined twice
    script: []
  - name: b  ### name => needs "script"

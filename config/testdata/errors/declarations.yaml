percepts:
  free: {}  ### free => defined twice; it is first at prelude.yaml:4
  range: {key: x}  ### range => which is a function
  count: {}  ### count => which is a function
  once: {}  ### once => which is a keyword
  failure: {}  ### failure => built in
  yaw: {fields: angle}
  Door: {}  ### Door => starts a variable
  holding(B): {}  ### holding(B) => by its name alone
  a: {keys: [x]}  ### keys => did you mean "key"?
  b: {key: [x, x]}  ### x => is repeated
  c: {key: x, fields: x}  ### x => both a key and a field
  d: {fields: x y}  ### x y => write several as [a, b]
  e: {expires: -1}  ### -1 => is no duration
memory:
  f: {expires: 1s}  ### expires => a memory has no key "expires"
rules:
  - {believe: p, when: "door, holding(_), a(_), range(_), yaw(_), d(_, _)"}
---
facts:
  - spot(1)  ### spot => it is an assumption
  - blocked  ### blocked => it is an entailment
  - wall(1, 2)  ### wall => has 1 argument, not 2
  - wall(X)  ### X => is not bound
  - wall(_)  ### _ => has no value
  - wall(1 / 0)  ### 1 => division by zero
  - wall(count(free(_)))  ### free => cannot be read here
---
rules:
  - believe: free(1)  ### free => it is a percept
  - believe: seen(1)  ### seen => it is a memory
  - believe: blocked(1)  ### blocked => has 0 arguments, not 1
  - believe: p(X)  ### X => is not bound
  - believe: a, b  ### b => only one
  - when: estop  ### when => needs "believe"
  - believe: low
    when: free(L)
    until: L > 90  ### L => is not bound
---
rules:
  - {believe: a, when: not b}  ### b => "a" depends on itself, by way of "b", through "not"
  - {believe: b, when: a}
  - {believe: c(N), when: N = count(c(_))}  ### c => through an aggregate
  - {believe: d(count(d(_)))}  ### d => through an aggregate
  - {believe: e, when: estop, until: e}  ### e => through "until"
  - {believe: f, when: f, for: 1s}  ### for => a recursive rule cannot have "for"
  - {believe: g, when: g, until: estop}  ### until => a recursive rule cannot have "until"
  - {believe: h, when: "h or not a, spot(_)"}
---
actions:
  move(Y): {}  ### move => defined twice
  a(x): {}  ### x => must be a variable
  b(X, X): {}  ### X => is repeated
  c: {atomic: true}  ### atomic => needs a "timeout"
  d: {atomic: true, timeout: never}  ### never => cannot be never
  e: {restart: no}  ### no => expected true or false
  f: {allowed: Speed < 1}  ### Speed => is not bound
  g: {timeout: params.word}  ### params.word => is no duration
  h: {atomic: true, timout: 1s}  ### timout => did you mean "timeout"?
  pick-up: {}  ### - => write "_"
goals:
  rest: {}  ### rest => defined twice
  a: {returns: X, achieved: estop}  ### returns => not both
  b: {returns: x}  ### x => returns variables
  c: {achieved: "failure(_, _)"}  ### failure => only within a plan
  d:
    returns: [X]
    plans:
      - name: one
        when: free(X)
      - name: one  ### one => the plan "one" is defined twice
        when: free(X)
      - steps: [{find: free(X), optional: true}]  ### steps => does not bind "X"

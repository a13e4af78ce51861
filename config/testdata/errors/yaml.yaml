name: a
name: b  ### name => "name" is repeated; it is first on line
---
rules:
  - believe: p
    when: !estop and blocked  ### ! => as a tag
  - believe: q
    when: ! estop  ### ! => as a tag
  - believe: r
    when: !!str estop  ### ! => as a tag
---
params: &a {self: *a}  ### * => within its own anchor
---
params: {a: *nowhere}  ### * => unknown anchor
---
params:
  a: &a {x: 1}
  b: {<<: 3}  ### 3 => what << merges must be a map
  c: {<<: *a, <<: *a}  ### << => is repeated
  d: {[x]: 1}  ### [ => a key must be a name
  e: 010  ### 010 => warning: 010 is read as the decimal number 10
  f: 1,5  ### 1,5 => 1,5 would be read as text
  g: [f(1, 2)]  ### f(1, 2) => warning: put it in quotes to make it one item
  h: ~  ### ~ => there is no null
  top-speed: 1  ### top-speed => cannot be read as params.name
  limit: 3  ### limit => the param "limit" is defined twice; it is first at prelude.yaml:2
---
goals:
  g:
    plans:
      - steps: [do: go(1, 2), do: look]  ### go(1, 2) => warning: YAML splits "go(1, 2)"
      - {when: at(X, Y), steps: []}  ### at(X, Y) => warning: YAML splits
      - {when: free(X), estop}  ### estop => put a value with commas in quotes
      - steps: [log: hello, world]  ### world => put a value with commas in quotes
      - steps:
          - log: order #${N}  ### order => warning: takes the ${...} after it for a comment
          - do:look  ### do:look => a space after the colon
          - do: look  ### do: look => no-break or other special space (U+00A0)
          - log: {a: b}  ### { => put it in quotes
---
actions: {fly(X, Y): {uses: wing}}  ### fly(X, Y) => warning: YAML splits
---
goals:
  g: {plans: [steps: [log: at ${X}]]}  ### { => text with ${...} needs quotes
---
rules:
  - when: P = {x: 1}  ### : => needs quotes round all of it
---
params:
	a: 1  ### 	 => indented with a tab
---
params:
  a: [1, 2  ### [ => not valid YAML
  b: 3
---
name: "open  ### " => not valid YAML
---
version: 2  ### 2 => reads version 1
policy: rechek  ### rechek => did you mean "recheck"?
desire:  ### desire => did you mean "desires"?
  - goal: resst  ### resst => did you mean "rest"?
---
include: nowhere.yaml  ### nowhere.yaml => cannot read nowhere.yaml
desires: {goal: from_there}
---
percepts: [a, b]  ### [ => must be a map
rules: {believe: p, when: a}
---
```yaml  ### ` => Markdown fence
---
params:
  a: 1  ###   => no-break or other special space
  b: 2

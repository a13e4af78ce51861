never:
  - doing(move(X)), not free(X)
  - doing(go(X, X + 1)) or doing(look), count(doing(_)) > 1
  - doing(rest), estop
  - [estop, "doing(move(_))"]
  - doing(mvoe(X)), free(X)  ### mvoe => no action or goal "mvoe" with 1 argument; did you mean "move"?
  - doing(go(X)), free(X)  ### go => the action "go" has 2 arguments, not 1
  - doing(rest(1))  ### rest => the goal "rest" has 0 arguments, not 1
  - doing(X), free(X)  ### doing(X) => takes one action or goal
  - doing(look, 1)  ### doing(look, 1) => takes one action or goal
  - doing  ### doing => takes one action or goal
  - doing(move(Y + 1))  ### Y => the variable "Y" is not bound here
  - doing(look), fre(1)  ### fre => no relation "fre"
  - once(estop)  ### once => cannot stand in "never"
  - failure(_, _)  ### failure => only within a plan
  - {when: estop}  ### { => a condition
---
never: [estop, doing(look)]  ### [ => warning: each item of this list is a condition of its own
---
never: ["estop", "doing(look)"]
---
desires:
  - goal: rest
    when: doing(move(X)), free(X)  ### doing => can be read only under "never"
---
memory: {doing: {fields: [what]}}
desires: {goal: rest, when: doing(look)}
never:
  - doing(X), doing(nap), doing(move(X))
  - doing(look)  ### doing => warning: the agent's own relation

goals:
  g:
    plans:
      - steps:
          - do: mvoe(1)  ### mvoe => did you mean "move"?
          - do: move  ### move => has 1 argument, not 0: move(X)
          - do: rest  ### rest => it is a goal
          - achieve: look  ### look => it is an action
          - maintain: rest  ### rest => has no "achieved"
          - maintain: stop
          - {do: look, into: [A, B]}  ### [ => takes 2 results, but "look" returns 1
          - {do: look, into: A}  ### A => already bound
          - {do: look, into: once(C)}  ### once(C) => never watched
          - {do: look, into: what}  ### what => takes variables
          - {achieve: rest, into: D}  ### D => "rest" returns 0
          - assume: free(1)  ### free => it is a percept
          - assume: seen(1)  ### seen => it is a memory
          - remember: spot(1)  ### spot => it is an assumption
          - remember: wall(2)  ### wall => it is a constant set
          - forget: blocked  ### blocked => it is an entailment
          - remember: seen(_)  ### _ => has no value
          - atomic: [do: look]  ### atomic => needs a "timeout"
          - sleep: 2 sec  ### 2 sec => is no duration
          - sleep: -1  ### -1 => is no duration
          - {do: look, retry: 1.5}  ### 1.5 => whole number
          - {do: look, retry: -1}  ### -1 => not negative
          - {do: look, retry_delay: 1s}  ### retry_delay => warning: does nothing
          - log: at ${Where}  ### Where => is not bound
          - log: at ${A  ### ${ => never closed
          - race: []  ### race => needs a branch
          - if: estop  ### if => needs "then"
          - for_each: free(_)  ### for_each => needs "steps"
          - find: failure(_)  ### failure => has 2 arguments
      - steps:
          - {assume: spot(A), given: free(A)}
          - do: move(A)  ### A => is not bound
          - {find: free(B), optional: true}
          - do: move(B)  ### B => is not bound
          - steps: [find: free(C)]
          - do: move(C)  ### C => is not bound
          - {if: free(D), then: [], else: [do: move(D)]}  ### D => is not bound
          - {find: free(E), while: E > 1}  ### E => is not bound
          - {repeat: [find: free(F)], until: F > 1}  ### F => is not bound
          - parallel: [find: free(G), do: move(G)]  ### G => is not bound
          - find: free(H)
        drop_if: H > 1  ### H => is not bound
        finally: [do: move(H)]  ### H => is not bound
      - steps:
          - {find: free(X), minimize: X, maximize: X}  ### maximize => not both
          - {find: free(Y), tolerance: {X: 1}}  ### X => does not bind "X"
          - {find: free(Z), tolerance: {Z: near}}  ### near => must be a number
          - {find: free(W), tolerance: {W: {within: 1, period: 0}}}  ### 0 => above 0
          - {assume: spot(1), minimize: X}  ### minimize => needs a "given"
          - {do: look, sleep: 1s}  ### sleep => already "do"
          - {do: look, until: estop}  ### until => does not go with "do"
          - {if: estop, steps: []}  ### steps => under "then"
          - timeout: 1s  ### timeout => is no step
          - look  ### look => expected a step
          - {}  ### { => a step needs one of
      - steps:
          - fnid: free(X)  ### fnid => did you mean "find"?
          - do: move(X)
      - when: free(X) &  ### & => write "," or "and"
        steps: [do: move(X), do: move(Y)]  ### Y => is not bound
      - rules:
          - {believe: near, when: far}  ### far => cannot be recursive
          - {believe: far, when: near}  ### near => cannot be recursive
          - {believe: slow, when: estop, for: 1s}  ### for => only a root rule can
        cleanup_timeout: never  ### never => is no duration

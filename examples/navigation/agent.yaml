# Drives to a pose as the default behaviour tree of Nav2 Jazzy does: it plans again every second, clears one costmap
# at a first failure, and then takes four recoveries in turn. It stands in for bt_navigator.
#
# Unlike the tree, it fixes the planner and the controller by params, counts its second from the end of the last plan,
# and gives a new destination a fresh count of recoveries.
version: 1
name: navigation

params:
  recoveries: 6
  replan_after: 1s

percepts:
  destination: {fields: [pose]}

memory:
  path: {fields: [path]}

# The error codes of nav2_msgs for which a recovery might help. A goal outside the map, say, is not among them.
facts:
  - recoverable(compute_path, "200")   # unknown
  - recoverable(compute_path, "207")   # the planner ran out of time
  - recoverable(compute_path, "208")   # no valid path
  - recoverable(follow_path, "100")    # unknown
  - recoverable(follow_path, "104")    # patience exceeded
  - recoverable(follow_path, "105")    # no progress
  - recoverable(follow_path, "106")    # no valid control

actions:
  compute_path(Pose): {uses: planner, returns: [path], timeout: 30s}
  follow_path(Path): {uses: base, replace: true}
  clear_local: {timeout: 5s}
  clear_global: {timeout: 5s}
  spin(Radians): {uses: base, timeout: 10s}
  back_up(Metres): {uses: base, timeout: 10s}

# A new destination ends the old desire, whatever it is doing. No plan has to look out for that.
desires:
  - goal: navigate(Pose, params.recoveries, 1)
    when: destination(Pose)
    retry_after: never

goals:
  navigate(Pose, Left, Turn):
    plans:
      - name: drive
        steps:
          - achieve: update_path(Pose)
          - race:
              - achieve: follow
              - repeat:
                  - sleep: params.replan_after
                  - achieve: update_path(Pose)
      - name: recover_and_retry
        when: failure(What, Code), recoverable(What, Code), Left > 0
        steps:
          - achieve: recover(Turn)
            into: Next
          - achieve: navigate(Pose, Left - 1, Next)

  update_path(Pose):
    plans:
      - name: plain
        steps:
          - do: compute_path(Pose)
            into: Path
          - remember: path(Path)
      - name: on_a_clear_map
        when: failure(What, Code), recoverable(What, Code)
        steps:
          - do: clear_global
          - do: compute_path(Pose)
            into: Path
          - remember: path(Path)

  # `find` is watched, so each new path takes the place of the one being followed, without a stop.
  follow:
    plans:
      - name: plain
        steps:
          - find: path(Path)
          - do: follow_path(Path)
      - name: on_a_clear_map
        when: failure(What, Code), recoverable(What, Code)
        steps:
          - do: clear_local
          - find: path(Path)
          - do: follow_path(Path)

  # Runs the recovery whose turn it is, or the next if that fails, and says whose turn comes after.
  recover(Turn):
    returns: [Next]
    plans:
      - name: clear_both
        when: Turn <= 1, Next = 2
        steps: [do: clear_local, do: clear_global]
      - name: spin
        when: Turn <= 2, Next = 3
        steps: [do: spin(1.57)]
      - name: wait
        when: Turn <= 3, Next = 4
        steps: [sleep: 5s]
      - name: back_up
        when: Next = 1
        steps: [do: back_up(0.3)]
      - name: round_again
        when: failure(back_up, _)
        steps:
          - achieve: recover(1)
            into: Next

# What `bdinode explore` tries to bring about.
never:
  - doing(compute_path(Pose)), not destination(Pose)
  - doing(follow_path(Path)), not path(Path)
  - not destination(_), doing(follow_path(_)) or doing(spin(_)) or doing(back_up(_))

# Poses and paths are only passed along, so the tests use names for them.
tests:
  - name: a new path takes over without a stop
    script:
      - add: destination(door)
        expect: start compute_path(door)
      - {succeed: compute_path(door), values: [p1], expect: start follow_path(p1)}
      - {pass: 1s, expect: start compute_path(door)}
      - {succeed: compute_path(door), values: [p2], expect: start follow_path(p2)}
      - {pass: 1s, expect: start compute_path(door)}
      - {succeed: compute_path(door), values: [p2], expect: []}
      - {succeed: follow_path(p2), pass: 1m, expect: []}

  - name: a controller that is stuck gets a clear map, then both
    script:
      - add: destination(door)
      - {succeed: compute_path(door), values: [p1]}
      - {fail: follow_path(p1), reason: "105", expect: start clear_local}
      - {succeed: clear_local, expect: start follow_path(p1)}
      - {fail: follow_path(p1), reason: "105", expect: start clear_local}
      - {succeed: clear_local, expect: start clear_global}
      - {succeed: clear_global, expect: start compute_path(door)}

  - name: the recoveries take turns, and after six it gives up
    script:
      - add: destination(door)
      - &no_path {fail: compute_path(door), reason: "208", expect: start clear_global}
      - &cleared {succeed: clear_global, expect: start compute_path(door)}
      - &clears_both {fail: compute_path(door), reason: "208", expect: start clear_local}
      - {succeed: clear_local, expect: start clear_global}
      - *cleared
      - *no_path
      - *cleared
      - &spins {fail: compute_path(door), reason: "208", expect: start spin(1.57)}
      - {succeed: spin(1.57), expect: start compute_path(door)}
      - *no_path
      - *cleared
      - {fail: compute_path(door), reason: "208", pass: 4s, expect: []}
      - {pass: 1s, expect: start compute_path(door)}
      - *no_path
      - *cleared
      - {fail: compute_path(door), reason: "208", expect: start back_up(0.3)}
      - {succeed: back_up(0.3), expect: start compute_path(door)}
      - *no_path
      - *cleared
      - *clears_both
      - {succeed: clear_local, expect: start clear_global}
      - *cleared
      - *no_path
      - *cleared
      - *spins
      - {succeed: spin(1.57), expect: start compute_path(door)}
      - *no_path
      - *cleared
      - {fail: compute_path(door), reason: "208", pass: 1h, expect: []}

  - name: a recovery that fails hands over to the next, and a new destination cuts that short
    script:
      - add: destination(door)
      - *no_path
      - *cleared
      - *clears_both
      - {fail: clear_local, expect: start spin(1.57)}
      - add: destination(desk)
        expect: cancel spin(1.57), start compute_path(desk)

  - name: after the last recovery comes the first
    script:
      - add: destination(door)
      - *no_path
      - *cleared
      - *clears_both
      - {fail: clear_local, expect: start spin(1.57)}
      - {fail: spin(1.57), pass: 5s, expect: start compute_path(door)}
      - *no_path
      - *cleared
      - {fail: compute_path(door), reason: "208", expect: start back_up(0.3)}
      - {fail: back_up(0.3), expect: start clear_local}

  - name: a goal outside the map gets no recovery
    script:
      - add: destination(moon)
      - {fail: compute_path(moon), reason: "204", pass: 1h, expect: []}

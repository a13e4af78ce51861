# Values, operators and functions. Operands come from percepts where a loader could otherwise work them out.
params: {nan: .nan, switch: on, limit: 10}
percepts:
  v: {key: [name], fields: [value]}
  item: {key: [x]}
  dock: {}
tests:
  - name: standard order is booleans, numbers, text, lists, records
    script:
      - add: "item({a: 1}), item([0]), item(b), item(10), item(9.5), item(true), item(false), item(a)"
        holds: "[X for item(X)] == [false, true, 9.5, 10, a, b, [0], {a: 1}]"
  - name: a bare name and its quoted form are the same text
    script:
      - add: item(dock), item("dock")
        holds: count(item(_)) == 1, item("dock"), item(dock)
  - name: a number is not its text
    script:
      - add: item(4), item("4")
        holds: count(item(_)) == 2, 4 != "4"
  - name: 4 equals 4.0
    script:
      - add: item(4), item(4.0), item([4.0])
        holds: count(item(_)) == 2, item(8 / 2), item([4]), 4 == 4.0
  - name: whole numbers are exact to 64 bits
    script:
      - add: item(9007199254740992), item(9007199254740993), v(big, 9223372036854775806)
        holds: count(item(_)) == 2, v(big, B), B + 1 == 9223372036854775807, B + 1 > B, B % 10 == 6
      - holds: sum(X for item(X)) == 18014398509481985, sum(X for item(X)) != 18014398509481984
  - name: division does not truncate
    script:
      - holds: 7 / 2 == 3.5, -1 / 4 == -0.25
  - name: a remainder has the sign of its right side
    script:
      - holds: 7 % 3 == 1, -7 % 3 == 2, 7 % -3 == -2, -7 % -3 == -1, 5.5 % 2 == 1.5
  - name: products bind tighter than sums, and both go left to right
    script:
      - holds: 2 + 3 * 4 == 14, (2 + 3) * 4 == 20, 10 - 3 - 2 == 5, 24 / 4 / 2 == 3, 2 * 7 % 4 == 2
  - name: plus joins two texts or two lists
    script:
      - holds: '"ab" + cd == abcd, [1] + [2, 3] == [1, 2, 3]'
  - name: lists count from zero, and records are read by field
    script:
      - add: "v(pose, {x: 1, path: [a, {y: 2}]})"
        holds: v(pose, P), P.x == 1, P.path[0] == a, P.path[1].y == 2
  - name: the order of a record's fields does not matter
    script:
      - add: "item({a: 1, b: 2}), item({b: 2, a: 1})"
        holds: count(item(_)) == 1
  - name: NaN is the same fact each time
    script:
      - add: item(params.nan)
      - add: item(params.nan)
        holds: count(item(_)) == 1, item(params.nan)
      - remove: item(params.nan)
        holds: not item(_)
  - name: NaN fails every less and greater
    script:
      - add: v(n, params.nan)
        holds: v(n, N), not N < 0, not N > 0, not 0 < N, not 0 > N, not N <= 0, not N >= 0, not N < N
  - name: each comparison
    script:
      - holds: 1 < 2, not 2 < 2, 2 <= 2, not 3 <= 2, 3 > 2, not 2 > 2, 2 >= 2, not 1 >= 2, 1 != 2, not 1 == 2, "a" < "b"
  - name: an expression is a condition only when it is true
    script:
      - add: "v(a, {ready: true}), v(b, {ready: false}), v(c, {ready: 1})"
        holds: "[N for v(N, P), P.ready] == [a]"
  - name: a bare name is a fact in a condition, and text in an expression
    script:
      - add: v(place, dock)
        holds: not dock, v(place, P), P == dock
      - add: dock
        holds: dock, v(place, "dock")
  - name: params are constants, and on is text
    script:
      - holds: params.limit + 1 == 11, params.switch == "on"
  - name: abs, min and max
    script:
      - holds: abs(-2.5) == 2.5, abs(3) == 3, min(3, 2) == 2, max(3, 2) == 3
  - name: round goes away from zero at a half
    script:
      - holds: round(2.5) == 3, round(-2.5) == -3, round(0.5) == 1, round(2.4) == 2
  - name: floor goes down and ceil goes up
    script:
      - holds: floor(-1.5) == -2, floor(1.5) == 1, ceil(-1.5) == -1, ceil(1.2) == 2
  - name: sqrt and hypot
    script:
      - holds: sqrt(81) == 9, hypot(3, 4) == 5
  - name: angles are in radians
    script:
      - holds: abs(sin(radians(30)) - 0.5) < 0.000001, cos(0) == 1, abs(degrees(atan2(1, 0)) - 90) < 0.000001
  - name: len, text and has
    script:
      - holds: 'len([a, b]) == 2, len("abc") == 3, text(4.0) == "4", text(a) == a, has({x: 1}, x), not has({x: 1}, y)'
  - name: range leaves out its upper end
    script:
      - holds: range(2, 5) == [2, 3, 4], range(2, 2) == []
  - name: text plus a number rejects that answer alone
    script:
      - add: v(a, 1), v(b, oops), v(c, 3)
        holds: "[N for v(N, X), X + 1 > 0] == [a, c]"
  - name: less between two kinds rejects that answer alone
    script:
      - add: v(a, 1), v(b, oops), v(c, true)
        holds: "[N for v(N, X), X < 5] == [a], [N for v(N, X), X >= 5] == []"
  - name: division by zero rejects that answer alone
    script:
      - add: v(a, 0), v(b, 2)
        holds: "[N for v(N, X), Q = 1 / X] == [b], [N for v(N, X), R = 1 % X] == [b]"
  - name: a missing field rejects that answer alone
    script:
      - add: "v(a, {x: 1}), v(b, {y: 1})"
        holds: "[N for v(N, P), P.x != 7] == [a]"

package calc_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/term"
)

// On a grid, `hypot(X, Y) <= 13` must include the cells at exactly 13.
func TestAWholeDistanceIsExact(t *testing.T) {
	for m := int64(2); m < 60; m++ {
		for n := int64(1); n < m; n++ {
			x, y, want := term.Int(m*m-n*n), term.Int(2*m*n), term.Int(m*m+n*n)
			if got, err := call("hypot", x, y); err != nil || !term.Equal(got, want) {
				t.Fatalf("hypot(%s, %s) = %s, %v; want %s", x, y, got, err, want)
			}
		}
	}
}

func TestYawUndoesQuaternion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		angle := rapid.Float64Range(-3.14, 3.14).Draw(t, "angle")
		q, err := call("quaternion", term.Float(angle))
		if err != nil {
			t.Fatal(err)
		}
		v, err := call("yaw", q)
		if got, _ := v.Float(); err != nil || math.Abs(got-angle) > 1e-12 {
			t.Fatalf("yaw(%s) = %s, %v", q, v, err)
		}
	})
}

func TestYawIgnoresRoll(t *testing.T) {
	// A roll of 90 degrees, then a yaw of 90.
	v, err := call("yaw", parse(t, `{"x": 0.5, "y": 0.5, "z": 0.5, "w": 0.5}`))
	if err != nil || !term.Equal(v, term.Float(math.Pi/2)) {
		t.Errorf("got %s, %v", v, err)
	}
}

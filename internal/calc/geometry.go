package calc

import (
	"math"

	"github.com/bdinode/bdinode/term"
)

func hypot(args []term.Value) (term.Value, error) {
	distance, squares := 0.0, 0.0
	for _, arg := range args {
		x, ok := arg.Float()
		if !ok {
			return needs("hypot", "numbers", arg)
		}
		distance = math.Hypot(distance, x)
		squares += float64(x * x)
	}
	// math.Hypot cannot overflow, but it misses whole results such as that of 45 and 108.
	if distance > 1e-100 && distance < 1e100 {
		distance = math.Sqrt(squares)
	}
	return term.Float(distance), nil
}

func atan2(a, b term.Value) (term.Value, error) {
	y, x, err := floats("atan2", a, b)
	return term.Float(math.Atan2(y, x)), err
}

// yaw returns the rotation about z of a quaternion, which need not have length 1.
func yaw(q term.Value) (term.Value, error) {
	var parts [4]float64
	for i, name := range [...]string{"x", "y", "z", "w"} {
		part, _ := q.Field(name)
		number, ok := part.Float()
		if !ok {
			return needs("yaw", "a record with the numbers x, y, z and w", q)
		}
		parts[i] = number
	}
	if parts == [4]float64{} {
		return needs("yaw", "a quaternion that is not all zero", q)
	}
	x, y, z, w := parts[0], parts[1], parts[2], parts[3]
	// The conversions forbid fused multiply-add, which would make the result depend on the processor.
	sine := 2 * (float64(w*z) + float64(x*y))
	cosine := float64(w*w) + float64(x*x) - float64(y*y) - float64(z*z)
	return term.Float(math.Atan2(sine, cosine)), nil
}

func quaternion(angle term.Value) (term.Value, error) {
	radians, ok := angle.Float()
	if !ok {
		return needs("quaternion", "a number", angle)
	}
	z, w := math.Sincos(radians / 2)
	return term.Record(
		term.Field{Name: "x", Value: term.Int(0)}, term.Field{Name: "y", Value: term.Int(0)},
		term.Field{Name: "z", Value: term.Float(z)}, term.Field{Name: "w", Value: term.Float(w)},
	), nil
}

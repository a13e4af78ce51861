package beliefs

import (
	"fmt"
	"math"
	"math/big"

	"github.com/tidwall/btree"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// total is the running value of a count, sum, min or max.
type total struct {
	kind  plan.ExprOp
	count int
	sum   exactSum
	best  term.Value
	// ranked holds all values of a min or max, and only if they can be taken out again.
	ranked *btree.BTreeG[rankedValue]
}

type rankedValue struct {
	value term.Value
	times int
}

func newLiveTotal(kind plan.ExprOp) *total {
	t := &total{kind: kind}
	if kind == plan.Min || kind == plan.Max {
		t.ranked = btree.NewBTreeGOptions(func(a, b rankedValue) bool {
			return calc.CompareRanks(a.value, b.value, kind == plan.Max) < 0
		}, btree.Options{NoLocks: true})
	}
	return t
}

// summand returns what an answer adds to an aggregate, and whether it can be added.
func (e *evaluator) summand(answer *op, kind plan.ExprOp, env []term.Value) (term.Value, bool) {
	if kind == plan.Count {
		return term.Value{}, true
	}
	v := env[answer.slot]
	if kind == plan.Sum && v.Kind() != term.KindNumber {
		e.fault(answer.pos, fmt.Errorf("sum needs numbers, not %s", calc.Describe(v)))
		return v, false
	}
	return v, true
}

func (t *total) add(v term.Value)    { t.change(v, 1) }
func (t *total) remove(v term.Value) { t.change(v, -1) }

func (t *total) change(v term.Value, times int) {
	t.count += times
	switch {
	case t.kind == plan.Sum:
		t.sum.change(v, times)
	case t.ranked != nil:
		entry, _ := t.ranked.Get(rankedValue{value: v})
		if entry = (rankedValue{v, entry.times + times}); entry.times == 0 {
			t.ranked.Delete(entry)
		} else {
			t.ranked.Set(entry)
		}
		entry, _ = t.ranked.Min()
		t.best = entry.value
	case t.kind == plan.Min || t.kind == plan.Max:
		if t.best.IsZero() || calc.CompareRanks(v, t.best, t.kind == plan.Max) < 0 {
			t.best = v
		}
	}
}

// value is the zero Value for the min or max of nothing.
func (t *total) value() term.Value {
	switch t.kind {
	case plan.Count:
		return term.Int(int64(t.count))
	case plan.Sum:
		return t.sum.value()
	default:
		return t.best
	}
}

// exactSum rounds only when it is read. So a sum neither drifts as values come
// and go, nor depends on the order in which they came.
type exactSum struct {
	small              int64 // the sum of the small whole numbers, which are the usual case
	rest, spare        *big.Float
	operand            big.Float
	nans, above, below int // how many are NaN, +Inf and -Inf
}

// sumBits spans every float64, with room for the carries.
const sumBits = 2200

func (s *exactSum) change(v term.Value, times int) {
	n, whole := v.Int()
	u, unsigned := v.Uint()
	f, _ := v.Float()
	switch {
	case whole && -1<<32 < n && n < 1<<32:
		s.small += n * int64(times)
	case f != f:
		s.nans += times
	case math.IsInf(f, 1):
		s.above += times
	case math.IsInf(f, -1):
		s.below += times
	case whole:
		s.changeRest(s.operand.SetPrec(64).SetInt64(n), times)
	case unsigned:
		s.changeRest(s.operand.SetPrec(64).SetUint64(u), times)
	default:
		s.changeRest(s.operand.SetPrec(64).SetFloat64(f), times)
	}
}

func (s *exactSum) changeRest(x *big.Float, times int) {
	if s.rest == nil {
		s.rest, s.spare = new(big.Float).SetPrec(sumBits), new(big.Float).SetPrec(sumBits)
	}
	if times < 0 {
		x.Neg(x)
	}
	s.rest, s.spare = s.spare.Add(s.rest, x), s.rest
}

func (s *exactSum) value() term.Value {
	switch {
	case s.nans > 0 || s.above > 0 && s.below > 0:
		return term.Float(math.NaN())
	case s.above+s.below > 0:
		return term.Float(math.Inf(s.above - s.below))
	case s.rest == nil:
		return term.Int(s.small)
	}
	sum := s.spare.Add(s.rest, s.operand.SetPrec(64).SetInt64(s.small))
	if sum.IsInt() {
		n, _ := sum.Int(nil)
		return calc.FromBig(n)
	}
	f, _ := sum.Float64()
	return term.Float(f)
}

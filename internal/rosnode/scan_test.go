package rosnode

import (
	"bufio"
	"math"
	"runtime"
	"testing"

	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

// endless repeats its bytes.
type endless struct {
	data []byte
	at   int
}

func (e *endless) Read(to []byte) (int, error) {
	n := copy(to, e.data[e.at:])
	e.at = (e.at + n) % len(e.data)
	return n, nil
}

// scans returns a function that takes in one more laser scan, from its bytes to its delivery.
func scans(t testing.TB, beams int, selected fields.Selection) func() {
	t.Helper()
	ranges := make([]term.Value, beams)
	for i := range ranges {
		ranges[i] = term.Float(3 + math.Sin(float64(i)))
	}
	scan := roswire.MustMessage("sensor_msgs/LaserScan")
	data, err := roswire.Encode(scan, rosmsg.Record("range_max", 30, "ranges", term.List(ranges...), "intensities", term.List(ranges...)), 1)
	if err != nil {
		t.Fatal(err)
	}
	w, s := &wire{in: bufio.NewReader(&endless{data: frame(data)})}, &Subscription{topic: topic{message: scan}}
	l := listener{selected, func(d Delivery) {
		if got, _ := d.Body.Field("range_max"); !term.Equal(got, term.Int(30)) {
			t.Fatalf("got %.100s, %v", d.Body, d.Err)
		}
	}}
	return func() {
		data, err := w.readFrame()
		s.tell(l, Delivery{Err: err}, data)
	}
}

func TestTheBeamsOfAScanCostNoMemoryUnlessTheyAreRead(t *testing.T) {
	const runs, beams = 200, 10_000
	take := scans(t, beams, fields.Select("range_max"))
	if allocations := testing.AllocsPerRun(runs, take); allocations > 1 {
		t.Errorf("%v allocations, and only the record needs one", allocations)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range runs {
		take()
	}
	runtime.ReadMemStats(&after)
	if bytes := (after.TotalAlloc - before.TotalAlloc) / runs; bytes > beams/10 {
		t.Errorf("%d bytes for a scan", bytes)
	}
	read := scans(t, 1081, fields.Selection{"range_max": nil, "ranges": nil})
	if allocations := testing.AllocsPerRun(runs, read); allocations > 2 {
		t.Errorf("%v allocations, and only the record and the list need one", allocations)
	}
}

func BenchmarkLaserScan(b *testing.B) {
	for _, c := range []struct {
		name     string
		selected fields.Selection
	}{{"one_field", fields.Select("range_max")}, {"ranges", fields.Selection{"range_max": nil, "ranges": nil}}, {"whole", nil}} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for take := scans(b, 1081, c.selected); b.Loop(); {
				take()
			}
		})
	}
}

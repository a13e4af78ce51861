package patrol

import (
	"context"
	"time"
)

// lagAllowed is how long a message may take there and back, by the wall clock, before its command counts as irrational.
const lagAllowed = 500 * time.Millisecond

// Order is a command on its way to one of the drones.
type Order struct {
	Drone int
	Command
}

// LiveGrace returns the Grace of a world that runs at so many times the wall clock's speed.
func LiveGrace(speed float64) int { return 1 + int(speed*float64(lagAllowed)/float64(Cycle)) }

// Run drives the world at so many times the wall clock's speed, whatever
// carries its messages. Time begins with the first command. Run calls tell at
// the start and after each cycle, and returns when tell returns false or ctx ends.
func (w *World) Run(ctx context.Context, speed float64, orders <-chan Order, tell func() bool) {
	ticker := time.NewTicker(time.Duration(float64(Cycle) / speed))
	defer ticker.Stop()
	var ticks <-chan time.Time
	for going := tell(); going; {
		select {
		case <-ctx.Done():
			return
		case order := <-orders:
			w.Handle(order.Drone, order.Command)
			ticks = ticker.C
		case <-ticks:
			w.Tick()
			going = tell()
		}
	}
}

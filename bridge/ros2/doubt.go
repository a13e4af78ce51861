package ros2

import "time"

// cancelsPerSign allows for a sign that comes before rosbridge has heard that the goal was accepted.
const cancelsPerSign = 3

// watchDoubted keeps the socket of a goal that was failed for its silence, and
// cancels the goal at any sign that it runs after all: a server may be slow to
// accept, or come back. It waits for a sign, as rosbridge 2.1 keeps a thread
// for each cancel that no server answers.
func (c *connection) watchDoubted(g *running) {
	defer g.socket.Close()
	over := time.After(c.doubt)
	look := time.NewTicker(c.retry)
	defer look.Stop()
	for owed, seen := 0, g.arrivals; ; {
		select {
		case <-g.fed:
			owed = cancelsPerSign
		case <-look.C:
			if arrivals := g.server.arrived(); arrivals != seen {
				owed, seen = cancelsPerSign, arrivals
			}
			if owed > 0 {
				owed--
				c.cancelGoal(g)
			}
		case <-g.answers:
			return
		case <-over:
			return
		case <-g.socket.Dead():
			return
		case <-c.leaving.Done():
			return
		}
	}
}

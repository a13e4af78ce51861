package blocks

import (
	"context"
	"time"
)

// Run drives the controller by the wall clock, whatever carries its messages.
// It hands tell a first report and every later one, and returns the latest
// when ctx ends or tell returns false.
func (c *Controller) Run(ctx context.Context, commands <-chan Command, tell func(Report) bool) Report {
	began := time.Now()
	report, news := c.Report(), true
	for !news || tell(report) {
		var wake <-chan time.Time
		if due, pending := c.Wake(); pending {
			wake = time.After(due - time.Since(began))
		}
		select {
		case <-ctx.Done():
			return c.Report()
		case command := <-commands:
			report, news = c.Handle(time.Since(began), command)
		case <-wake:
			report, news = c.Advance(time.Since(began))
		}
	}
	return report
}

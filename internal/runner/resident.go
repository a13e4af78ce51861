package runner

import (
	"context"
	"slices"
)

// Resident is a transport that is more than its connections: a ROS node has a
// clock and a log, can be told to shut down, and lasts while the link comes and goes.
type Resident interface {
	// MoveIn comes before the first Connect. The clock, if not nil, is the agent's.
	MoveIn(shutdown func()) (Clock, Observer, error)

	// MoveOut comes last, when the links are closed and the observers have caught up.
	MoveOut(ctx context.Context)
}

// settle returns the options with what the residents add, and a function that ends their stay.
func (r *Runner) settle() (options Options, leave func(), err error) {
	options = r.options
	var residents []Resident
	leave = func() {
		ctx, cancel := context.WithTimeout(context.Background(), partingPatience)
		defer cancel()
		for _, resident := range residents {
			resident.MoveOut(ctx)
		}
	}
	for _, transport := range options.Transports {
		resident, resides := transport.(Resident)
		if !resides {
			continue
		}
		clock, observer, err := resident.MoveIn(r.Shutdown)
		if err != nil {
			return options, leave, err
		}
		residents = append(residents, resident)
		options.Observers = append(slices.Clip(options.Observers), observer)
		if options.Clock == nil {
			options.Clock = clock
		}
	}
	return options, leave, nil
}

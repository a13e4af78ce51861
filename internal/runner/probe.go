package runner

import (
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
)

// Probe measures a node from the core's own goroutine, for what an Observer
// would learn too late. It must never wait, nor keep the lists of an Output.
type Probe interface {
	// Decided comes after each cycle, before its commands are sent.
	Decided(out *cycle.Output)

	// Sent comes once the links have those commands. heard is when the message
	// that caused the cycle arrived, or zero if none did.
	Sent(out *cycle.Output, took time.Duration, heard time.Time)

	// Links comes at the start, and whenever a link may have changed.
	Links(states []wiring.LinkState)
}

// probing does nothing, not even read the clock, unless there is a Probe.
type probing struct {
	probe   Probe
	message *cycle.Input // of the latest message
	heard   time.Time
	began   time.Time
	took    time.Duration
}

func (p *probing) handled(engine *wiring.Engine, heard time.Time, in *cycle.Input) {
	if p.probe != nil {
		p.message, p.heard = in, heard
		p.probe.Links(engine.Links())
	}
}

func (p *probing) begin() {
	if p.probe != nil {
		p.began = time.Now()
	}
}

func (p *probing) decided(out *cycle.Output) {
	if p.probe != nil {
		p.took = time.Since(p.began)
		p.probe.Decided(out)
	}
}

func (p *probing) sent(in *cycle.Input, out *cycle.Output) {
	switch {
	case p.probe == nil:
	case in == p.message:
		p.probe.Sent(out, p.took, p.heard)
	default:
		p.probe.Sent(out, p.took, time.Time{})
	}
}

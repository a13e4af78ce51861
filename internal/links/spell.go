package links

import (
	"context"
	"sync"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/wiring"
)

// spell is one connection, and the receiver of what it hears.
type spell struct {
	link       *link
	epoch      uint64
	connection bridge.Connection
	lost       chan struct{}

	mutex     sync.Mutex
	opened    bool
	early     []wiring.Event // heard before Connect returned
	earlySize int
	down      bool
	lastGiven uint64
	withdraw  map[uint64]context.CancelFunc
}

func newSpell(l *link, epoch uint64) *spell {
	return &spell{link: l, epoch: epoch, lost: make(chan struct{}), withdraw: map[uint64]context.CancelFunc{}}
}

// open reports the link as up before all that it has heard, so that a retained message can start an action.
func (s *spell) open() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.opened = true
	s.putLocked(wiring.Event{Kind: wiring.LinkUp})
	for _, event := range s.early {
		s.putLocked(event)
	}
	s.early = nil
}

func (s *spell) put(event wiring.Event) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.putLocked(event)
}

func (s *spell) putLocked(event wiring.Event) {
	event.Epoch = s.epoch
	if event.Kind == wiring.Received {
		event.Ticket = s.lastGiven
	}
	switch {
	case s.down:
	case s.opened:
		if err := s.link.put(event); err != nil {
			s.loseLocked(err)
		}
	case len(s.early) < wiring.MaxQueuedMessages && s.earlySize < wiring.MaxQueuedBytes:
		s.early, s.earlySize = append(s.early, event), s.earlySize+event.Message.Size
	default:
		s.loseLocked(wiring.ErrOverflow)
	}
}

func (s *spell) loseLocked(cause error) {
	if s.down {
		return
	}
	s.down = true
	for _, withdraw := range s.withdraw {
		withdraw() // the node is about to fail these, so none may go out afterwards
	}
	// An event of this kind always fits.
	_ = s.link.put(wiring.Event{Kind: wiring.LinkDown, Epoch: s.epoch, Ticket: s.lastGiven, Err: cause})
	close(s.lost)
}

func (s *spell) Receive(m bridge.Message) { s.put(wiring.Event{Kind: wiring.Received, Message: m}) }
func (s *spell) Synced()                  { s.put(wiring.Event{Kind: wiring.LinkSynced}) }
func (s *spell) Withdraw(id string)       { s.put(wiring.Event{Kind: wiring.Recalled, Request: id}) }
func (s *spell) Warn(problem error)       { s.put(wiring.Event{Kind: wiring.Warned, Err: problem}) }

func (s *spell) Request(id string, goal bridge.Message) {
	s.put(wiring.Event{Kind: wiring.Requested, Request: id, Message: goal})
}

func (s *spell) Lost(cause error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.loseLocked(cause)
}

func (s *spell) do(order *wiring.Order) {
	ticket := order.Ticket
	caller, _ := s.connection.(bridge.Caller)
	switch order.Kind {
	case wiring.Send:
		if ctx, up := s.give(ticket); up {
			s.connection.Send(ctx, order.Message, func(err error) {
				s.end(ticket)
				s.put(wiring.Event{Kind: wiring.Sent, Ticket: ticket, Err: err})
			})
		}
	case wiring.Call:
		if ctx, up := s.give(ticket); up {
			caller.Call(ctx, order.Call, func(news bridge.Progress) {
				if news.State != bridge.Accepted && news.State != bridge.Feedback {
					s.end(ticket)
				}
				s.put(wiring.Event{Kind: wiring.Progressed, Ticket: ticket, Progress: news})
			})
		}
	case wiring.Withdraw:
		s.end(ticket)
	case wiring.CancelGoal:
		caller.Cancel(order.Call)
	case wiring.Answer:
		if server, ok := s.connection.(bridge.Server); ok {
			server.Answer(order.Request, order.Progress)
		}
	}
}

// give records that the connection has an order, unless the link is down.
func (s *spell) give(ticket uint64) (ctx context.Context, up bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.down {
		return nil, false
	}
	s.lastGiven = ticket
	ctx, s.withdraw[ticket] = context.WithCancel(context.Background())
	return ctx, true
}

func (s *spell) end(ticket uint64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if withdraw := s.withdraw[ticket]; withdraw != nil {
		withdraw()
		delete(s.withdraw, ticket)
	}
}

func (s *spell) withdrawAll() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, withdraw := range s.withdraw {
		withdraw()
	}
}

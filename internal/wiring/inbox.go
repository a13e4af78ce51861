package wiring

import (
	"container/list"
	"fmt"
	"sync"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/fields"
)

// The limits of the inbox.
const (
	// Behind is how many events must wait before a message may replace an older one.
	Behind = 256

	MaxQueuedMessages = 50_000   // for each link
	MaxQueuedBytes    = 64 << 20 // for each link
)

// ErrOverflow is why a link goes down when the node cannot keep up with it.
var ErrOverflow = fmt.Errorf("the queue overflowed: more than %d messages or %d MiB were waiting", MaxQueuedMessages, MaxQueuedBytes>>20)

// Inbox queues the events of all links for the goroutine that drives the
// engine. It is safe for concurrent use, and never blocks.
type Inbox struct {
	Timed bool // fills in Event.Heard; set it before the first Put

	links  []*queueing
	signal chan struct{}

	mutex  sync.Mutex
	events list.List // of *queued
}

type queueing struct {
	section         *Section
	readers         []reader
	readings        readings
	messages, bytes int
	latest          map[string]*list.Element // the waiting message of each topic that only believes
}

type queued struct {
	Event
	older *list.Element // the one before it on its topic, which may have been taken since
	taken bool
}

// NewInbox returns an empty inbox for the wiring, which may be nil.
func NewInbox(w *Wiring) *Inbox {
	in := &Inbox{signal: make(chan struct{}, 1)}
	if w == nil {
		return in
	}
	for _, section := range w.Sections {
		q := &queueing{section: section, readings: readingsOf(section), latest: map[string]*list.Element{}}
		for _, p := range section.Percepts {
			q.readers = append(q.readers, newReader(p))
		}
		in.links = append(in.links, q)
	}
	return in
}

// Signal can be received from whenever an event may be waiting.
func (in *Inbox) Signal() <-chan struct{} { return in.signal }

// Take returns the oldest event, if there is one. Signal stays ready while there are more.
func (in *Inbox) Take() (Event, bool) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	front := in.events.Front()
	if front == nil {
		return Event{}, false
	}
	event := in.remove(front)
	if in.events.Len() > 0 {
		in.notify()
	}
	return event, true
}

// Drained reports whether none of the link's messages wait.
func (in *Inbox) Drained(link int) bool {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	return in.links[link].messages == 0
}

// Put queues an event. If it returns ErrOverflow the event is lost, and the
// caller takes the link down. Reports on the node's own orders always fit.
func (in *Inbox) Put(event Event) error {
	if in.Timed && event.Kind == Received {
		event.Heard = time.Now()
	}
	q, topic := in.links[event.Link], event.Message.Topic.Name
	if m := &event.Message; m.JSON != "" { // here, as a reload may put it into an inbox that reads other fields
		m.Body = fields.FromJSON(m.JSON, q.readings.on(topic))
	}
	onlyBelieves := event.Kind == Received && q.onlyBelieves(topic)
	replaces := onlyBelieves && in.behind() && q.wellFormed(&event.Message)

	in.mutex.Lock()
	defer in.mutex.Unlock()
	for replaces && q.latest[topic] != nil {
		in.replace(q, topic)
	}
	if counts(&event) {
		if q.messages >= MaxQueuedMessages || q.bytes+event.Message.Size > MaxQueuedBytes {
			return ErrOverflow
		}
		q.messages, q.bytes = q.messages+1, q.bytes+event.Message.Size
	}
	item := &queued{Event: event}
	element := in.events.PushBack(item)
	switch {
	case onlyBelieves:
		item.older, q.latest[topic] = q.latest[topic], element
	case event.Kind == LinkSynced || event.Kind == LinkDown:
		clear(q.latest) // what came before this must be believed before it
	}
	in.notify()
	return nil
}

func counts(event *Event) bool {
	return event.Kind == Received || event.Kind == Requested || event.Kind == Recalled || event.Kind == Warned
}

func (in *Inbox) behind() bool {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	return in.events.Len() >= Behind
}

func (in *Inbox) replace(q *queueing, topic string) {
	element := q.latest[topic]
	older := itemOf(element).older
	in.remove(element)
	if older != nil && !itemOf(older).taken {
		q.latest[topic] = older
	}
}

func (in *Inbox) remove(element *list.Element) Event {
	item := itemOf(element)
	in.events.Remove(element)
	event, q := item.Event, in.links[item.Link]
	*item = queued{taken: true}
	if counts(&event) {
		q.messages, q.bytes = q.messages-1, q.bytes-event.Message.Size
	}
	if topic := event.Message.Topic.Name; q.latest[topic] == element {
		delete(q.latest, topic)
	}
	return event
}

func itemOf(element *list.Element) *queued {
	item, _ := element.Value.(*queued)
	return item
}

func (in *Inbox) notify() {
	select {
	case in.signal <- struct{}{}:
	default:
	}
}

// onlyBelieves reports whether no event or result can come on the topic.
func (q *queueing) onlyBelieves(topic string) bool {
	for _, p := range q.section.Percepts {
		if len(p.Add)+len(p.Remove) > 0 && p.Filter.Takes(topic) {
			return false
		}
	}
	for _, a := range q.section.Actions {
		if a.Result != nil && a.Result.Filter.Takes(topic) {
			return false
		}
	}
	return true
}

// wellFormed reports whether the message gives all facts of its topic anew. Garbage must not replace an obstacle.
func (q *queueing) wellFormed(m *bridge.Message) bool {
	if isEmpty(m) {
		return false
	}
	for i := range q.readers {
		if inputs, ok := q.readers[i].match(m); ok {
			if _, err := q.readers[i].read(m, inputs); err != nil {
				return false
			}
		}
	}
	return true
}

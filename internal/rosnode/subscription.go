package rosnode

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bluenviron/goroslib/v2/pkg/apislave"
	"github.com/bluenviron/goroslib/v2/pkg/protocommon"
	"github.com/bluenviron/goroslib/v2/pkg/prototcp"

	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

// latchTimeout is how long after its header a publisher's latched message is
// looked for. It may have none yet, and the protocol does not say.
const latchTimeout = 200 * time.Millisecond

// refusalPause is the time between two tries at a publisher of the wrong type, each of which is reported.
const refusalPause = 10 * time.Second

// Delivery is a message that has arrived.
type Delivery struct {
	From    Peer
	Body    term.Value
	Size    int   // of Body in memory, roughly
	Err     error // why there is no Body
	Latched bool  // it is from before the subscription
}

type listener struct {
	selected fields.Selection
	hear     func(Delivery)
}

// Subscription receives one topic from all its publishers.
type Subscription struct {
	topic
	registered atomic.Bool

	hearing   sync.Mutex // held while a listener is called
	listeners []listener

	mu     sync.Mutex
	inlets map[string]*inlet // by the publisher's URI
}

// inlet is one publisher. The subscription's lock guards it.
type inlet struct {
	Peer
	listed    bool // by the master
	connected bool
	met       bool   // the first attempt has failed, or has brought what was latched
	data      []byte // its last message, if it latches
}

// Subscribe has hear called with the selected fields of each message on a
// topic, one message at a time. While hear runs, that topic waits.
func (n *Node) Subscribe(name string, message *rosmsg.Message, selected fields.Selection, hear func(Delivery)) (*Subscription, error) {
	t, err := n.newTopic(name, message)
	if err != nil {
		return nil, err
	}
	n.mu.Lock()
	s := n.subscriptions[t.name]
	if s == nil {
		s = &Subscription{topic: t, inlets: map[string]*inlet{}}
		n.subscriptions[t.name] = s
		signal(n.added)
	}
	n.mu.Unlock()
	if err := s.sameType(t); err != nil {
		return nil, err
	}
	s.hearing.Lock()
	defer s.hearing.Unlock()
	s.listeners = append(s.listeners, listener{selected, hear})
	return s, nil
}

// Publishers returns the nodes that are connected.
func (s *Subscription) Publishers() (peers []Peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, in := range s.inlets {
		if in.connected {
			peers = append(peers, in.Peer)
		}
	}
	return peers
}

// Replay calls hear with the last message of each publisher that latches.
func (s *Subscription) Replay(selected fields.Selection, hear func(Delivery)) {
	s.hearing.Lock()
	defer s.hearing.Unlock()
	s.mu.Lock()
	var inlets []inlet
	for _, in := range sortedValues(s.inlets) {
		inlets = append(inlets, *in)
	}
	s.mu.Unlock()
	for _, in := range inlets {
		if in.connected && in.data != nil {
			s.tell(listener{selected, hear}, Delivery{From: in.Peer, Latched: true}, in.data)
		}
	}
}

func (s *Subscription) meeting() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, in := range s.inlets {
		if !in.met {
			return true
		}
	}
	return false
}

// follow connects to the publishers that the master lists. It hangs up on no
// other: a master that has restarted does not know of those that still run.
func (s *Subscription) follow(uris []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for uri, in := range s.inlets {
		in.listed = slices.Contains(uris, uri)
	}
	for _, uri := range uris {
		if s.inlets[uri] == nil {
			in := &inlet{Peer: Peer{uri: uri}, listed: true}
			s.inlets[uri] = in
			s.node.Go(func() { s.keep(uri, in) })
		}
	}
}

func (s *Subscription) change(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
}

// keep reads from one publisher for as long as it answers or is listed.
func (s *Subscription) keep(uri string, in *inlet) {
	for wait, listed := retryPause, true; listed; wait = min(2*wait, maxPause) {
		w, header, err := s.connect(uri)
		if err == nil {
			s.read(in, w, header)
			wait = retryPause
		} else if worthTelling(err) && s.node.alive.Err() == nil {
			s.node.Warn(err)
			if errors.As(err, &refusal{}) {
				wait = refusalPause
			}
		}
		s.change(func() { in.met, in.connected, in.data = true, false, nil })
		alive := pause(s.node.alive, wait)
		s.change(func() {
			if listed = alive && in.listed; !listed {
				delete(s.inlets, uri)
			}
		})
	}
}

// refusal is a publisher's own answer, which trying again will not change.
type refusal struct{ error }

// worthTelling leaves out the publishers that have died and are still listed, which is common.
func worthTelling(err error) bool {
	var (
		unknownHost *net.DNSError
		slow        net.Error
	)
	return errors.As(err, &refusal{}) || errors.As(err, &unknownHost) || errors.As(err, &slow) && slow.Timeout()
}

func (s *Subscription) connect(uri string) (*wire, protocommon.HeaderRaw, error) {
	address, err := s.requestTopic(uri)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: cannot reach the publisher at %s: %w", s.name, uri, err)
	}
	ask := &prototcp.HeaderSubscriber{
		Callerid: s.node.Name, Topic: s.name, Type: s.message.Name, Md5sum: s.md5,
		MessageDefinition: roswire.Definition(s.message), TcpNodelay: 1,
	}
	w, header, err := dial(s.node.alive, address, ask)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: cannot reach the publisher at %s: %w", s.name, address, err)
	}
	refused, isRefused := header["error"]
	if !isRefused && (header["md5sum"] == s.md5 || header["md5sum"] == "*") {
		return w, header, nil
	}
	w.close()
	if isRefused { // ask for any type, to learn who sends what
		ask.Type, ask.Md5sum = "*", "*"
		if w, header, err = dial(s.node.alive, address, ask); err == nil {
			w.close()
		}
	}
	if sum := header["md5sum"]; sum == "" || sum == s.md5 {
		return nil, nil, fmt.Errorf("%s: the publisher at %s says: %.300s", s.name, uri, refused)
	}
	return nil, nil, refusal{mismatch(s.topic, fmt.Sprintf("the publisher %.200s sends", header["callerid"]), header)}
}

func (s *Subscription) requestTopic(uri string) (address string, err error) {
	parsed, err := url.Parse(uri)
	if err != nil {
		return "", err
	}
	protocol, err := exchange(s.node.alive, func(client *http.Client) ([]any, error) {
		return apislave.NewClient(parsed.Host, s.node.Name, client).RequestTopic(s.name, [][]any{{"TCPROS"}})
	})
	if err != nil {
		return "", err
	}
	if len(protocol) == 3 {
		host, isText := protocol[1].(string)
		if port, isNumber := protocol[2].(int); isText && isNumber {
			return net.JoinHostPort(host, strconv.Itoa(port)), nil
		}
	}
	return "", refusal{errors.New("it does not offer TCPROS")}
}

func (s *Subscription) read(in *inlet, w *wire, header protocommon.HeaderRaw) {
	defer w.close()
	from := Peer{Name: header["callerid"], Connection: s.node.nextConnection(), uri: in.uri}
	latching := header["latching"] == "1"
	s.change(func() { in.Peer, in.connected = from, true })
	replayed := false
	if latching {
		_ = w.SetReadDeadline(time.Now().Add(latchTimeout))
		_, err := w.in.Peek(1)
		_ = w.SetReadDeadline(time.Time{})
		replayed = err == nil
	}
	for ; ; replayed = false {
		if !replayed {
			s.change(func() { in.met = true })
		}
		data, err := w.readFrame()
		if err != nil && !errors.As(err, new(tooLargeError)) {
			return
		}
		s.hearing.Lock()
		if latching {
			var kept []byte // none for a message that is too large
			if err == nil {
				kept = append([]byte{}, data...)
			}
			s.change(func() { in.data = kept })
		}
		for _, l := range s.listeners {
			s.tell(l, Delivery{From: from, Latched: replayed, Err: err}, data)
		}
		s.hearing.Unlock()
	}
}

func (s *Subscription) tell(l listener, delivery Delivery, data []byte) {
	if delivery.Err == nil {
		delivery.Body, delivery.Err = roswire.Decode(s.message, data, l.selected)
		delivery.Size = footprint(delivery.Body)
	}
	l.hear(delivery)
}

// footprint can be far above a message's size on the wire, for a list of bytes, or far below it.
func footprint(v term.Value) int {
	const valueBytes = 16
	text, _ := v.Text()
	size := valueBytes + len(text)
	for _, item := range v.Items() {
		size += footprint(item)
	}
	for _, field := range v.Fields() {
		size += valueBytes + footprint(field.Value)
	}
	return size
}

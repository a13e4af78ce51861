package simulation_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/term"
)

// network is a broker, and the way to it.
type network struct {
	*world
	dice
	name     string
	ordered  bool // across topics
	retained map[string]term.Value

	downUntil time.Duration
	current   *connection // nil while there is none
}

// lane keeps the order of what passes through it, however late each is.
type lane struct{ last time.Duration }

func (n *network) through(l *lane, event func()) {
	delay := n.between(ms/5, 15*ms)
	if n.mishap(n.dice, 0.3, "message late") {
		delay = n.between(50*ms, 1200*ms)
	}
	l.last = max(n.now()+delay, l.last+n.between(time.Microsecond, ms/5))
	n.after(l.last-n.now(), event)
}

type transport struct {
	*network
	user *node
}

func (t transport) Connect(ctx context.Context, setup bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	t.Lock()
	defer t.Unlock()
	if !t.user.dead {
		timer := time.NewTimer(t.between(ms, 40*ms))
		t.unlocked(func() {
			select {
			case <-timer.C:
			case <-ctx.Done():
			}
		})
	}
	if t.user.dead || ctx.Err() != nil || t.now() < t.downUntil {
		return nil, errors.New("no answer")
	}
	if t.judge.audit(); t.current != nil {
		t.fail("the node has two connections to %s", t.name)
	}
	t.log("%s is up", t.name)
	c := &connection{network: t.network, user: t.user, receiver: receiver, lanes: map[string]*lane{}}
	t.current = c
	c.subscribe(setup)
	return c, nil
}

func (n *network) retain(topic string, body term.Value) {
	n.retained[topic] = body
	n.publish(topic, body)
}

func (n *network) publish(topic string, body term.Value) {
	c := n.current
	if c == nil || !c.takes(topic) || n.mishap(n.dice, 0.5, "message lost") {
		return
	}
	c.receive(bridge.Message{Topic: bridge.Topic{Name: topic}, Body: body})
	if n.mishap(n.dice, 0.5, "message repeated") {
		c.receive(bridge.Message{Topic: bridge.Topic{Name: topic}, Body: body})
	}
}

// disrupt drops the link. The node may hear of that at once, or after what it has sent meanwhile went nowhere.
func (n *network) disrupt() {
	c := n.current
	if c == nil || c.severed {
		return
	}
	n.note("link drop")
	c.severed = true
	notice := n.between(time.Microsecond, ms)
	if n.chance(0.4) {
		notice = n.between(ms, 900*ms)
	}
	if n.chance(0.4) {
		n.downUntil = n.now() + n.between(0, 2500*ms)
	} else if n.chance(0.1) {
		n.downUntil = n.now() + n.between(0, 15*time.Second) // cleanup may run out of time
	}
	n.after(notice, func() {
		if n.current != c {
			return
		}
		c.inbound = append(c.inbound[:n.IntN(len(c.inbound)+1)], func() {
			n.log("%s is down", n.name)
			n.forget()
			c.receiver.Lost(errors.New("connection reset"))
		})
		c.deliver(len(c.inbound))
	})
}

// forget ends the connection, and with it all that was on its way.
func (n *network) forget() {
	n.current = nil
	n.judge.linkEnded(n)
}

type connection struct {
	*network
	user     *node
	receiver bridge.Receiver
	topics   []bridge.Topic
	synced   bool
	severed  bool // nothing gets through any more

	lanes    map[string]*lane
	outbound []*parcel // not yet written
	downlink lane
	inbound  []func()
}

type parcel struct {
	ctx context.Context
	bridge.Message
	done func(error)
	gone bool // it was written at once, and cannot be taken back
}

func (c *connection) takes(topic string) bool {
	return slices.ContainsFunc(c.topics, func(t bridge.Topic) bool { return t.Name == topic })
}

func (c *connection) subscribe(setup bridge.Setup) {
	fresh := slices.DeleteFunc(slices.Sorted(maps.Keys(c.retained)), c.takes)
	c.topics, c.synced = setup.Subscriptions, false
	for _, topic := range fresh {
		if c.takes(topic) {
			c.receive(bridge.Message{Topic: bridge.Topic{Name: topic}, Body: c.retained[topic], Retained: true})
		}
	}
	c.tell(func() {
		c.synced, c.user.heard.synced[c.index()] = true, true
		c.receiver.Synced()
	})
}

func (n *network) index() int { return slices.Index([]*network{n.mqtt, n.ros}, n) }

func (c *connection) Resubscribe(setup bridge.Setup) {
	c.Lock()
	defer c.Unlock()
	if c.current == c {
		c.note("resubscription")
		c.subscribe(setup)
	}
}

func (c *connection) receive(m bridge.Message) {
	c.tell(func() {
		if c.takes(m.Topic.Name) {
			c.log("%s gives %s %s", c.name, m.Topic.Name, m.Body)
			c.judge.received(c.user, m)
			c.receiver.Receive(m)
		}
	})
}

// tell queues news for the node. Now and then all that is queued comes at once.
func (c *connection) tell(news func()) {
	if c.severed {
		return
	}
	c.inbound = append(c.inbound, news)
	c.through(&c.downlink, func() {
		switch {
		case c.current != c || len(c.inbound) == 0:
		case c.chance(0.3):
			c.deliver(len(c.inbound))
		default:
			c.deliver(1)
		}
	})
}

func (c *connection) deliver(count int) {
	batch := c.inbound[:count:count]
	if c.inbound = c.inbound[count:]; count == 1 {
		batch[0]()
		return
	}
	// The node stands still meanwhile, or it would race the batch, and the seed would not repeat.
	c.note("burst")
	c.unlocked(func() {
		_ = c.user.Between(context.Background(), func(*bdi.Core) {
			c.Lock()
			defer c.Unlock()
			for _, news := range batch {
				news()
			}
		})
	})
}

func (c *connection) Send(ctx context.Context, m bridge.Message, done func(error)) {
	c.Lock()
	defer c.Unlock()
	if c.current != c {
		return
	}
	c.log("%s is given %s %s", c.name, m.Topic.Name, m.Body)
	c.judge.given(c.user, c.network, m)
	p, key := &parcel{ctx, m, done, c.chance(0.25)}, m.Topic.Name
	if c.ordered {
		key = ""
	}
	if c.lanes[key] == nil {
		c.lanes[key] = &lane{}
	}
	c.outbound = append(c.outbound, p)
	c.through(c.lanes[key], func() {
		if c.current == c {
			c.outbound = slices.DeleteFunc(c.outbound, func(other *parcel) bool { return other == p })
			c.write(p)
		}
	})
}

func (c *connection) write(p *parcel) {
	err := bridge.ErrWithdrawn
	if p.ctx.Err() != nil && !p.gone {
		c.note("message withdrawn")
	} else if err = nil; !c.severed {
		c.log("%s carries %s %s", c.name, p.Topic.Name, p.Body)
		c.judge.arrived(c.user, p.Message, !p.gone)
		c.robot.take(c.network, p.Message)
	}
	c.tell(func() {
		c.judge.reported(p.Message)
		p.done(err)
	})
}

func (c *connection) Close(context.Context) error {
	c.Lock()
	defer c.Unlock()
	if c.current == c {
		c.log("%s is closed", c.name)
		c.judge.closed(c)
		for _, p := range c.outbound {
			c.write(p)
		}
		c.forget()
	}
	return nil
}

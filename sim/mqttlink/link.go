// Package mqttlink puts a simulated robot on an MQTT broker: commands come in
// on one topic, and its state is retained on another. It shares no code with
// the node's bridge, so each tests the other. It is not part of the Go API.
package mqttlink

import (
	"context"
	"crypto/rand"
	"errors"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/config"
)

const (
	atLeastOnce  = 1
	refusedQoS   = 0x80
	retryPause   = 200 * time.Millisecond
	patience     = 5 * time.Second
	partingWords = time.Second
)

// Options say where a robot is to be found, and who hears from its link.
type Options struct {
	Settings                 config.MQTTSettings
	CommandTopic, StateTopic string

	// Command takes each command, one at a time, and must return once ctx has ended.
	Command func(ctx context.Context, payload []byte)

	// Note takes news of the link, one line at a time.
	Note func(text string)
}

// Link is a robot's connection, made again whenever it is lost.
type Link struct {
	options Options
	paho    *paho.ClientOptions
	stop    context.CancelFunc
	stopped chan struct{}

	mu     sync.Mutex
	client paho.Client // nil while the link is down
	state  []byte
}

// Open starts to connect, and returns at once. An error is a fault in the settings.
func Open(options Options) (*Link, error) {
	settings, err := clientOptions(&options.Settings)
	if err != nil {
		return nil, err
	}
	// paho's own reconnection would deliver old messages late. One name for all
	// connections makes the broker publish an old one's will before it takes the next.
	settings.SetAutoReconnect(false).SetCleanSession(true).SetClientID("bdinodesim" + rand.Text()[:12])
	settings.SetBinaryWill(options.StateTopic, nil, atLeastOnce, true)
	settings.SetProtocolVersion(4).SetKeepAlive(patience).SetConnectTimeout(patience).SetWriteTimeout(patience)

	ctx, stop := context.WithCancel(context.Background())
	l := &Link{options: options, paho: settings, stop: stop, stopped: make(chan struct{})}
	go l.keepUp(ctx)
	return l, nil
}

// Publish retains a new state. While the link is down, only the latest is kept.
func (l *Link) Publish(state []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.state = state
	l.send()
}

// Flush returns when the broker has the latest state, or ctx ends.
func (l *Link) Flush(ctx context.Context) {
	for {
		l.mu.Lock()
		token := l.send()
		l.mu.Unlock()
		if (token != nil && await(ctx, token) == nil) || !pause(ctx) {
			return
		}
	}
}

// Close clears the retained state, as a robot that has gone has none, and waits for the link to end.
func (l *Link) Close() {
	l.stop()
	<-l.stopped
}

// send needs the lock.
func (l *Link) send() paho.Token {
	if l.client == nil || l.state == nil {
		return nil
	}
	return l.client.Publish(l.options.StateTopic, atLeastOnce, true, l.state)
}

func (l *Link) setClient(client paho.Client) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.client = client
	l.send()
}

func (l *Link) keepUp(ctx context.Context) {
	defer close(l.stopped)
	broker := l.paho.Servers[0].Scheme + "://" + l.paho.Servers[0].Host // without any password
	waiting := false
	for {
		err := l.connectOnce(ctx, func() {
			waiting = false
			l.options.Note("connected to " + broker)
		})
		if ctx.Err() == nil && !waiting {
			waiting = true
			l.options.Note("waiting for " + broker + ": " + err.Error())
		}
		if !pause(ctx) {
			return
		}
	}
}

// connectOnce serves one connection, and returns why it ended.
func (l *Link) connectOnce(ctx context.Context, connected func()) error {
	lost := make(chan error, 1)
	settings := *l.paho
	client := paho.NewClient(settings.SetConnectionLostHandler(func(_ paho.Client, err error) { lost <- err }))
	defer client.Disconnect(uint(partingWords.Milliseconds()))
	if err := await(ctx, client.Connect()); err != nil {
		return err
	}
	if err := l.subscribe(ctx, client); err != nil {
		return err
	}
	l.setClient(client)
	connected()
	select {
	case err := <-lost:
		l.setClient(nil)
		return err
	case <-ctx.Done():
		l.setClient(nil)
		client.Publish(l.options.StateTopic, atLeastOnce, true, "").WaitTimeout(partingWords)
		return ctx.Err()
	}
}

func (l *Link) subscribe(ctx context.Context, client paho.Client) error {
	token := client.Subscribe(l.options.CommandTopic, atLeastOnce, func(_ paho.Client, message paho.Message) {
		if !message.Retained() { // a retained command is from the past
			l.options.Command(ctx, message.Payload())
		}
	})
	if err := await(ctx, token); err != nil {
		return err
	}
	if granted, ok := token.(*paho.SubscribeToken); ok && granted.Result()[l.options.CommandTopic] == refusedQoS {
		return errors.New("the broker refuses the subscription to " + l.options.CommandTopic)
	}
	return nil
}

func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-time.After(2 * patience):
		return errors.New("the broker does not answer")
	case <-ctx.Done():
		return ctx.Err()
	}
}

// pause waits before another try, and reports whether there is to be one.
func pause(ctx context.Context) bool {
	select {
	case <-time.After(retryPause):
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}

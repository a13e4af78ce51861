// Package mqtt carries the `mqtt` section of a wiring over MQTT 3.1.1.
package mqtt

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"sync/atomic"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/wiring"
)

const (
	// patience is the keep-alive, and how long the broker may take to answer anything.
	patience = 5 * time.Second

	online  = "online"
	offline = "offline"
)

type transport struct {
	broker *broker
	status string // the topic, or ""

	// clientID is the same for each connection, so that a broker drops a dead one before it takes the next.
	clientID string

	fatalMarkers atomic.Int32 // connections in a row that were lost while their marker was out
	wrapSocket   func(*net.TCPConn) net.Conn
}

// New returns the transport for an `mqtt` section. It reads the files that the settings name, but does not connect.
func New(section *wiring.Section, settings config.MQTTSettings) (bridge.Transport, error) {
	broker, err := newBroker(settings)
	if err != nil {
		return nil, err
	}
	status, _ := section.Setting("status").Text()
	// Every broker must take an identifier of 23 letters and digits.
	return &transport{broker: broker, status: status, clientID: "bdinode" + rand.Text()[:16], wrapSocket: withQuickAcks}, nil
}

// Connect makes a new client each time, as one of paho's that reconnects sends old messages again.
func (t *transport) Connect(ctx context.Context, setup bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	c := newConnection(t, setup, receiver)
	if err := c.open(ctx); err != nil {
		c.abort()
		c.running.Wait()
		return nil, fmt.Errorf("%s: %w", t.broker, c.explain(err))
	}
	return c, nil
}

func (c *connection) open(ctx context.Context) error {
	stream, err := c.dial(ctx)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = c.socket.Close() })()
	c.client = paho.NewClient(c.clientOptions(stream))
	connecting := c.client.Connect()
	<-connecting.Done() // it ends with the socket, or at its own timeout
	if err := connecting.Error(); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	c.admitted = true
	first := c.interest.Load()
	if err := c.subscribe(first); err != nil {
		return err
	}
	c.announce(online)
	c.running.Go(c.write)
	c.running.Go(func() { c.synchronize(first) })
	return nil
}

func (c *connection) dial(ctx context.Context) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	plain, err := new(net.Dialer).DialContext(ctx, "tcp", c.broker.url.Host)
	if err != nil {
		return nil, err
	}
	c.socket, _ = plain.(*net.TCPConn)
	// Otherwise the kernel would go on sending a closed socket's commands, and they could arrive minutes late.
	if err := c.socket.SetLinger(0); err != nil {
		return nil, err
	}
	socket := c.wrapSocket(c.socket)
	return c.broker.speak(ctx, buffered{socket, bufio.NewReader(socket)}, &c.askedForCertificate)
}

// buffered spares system calls, as paho reads a packet's header byte by byte.
type buffered struct {
	net.Conn
	reader *bufio.Reader
}

func (b buffered) Read(into []byte) (int, error) { return b.reader.Read(into) }

func (c *connection) clientOptions(stream net.Conn) *paho.ClientOptions {
	options := paho.NewClientOptions().
		AddBroker(c.broker.String()).
		SetCustomOpenConnectionFn(func(*url.URL, paho.ClientOptions) (net.Conn, error) { return stream, nil }).
		SetClientID(c.clientID).SetUsername(c.broker.user).SetPassword(c.broker.password).
		SetProtocolVersion(4).SetCleanSession(true).SetAutoReconnect(false).SetConnectRetry(false).
		SetKeepAlive(patience).SetPingTimeout(patience).SetConnectTimeout(patience).SetWriteTimeout(patience).
		SetOrderMatters(true).
		SetLogger(slog.New(slog.DiscardHandler)). // its own would format a line for each packet, only to throw it away
		SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) { c.receive(m) }).
		SetConnectionLostHandler(func(_ paho.Client, cause error) { c.lose(explainLoss(cause)) })
	options.MaxIncomingPacketSize = maxPacketBytes
	if c.status != "" {
		options.SetWill(c.status, offline, 1, true)
	}
	return options
}

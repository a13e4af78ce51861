package mqtt

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/wiring"
)

// selfSigned returns the files of a certificate that is its own authority.
func selfSigned(t *testing.T, name string) (certificate, key string) {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	public, err := x509.CreateCertificate(rand.Reader, template, template, &private.PublicKey, private)
	if err != nil {
		t.Fatal(err)
	}
	secret, _ := x509.MarshalPKCS8PrivateKey(private)
	return write(t, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: public}))),
		write(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret})))
}

func TestWaysToConnect(t *testing.T) {
	serverCert, serverKey := selfSigned(t, "broker")
	cert, key := selfSigned(t, "robot")
	otherCert, otherKey := selfSigned(t, "stranger")
	passwords := write(t, "passwords", "")
	if out, err := exec.Command(peertest.Program(t, "mosquitto_passwd"), "-b", passwords, "robot", "s3cret/@ ").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	secure := fmt.Sprintf("certfile %s\nkeyfile %s\ncafile %s", serverCert, serverKey, cert)
	ssl, ws, wss := peertest.FreePort(t), peertest.FreePort(t), peertest.FreePort(t)
	const webSockets = "protocol websockets\nsocket_domain ipv4"
	broker := peertest.StartMosquitto(t, "allow_anonymous false", "password_file "+passwords,
		fmt.Sprintf("listener %d 127.0.0.1", ssl), secure, "require_certificate true",
		fmt.Sprintf("listener %d 127.0.0.1", ws), webSockets,
		fmt.Sprintf("listener %d 127.0.0.1", wss), webSockets, secure)
	password := write(t, "password", "\ufeffs3cret/@ \r\n")
	at := func(scheme string, port int) string {
		return fmt.Sprintf("%s://robot:s3cret%%2F%%40%%20@127.0.0.1:%d/mqtt?token=s3cret", scheme, port)
	}
	for name, settings := range map[string]config.MQTTSettings{
		"file": {Broker: broker.URL(), User: "robot", PasswordFile: password},
		"url":  {Broker: at("tcp", broker.Port())},
		"ssl":  {Broker: at("ssl", ssl), CAFile: serverCert, CertFile: cert, KeyFile: key},
		"ws":   {Broker: at("ws", ws)},
		"wss":  {Broker: at("wss", wss), CAFile: serverCert},
	} {
		t.Run(name, func(t *testing.T) {
			c, heard := connect(t, newTransport(t, settings), name)
			heard.expect(t, "synced")
			long := strings.Repeat("x", 10_000)
			send(t.Context(), c, textAt(name, long, 1))
			heard.expect(t, name+" "+long)
		})
	}
	for name, settings := range map[string]config.MQTTSettings{
		"wrong password":    {Broker: "tcp://robot:s3cret@" + broker.Address()},
		"wrong authority":   {Broker: at("ssl", ssl), CAFile: otherCert, CertFile: cert, KeyFile: key},
		"wrong certificate": {Broker: at("ssl", ssl), CAFile: serverCert, CertFile: otherCert, KeyFile: otherKey},
		"no web socket":     {Broker: at("ws", broker.Port())},
	} {
		_, err := newTransport(t, settings).Connect(t.Context(), bridge.Setup{}, make(recorder, 10))
		if err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBadSettingsKeepTheirSecrets(t *testing.T) {
	junk := write(t, "junk", "s3cret")
	for want, settings := range map[string]config.MQTTSettings{
		"is not a URL":     {Broker: "tcp://me:s3cret%@127.0.0.1"},
		"write / ?":        {Broker: "tcp://me:1/s3cret@127.0.0.1"},
		"must start with":  {Broker: "http://me:s3cret@127.0.0.1"},
		"needs mqtt-user":  {PasswordFile: junk},
		"is not encrypted": {Broker: "tcp://me:s3cret@127.0.0.1", CAFile: junk},
		"holds no PEM":     {Broker: "ssl://127.0.0.1", CAFile: junk},
		"needs mqtt-cert":  {Broker: "ssl://127.0.0.1", KeyFile: junk},
		"mqtt-cert and":    {Broker: "ssl://127.0.0.1", CertFile: junk},
		"password-file":    {User: "me", PasswordFile: junk + ".none"},
	} {
		if _, err := New(&wiring.Section{}, settings); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

package faults_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
)

func write(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

type identity struct {
	certificate       *x509.Certificate
	key               *ecdsa.PrivateKey
	certFile, keyFile string
}

// issue makes a certificate for 127.0.0.1, or with no issuer an authority.
func issue(t *testing.T, name string, issuer *identity, life time.Duration) *identity {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	id := &identity{key: key, certificate: &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-48 * time.Hour), NotAfter: time.Now().Add(life),
		IsCA: issuer == nil, BasicConstraintsValid: true,
	}}
	if issuer == nil {
		issuer = id
	}
	public, err := x509.CreateCertificate(rand.Reader, id.certificate, issuer.certificate, &key.PublicKey, issuer.key)
	if err != nil {
		t.Fatal(err)
	}
	secret, _ := x509.MarshalPKCS8PrivateKey(key)
	id.certFile = write(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: public}))
	id.keyFile = write(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}))
	return id
}

func secure(t *testing.T, binary string) {
	const password = "s3cret"
	ours, theirs := issue(t, "plant", nil, time.Hour), issue(t, "elsewhere", nil, time.Hour)
	server, robot := issue(t, "broker", ours, time.Hour), issue(t, "robot", ours, time.Hour)
	stranger, expired := issue(t, "stranger", theirs, time.Hour), issue(t, "expired", ours, -24*time.Hour)
	users := write(t, nil)
	if out, err := exec.Command(peertest.Program(t, "mosquitto_passwd"), "-b", users, "robot", password).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	port := peertest.FreePort(t)
	broker := peertest.StartMosquitto(t, "allow_anonymous false", "password_file "+users, fmt.Sprintf("listener %d 127.0.0.1", port),
		"cafile "+ours.certFile, "certfile "+server.certFile, "keyfile "+server.keyFile, "require_certificate true")
	c := newCart(t, "tcp://robot:"+password+"@"+broker.Address())
	c.Retain("visitor", "v0")

	type settings = map[string]string
	runWith := func(t *testing.T, changes settings) *peertest.Process {
		all := settings{
			"broker": fmt.Sprint("ssl://127.0.0.1:", port), "ca": ours.certFile, "cert": robot.certFile, "key": robot.keyFile,
			"user": "robot", "password-file": write(t, []byte(password+"\n")),
		}
		maps.Copy(all, changes)
		var flags []string
		for name, value := range all {
			flags = append(flags, "--mqtt-"+name+"="+value)
		}
		return run(t, binary, flags...)
	}
	for _, wrong := range []struct {
		name, want string
		changes    settings
	}{
		{"another authority's client", `hung up on seeing mqtt-cert ("CN=stranger", issued by "CN=elsewhere"`, settings{"cert": stranger.certFile, "key": stranger.keyFile}},
		{"an expired client", "valid until " + expired.certificate.NotAfter.UTC().Format(time.DateOnly), settings{"cert": expired.certFile, "key": expired.keyFile}},
		{"no client certificate", "the broker asks for a client certificate; set mqtt-cert", settings{"cert": "", "key": ""}},
		{"another certificate's key", "mqtt-cert and mqtt-key: tls: private key does not match", settings{"key": stranger.keyFile}},
		{"another authority's broker", "the broker's certificate is not trusted; check mqtt-ca", settings{"ca": theirs.certFile}},
		{"a wrong password", "the broker refuses the login", settings{"password-file": write(t, []byte(password+"-old"))}},
	} {
		t.Run(wrong.name, func(t *testing.T) {
			node := runWith(t, wrong.changes)
			if node.Says(wrong.want); strings.Contains(node.Log(), password) || strings.Contains(node.Log(), "the link is up") {
				t.Error("the node got in, or logged its password")
			}
		})
	}
	node := runWith(t, nil)
	c.gets("beep v0") // and none of the others sent it
	node.Stop()
}

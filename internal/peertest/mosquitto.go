// Package peertest starts the real programs that tests talk to, on loopback.
package peertest

import (
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// Patience is how long a test waits for something that must happen.
const Patience = 30 * time.Second

// Mosquitto is a real broker that belongs to one test, and is stopped when that ends.
type Mosquitto struct {
	t       testing.TB
	dir     string
	port    int
	process *os.Process
	exited  chan struct{}
}

// StartMosquitto starts a broker on a free port, and returns when it listens.
// Each of config is a line of mosquitto.conf that follows the listener's own.
func StartMosquitto(t testing.TB, config ...string) *Mosquitto {
	t.Helper()
	m := NewMosquitto(t, config...)
	m.Start()
	return m
}

// NewMosquitto picks a port for a broker that starts later.
func NewMosquitto(t testing.TB, config ...string) *Mosquitto {
	t.Helper()
	m := &Mosquitto{t: t, dir: t.TempDir(), port: FreePort(t)}
	self, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	// Under root, Mosquitto would become another user, who cannot read the test's files.
	lines := []string{"user " + self.Username, fmt.Sprintf("listener %d 127.0.0.1", m.port)}
	if !strings.Contains(strings.Join(config, "\n"), "allow_anonymous") {
		lines = append(lines, "allow_anonymous true")
	}
	text := strings.Join(append(lines, config...), "\n") + "\n"
	if err := os.WriteFile(filepath.Join(m.dir, "mosquitto.conf"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Kill)
	return m
}

// Address returns the broker's host:port.
func (m *Mosquitto) Address() string { return "127.0.0.1:" + strconv.Itoa(m.port) }

// URL returns the broker's tcp:// URL.
func (m *Mosquitto) URL() string { return "tcp://" + m.Address() }

// Port returns the broker's port.
func (m *Mosquitto) Port() int { return m.port }

// Pid returns the ID of a broker that runs.
func (m *Mosquitto) Pid() int { return m.process.Pid }

// Log returns what the broker has logged since it last started.
func (m *Mosquitto) Log() string {
	text, _ := os.ReadFile(filepath.Join(m.dir, "log"))
	return string(text)
}

// Start starts the broker, or starts it again on the same port, and returns when it listens.
func (m *Mosquitto) Start() {
	m.t.Helper()
	log, err := os.Create(filepath.Join(m.dir, "log"))
	if err != nil {
		m.t.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	command := exec.Command(Program(m.t, "mosquitto"), "-c", filepath.Join(m.dir, "mosquitto.conf"))
	command.Stdout, command.Stderr = log, log
	if err := command.Start(); err != nil {
		m.t.Fatal(err)
	}
	exited := make(chan struct{})
	m.process, m.exited = command.Process, exited
	go func() {
		_ = command.Wait()
		close(exited)
	}()
	Eventually(m.t, "Mosquitto to listen", func() bool {
		select {
		case <-exited:
			m.t.Fatalf("Mosquitto exited:\n%s", m.Log())
		default:
		}
		return strings.Contains(m.Log(), " running")
	})
}

// Stop shuts the broker down in good order, and returns when it has gone.
func (m *Mosquitto) Stop() { m.end(syscall.SIGTERM) }

// Kill ends the broker as a power cut would, and returns when it has gone.
func (m *Mosquitto) Kill() { m.end(syscall.SIGKILL) }

// Restart kills the broker and starts it again. Retained messages are lost.
func (m *Mosquitto) Restart() {
	m.t.Helper()
	m.Kill()
	m.Start()
}

func (m *Mosquitto) end(signal os.Signal) {
	if m.process != nil {
		_ = m.process.Signal(signal) // it may have gone already
		<-m.exited
		m.process = nil
	}
}

// Program returns the path of an installed peer, or fails the test.
func Program(t testing.TB, name string) string {
	t.Helper()
	for _, dir := range []string{"", "/usr/sbin", "/usr/local/sbin", "/opt/homebrew/sbin"} {
		if path, err := exec.LookPath(filepath.Join(dir, name)); err == nil {
			return path
		}
	}
	t.Fatalf("%s is not installed; run `make test`, which installs it", name)
	return ""
}

// Eventually waits until the condition holds, and fails the test if it does not within Patience.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

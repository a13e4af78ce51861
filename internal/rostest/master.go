package rostest

import (
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

// python is Debian's own, for which its ROS packages are installed.
const python = "/usr/bin/python3"

// Master is a rosmaster, and the environment of the nodes that use it.
type Master struct {
	t       testing.TB
	port    string
	home    string
	process *Process
}

// NewMaster picks a port for a master that starts later, or that roslaunch starts.
func NewMaster(t testing.TB) *Master {
	t.Helper()
	return &Master{t: t, port: strconv.Itoa(peertest.FreePort(t)), home: t.TempDir()}
}

// StartMaster starts a master on a free port, which ends with the test.
func StartMaster(t testing.TB) *Master {
	t.Helper()
	m := NewMaster(t)
	m.Start()
	return m
}

// Start starts the master, or starts a new one on the same port, and returns when it listens.
func (m *Master) Start() {
	m.t.Helper()
	m.process = m.Tool(m.t, "rosmaster", "--core", "-p", m.port)
	m.Await()
}

// Await returns when some master listens.
func (m *Master) Await() {
	m.t.Helper()
	peertest.Eventually(m.t, "the ROS master to listen", func() bool {
		if m.process != nil && m.process.Exited() {
			m.t.Fatal("rosmaster exited")
		}
		conn, err := new(net.Dialer).DialContext(m.t.Context(), "tcp", "127.0.0.1:"+m.port)
		return err == nil && conn.Close() == nil
	})
}

// Kill ends the master, and all that it knows.
func (m *Master) Kill() { m.process.Kill() }

// Freeze stops the master, with its port left open.
func (m *Master) Freeze() { m.process.Freeze() }

// Port returns the master's port.
func (m *Master) Port() string { return m.port }

// Env returns a whole environment in which a node uses this master, on loopback.
func (m *Master) Env(more ...string) []string {
	env := slices.DeleteFunc(os.Environ(), func(pair string) bool {
		return strings.HasPrefix(pair, "ROS") || strings.HasPrefix(pair, "BDINODE_") || strings.HasPrefix(pair, "PYTHON")
	})
	env = append(env, "ROS_MASTER_URI=http://127.0.0.1:"+m.port+"/", "ROS_IP=127.0.0.1", "ROS_HOME="+m.home, "PYTHONUNBUFFERED=1")
	return append(env, more...)
}

// Getenv looks a variable up in Env.
func (m *Master) Getenv(name string) string {
	for _, pair := range m.Env() {
		if value, found := strings.CutPrefix(pair, name+"="); found {
			return value
		}
	}
	return ""
}

// Command returns a command of one of ROS's tools, such as rosnode.
func (m *Master) Command(t testing.TB, tool string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(python, append([]string{peertest.Program(t, "/usr/bin/"+tool)}, args...)...)
	cmd.Env = m.Env()
	return cmd
}

// Tool starts one of ROS's tools.
func (m *Master) Tool(t testing.TB, tool string, args ...string) *Process {
	t.Helper()
	return Start(t, m.Command(t, tool, args...))
}

// Run runs one of ROS's tools to its end, and returns its output.
func (m *Master) Run(t testing.TB, tool string, args ...string) string {
	t.Helper()
	p := m.Tool(t, tool, args...)
	if status := p.Wait(); status != 0 {
		t.Fatalf("%s %v: status %d", tool, args, status)
	}
	return p.Output()
}

// Package rostest starts Debian's ROS 1 for tests, on loopback: a master, peers
// written on rospy and actionlib, and the command-line tools.
package rostest

import (
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
)

// Process is a program that belongs to one test. It is killed, with its
// process group, when that ends, and its output is shown if the test failed.
type Process struct {
	t      testing.TB
	cmd    *exec.Cmd
	exited chan struct{}

	mu     sync.Mutex
	output strings.Builder
}

// Start starts a command. Its output goes to the Process unless it is set.
func Start(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	p, err := start(cmd)
	if err != nil {
		t.Fatalf("%v; run `make test`, which installs ROS", err)
	}
	p.t = t
	t.Cleanup(func() {
		p.Kill()
		if t.Failed() {
			t.Logf("%.120s said:\n%s", strings.Join(cmd.Args, " "), p.Output())
		}
	})
	return p
}

func start(cmd *exec.Cmd) (*Process, error) {
	p := &Process{cmd: cmd, exited: make(chan struct{})}
	if cmd.Stdout == nil {
		cmd.Stdout = p
	}
	if cmd.Stderr == nil {
		cmd.Stderr = p
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.WaitDelay = time.Second
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = cmd.Wait()
		close(p.exited)
	}()
	return p, nil
}

func (p *Process) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.Write(text)
}

// Output returns what the program has written so far.
func (p *Process) Output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

// Says waits until the output has each of the texts.
func (p *Process) Says(texts ...string) {
	p.t.Helper()
	for _, text := range texts {
		peertest.Eventually(p.t, "the words "+text, func() bool {
			exited := p.Exited()
			said := strings.Contains(p.Output(), text)
			if exited && !said {
				p.t.Fatalf("%s exited without saying %q", p.cmd.Args[0], text)
			}
			return said
		})
	}
}

// Signal sends a signal to the program alone.
func (p *Process) Signal(signal os.Signal) { _ = p.cmd.Process.Signal(signal) }

// Exited reports whether the program has ended.
func (p *Process) Exited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// Wait returns the exit status.
func (p *Process) Wait() int {
	p.t.Helper()
	peertest.Eventually(p.t, p.cmd.Args[0]+" to exit", p.Exited)
	return p.cmd.ProcessState.ExitCode()
}

// Kill ends the program as a power cut would, and returns when it has gone.
func (p *Process) Kill() {
	if !p.Exited() {
		_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL)
	}
	<-p.exited
}

// Freeze stops the program, with its connections left open.
func (p *Process) Freeze() { p.Signal(syscall.SIGSTOP) }

package peertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// BuildBdinode builds the program as a user would, and returns its path.
func BuildBdinode(t testing.TB) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "bdinode")
	command := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "github.com/bdinode/bdinode/cmd/bdinode")
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("cannot build bdinode: %v\n%s", err, output)
	}
	return binary
}

// Process is a program that is killed at the latest when its test ends.
type Process struct {
	t       testing.TB
	command *exec.Cmd
	logPath string
	exited  chan struct{}
}

// StartProcess runs a program with env in place of the user's own OTEL_* and BDINODE_* variables.
func StartProcess(t testing.TB, env []string, program string, args ...string) *Process {
	t.Helper()
	p := &Process{t: t, command: exec.Command(program, args...), logPath: filepath.Join(t.TempDir(), "log"), exited: make(chan struct{})}
	log, err := os.Create(p.logPath)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "OTEL_") || strings.HasPrefix(v, "BDINODE_")
	})
	p.command.Env, p.command.Stdout, p.command.Stderr = slices.Concat(inherited, env), log, log
	if err := p.command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.command.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		_ = p.command.Process.Kill()
		<-p.exited
		if t.Failed() {
			t.Logf("%s\n%s", p.command, p.Log())
		}
	})
	return p
}

// Pid returns the ID of the process.
func (p *Process) Pid() int { return p.command.Process.Pid }

// Log returns all that the program has written.
func (p *Process) Log() string {
	text, _ := os.ReadFile(p.logPath)
	return string(text)
}

// Says waits until the log holds the text.
func (p *Process) Says(text string) {
	p.t.Helper()
	Eventually(p.t, "the log to say "+text, func() bool {
		p.t.Helper()
		exited, found := p.hasExited(), strings.Contains(p.Log(), text)
		if exited && !found {
			p.t.Fatalf("%s exited without saying %q", p.command.Path, text)
		}
		return found
	})
}

// Stop interrupts the program, and fails the test unless it then exits with status 0.
func (p *Process) Stop() {
	p.t.Helper()
	_ = p.command.Process.Signal(os.Interrupt) // it may have gone already
	Eventually(p.t, "the process to exit", p.hasExited)
	if !p.command.ProcessState.Success() {
		p.t.Fatalf("%s: %s", p.command.Path, p.command.ProcessState)
	}
}

func (p *Process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

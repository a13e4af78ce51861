// Package e2e_test runs the real binary, as separate processes, through a real Mosquitto.
package e2e_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "bdinode-e2e")
	if err != nil {
		panic(err)
	}
	binary = filepath.Join(dir, "bdinode")
	status := 1
	if output, err := build(); err != nil {
		fmt.Printf("cannot build bdinode: %v\n%s", err, output)
	} else {
		status = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

// build gives the binary the race detector if the tests have it.
func build() ([]byte, error) {
	args := []string{"build", "-buildvcs=false", "-o", binary}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		args = append(args, "-race")
	}
	return exec.Command("go", append(args, "../../cmd/bdinode")...).CombinedOutput()
}

// process is one run of the binary, killed at the latest when its test ends.
type process struct {
	t       *testing.T
	command *exec.Cmd
	logPath string
	exited  chan struct{}
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	return launch(t, exec.Command(binary, args...))
}

// launch logs the streams that the command leaves unset, and adds to its Env
// an environment without the user's own settings.
func launch(t *testing.T, command *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, command: command, logPath: filepath.Join(t.TempDir(), "log"), exited: make(chan struct{})}
	log, err := os.Create(p.logPath)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	command.Stderr = log
	if command.Stdout == nil {
		command.Stdout = log
	}
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "BDINODE_") })
	command.Env = slices.Concat(inherited, command.Env, []string{"GORACE=atexit_sleep_ms=0"})
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = command.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		_ = command.Process.Kill()
		<-p.exited
		if log := p.log(); strings.Contains(log, "DATA RACE") || strings.Contains(log, "goroutine ") {
			t.Error("the process crashed or raced")
		}
		if t.Failed() {
			t.Logf("bdinode %s\n%s", strings.Join(command.Args[1:], " "), p.log())
		}
	})
	return p
}

func (p *process) log() string {
	text, _ := os.ReadFile(p.logPath)
	return string(text)
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// says waits until the log has the texts, in this order.
func (p *process) says(texts ...string) {
	p.t.Helper()
	peertest.Eventually(p.t, fmt.Sprintf("the log to say %q", texts), func() bool {
		p.t.Helper()
		exited, rest, found := p.hasExited(), p.log(), true
		for i := 0; found && i < len(texts); i++ {
			_, rest, found = strings.Cut(rest, texts[i])
		}
		if !found && exited {
			p.t.Fatalf("the process exited without saying %q", texts)
		}
		return found
	})
}

func (p *process) neverSaid(text string) {
	p.t.Helper()
	if strings.Contains(p.log(), text) {
		p.t.Fatalf("the log says %q", text)
	}
}

func (p *process) signal(signal os.Signal) {
	p.t.Helper()
	if err := p.command.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
}

func (p *process) exitsWith(status int) {
	p.t.Helper()
	peertest.Eventually(p.t, "the process to exit", p.hasExited)
	if got := p.command.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("exit status %d, want %d", got, status)
	}
}

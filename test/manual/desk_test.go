package manual

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/otlptest"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/ros2test"
	"github.com/bdinode/bdinode/internal/rostest"
)

// Some commands play a robot in real time, on a machine that runs every page at once.
const patience = 4 * peertest.Patience

// desk is what the reader of one page has: a folder, a shell and the servers that the page assumes.
type desk struct {
	t        *testing.T
	dir      string
	env      []string
	history  string            // the commands that changed the shell
	ownPorts *strings.Replacer // from the usual addresses to this desk's
	server   *job              // the latest
}

func newDesk(t *testing.T, p page, binary string) *desk {
	d, bin := &desk{t: t, dir: t.TempDir()}, t.TempDir()
	for _, folder := range []string{"examples", "launch"} {
		must(t, os.CopyFS(filepath.Join(d.dir, folder), os.DirFS(filepath.Join(root, folder))))
	}
	for name, standIn := range standIns {
		write(t, d.dir, name, read(t, "test/manual/testdata/"+standIn))
	}
	write(t, d.dir, "package.xml", read(t, "package.xml"))
	for _, b := range p.blocks {
		if b.file() != "" {
			write(t, d.dir, b.file(), b.text)
		}
	}

	broker, rosbridge := peertest.StartMosquitto(t), ros2test.Start(t, ros2test.Options{})
	for _, client := range []string{"mosquitto_pub", "mosquitto_sub"} {
		write(t, bin, client, fmt.Sprintf("#!/bin/sh\nexec %s -h 127.0.0.1 -p %d \"$@\"\n", peertest.Program(t, client), broker.Port()))
	}
	d.ownPorts = strings.NewReplacer(
		"localhost:1883", broker.Address(),
		"localhost:9090", rosbridge.Address(),
		"http://localhost:4318", otlptest.Start(t, otlptest.Options{}).URL,
	)
	// roslaunch starts a master on the port that ROS_MASTER_URI has. Debian's ROS tools need Debian's Python.
	d.env = rostest.NewMaster(t).Env(
		"PATH="+strings.Join([]string{bin, filepath.Dir(binary), "/usr/bin", os.Getenv("PATH")}, ":"),
		"HOME="+t.TempDir(), "BINARY="+binary,
		"BDINODE_MQTT_BROKER="+broker.URL(), "BDINODE_ROSBRIDGE=ws://"+rosbridge.Address(),
	)
	d.env = slices.DeleteFunc(d.env, func(pair string) bool { return strings.HasPrefix(pair, "OTEL_") })
	return d
}

var listenPort = regexp.MustCompile(`(--listen |localhost|127\.0\.0\.1):8080`)

func (d *desk) carryOut(c command, w *way) {
	text := d.ownPorts.Replace(cmp.Or(w.instead, c.text))
	text = listenPort.ReplaceAllString(text, "${1}:"+strconv.Itoa(peertest.FreePort(d.t)))
	switch {
	case w.changesShell:
		d.history += text + "\n"
	case w.ready != "":
		server := d.start("exec env " + w.env + " " + text)
		d.server = server
		d.t.Cleanup(func() { server.interrupt(strings.HasPrefix(text, "bdinode ")) })
		ready := regexp.MustCompile(w.ready)
		server.await("to print "+w.ready, func() bool { return ready.MatchString(server.output()) })
		d.awaitLog(c.shown)
	case w.aside:
		j := d.start(text)
		d.t.Cleanup(func() { j.finish(c) })
	default:
		d.start(text).finish(c)
	}
}

func (d *desk) awaitLog(shown []string) {
	j := d.server
	if j == nil {
		d.t.Fatal("a log is shown, but no server runs")
	}
	j.await("to print:\n"+strings.Join(shown, "\n"), func() bool {
		output := j.output()
		rest, missing := after(output[j.seen:], shown)
		if missing == "" {
			j.seen = len(output) - len(rest)
		}
		return missing == ""
	})
}

// job is a command in a process group of its own, as in a terminal.
type job struct {
	t      *testing.T
	text   string
	shell  *exec.Cmd
	log    string
	seen   int // how much of the log has been matched
	exited chan struct{}
}

func (d *desk) start(text string) *job {
	j := &job{t: d.t, text: text, log: filepath.Join(d.t.TempDir(), "log"), exited: make(chan struct{})}
	log, err := os.Create(j.log)
	if err != nil {
		d.t.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	j.shell = exec.Command("bash", "-e", "-o", "pipefail", "-c", d.history+text)
	j.shell.Dir, j.shell.Env, j.shell.Stdout, j.shell.Stderr = d.dir, d.env, log, log
	j.shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := j.shell.Start(); err != nil {
		d.t.Fatal(err)
	}
	go func() {
		_ = j.shell.Wait()
		close(j.exited)
	}()
	d.t.Cleanup(func() {
		j.signal(syscall.SIGKILL)
		<-j.exited
	})
	return j
}

func (j *job) signal(signal syscall.Signal) {
	if !j.hasExited() {
		_ = syscall.Kill(-j.shell.Process.Pid, signal) // it may have gone just now
	}
}

func (j *job) hasExited() bool {
	select {
	case <-j.exited:
		return true
	default:
		return false
	}
}

func (j *job) output() string {
	text, _ := os.ReadFile(j.log)
	return string(text)
}

func (j *job) await(what string, holds func() bool) {
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		hopeless := j.hasExited() || time.Now().After(deadline)
		if holds() {
			return
		}
		if hopeless {
			j.t.Fatalf("%s\nwas %s\nbut printed:\n%s", j.text, what, j.output())
		}
	}
}

func (j *job) finish(c command) {
	j.await("to end", j.hasExited)
	want := 0
	if c.fails {
		want = 1
	}
	if status := j.shell.ProcessState.ExitCode(); status != want {
		j.t.Errorf("%s\nended with status %d:\n%s", j.text, status, j.output())
	} else if _, missing := after(j.output(), c.shown); missing != "" {
		j.t.Errorf("%s\ndid not print: %s\nbut:\n%s", j.text, missing, j.output())
	}
}

func (j *job) interrupt(mustSucceed bool) {
	j.signal(syscall.SIGINT)
	j.await("to stop", j.hasExited)
	if mustSucceed && !j.shell.ProcessState.Success() {
		j.t.Errorf("%s\nended with %s:\n%s", j.text, j.shell.ProcessState, j.output())
	}
}

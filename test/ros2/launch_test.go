//go:build linux

package ros2

import (
	"bufio"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"syscall"
	"testing"
)

// Like Python, a shell that starts with SIGINT ignored never hears one.
const standInForRosbridge = `trap "echo interrupted; exit" INT; echo $$; while :; do sleep 0.05; done`

func TestTheLaunchFileStopsRosbridgeWithAnInterruptThatItHears(t *testing.T) {
	text, err := os.ReadFile("../../launch/nav2.launch.py")
	if err != nil {
		t.Fatal(err)
	}
	script := regexp.MustCompile(`(?m)^OUTLAST = r'(.*)'$`).FindSubmatch(text)[1]
	shell := exec.Command("sh", "-c", string(script), "rosbridge", "sh", "-c", standInForRosbridge)
	output, err := shell.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := shell.Start(); err != nil {
		t.Fatal(err)
	}
	lines := make(chan string, 2)
	go func() {
		for reader := bufio.NewScanner(output); reader.Scan(); {
			lines <- reader.Text()
		}
	}()
	pid, err := strconv.Atoi(take(t, lines))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if t.Failed() {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
		_ = shell.Wait()
	})
	if group, _ := syscall.Getpgid(pid); group == syscall.Getpgrp() {
		t.Error("Ctrl-C would reach rosbridge")
	}
	if err := shell.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	if got := take(t, lines); got != "interrupted" {
		t.Errorf("it said %q", got)
	}
}

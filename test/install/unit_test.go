//go:build install

package install_test

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/rostest"
)

// unit is the installed unit for the robot r7, with its paths moved under the root.
type unit string

func readUnit(root string) unit {
	text := string(must(os.ReadFile(root + "/usr/lib/systemd/system/bdinode@.service")))
	return unit(strings.NewReplacer("/usr/bin/bdinode", root+"/usr/bin/bdinode", "/etc/", root+"/etc/", "%S", root+"/var/lib", "%i", "r7").Replace(text))
}

func (u unit) values(key string) (values []string) {
	for _, match := range regexp.MustCompile(`(?m)^`+key+`=(.*)$`).FindAllStringSubmatch(string(u), -1) {
		values = append(values, match[1])
	}
	return values
}

// command leaves a line's quotes and variables to a shell, which reads those of this unit as systemd does.
func (u unit) command(line string, env ...string) *exec.Cmd {
	cmd := exec.Command("sh", "-c", "exec "+line)
	cmd.Dir = u.values("WorkingDirectory")[0]
	cmd.Env = append([]string{strings.Trim(u.values("Environment")[0], `"`)}, env...)
	return cmd
}

// servesARobot has systemd verify the unit, and then runs the unit's commands itself: a test may not start a service.
func servesARobot(t *testing.T, root string) {
	u, binary := readUnit(root), root+"/usr/bin/bdinode"
	u.verify(t)
	usual := regexp.MustCompile(`--shutdown-timeout.*default "?(\w+)`).FindStringSubmatch(run(t, root, nil, binary, "run", "--help"))[1]
	if stop := u.values("TimeoutStopSec")[0] + "s"; must(time.ParseDuration(stop)) <= must(time.ParseDuration(usual)) {
		t.Errorf("systemd would kill the node after %s, and its cleanup may take %s", stop, usual)
	}

	initAgent(t, binary, "--mqtt", root+"/etc/bdinode")
	broker := peertest.StartMosquitto(t)
	heard := listen(t, broker)
	publish(t, broker, "docks/a", "free")
	publish(t, broker, "r7/battery", `{"percent": 30}`)
	start := u.command(u.values("ExecStart")[0], "BDINODE_MQTT_BROKER="+broker.URL())
	node := rostest.Start(t, start)
	heard.Says("r7/status online")
	node.Says("ready")

	agent := root + "/etc/bdinode/agent.yaml"
	if err := os.WriteFile(agent, []byte(strings.Replace(string(must(os.ReadFile(agent))), "low: 20", "low: 40", 1)), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, line := range u.values("ExecReload") {
		finish(t, rostest.Start(t, u.command(line, "MAINPID="+strconv.Itoa(start.Process.Pid))))
	}
	heard.Says(`r7/command {"dock":"a"`)

	node.Signal(syscall.SIGTERM)
	finish(t, node)
	heard.Says(`"op":"stop"`)
	if len(must(os.ReadDir(root+"/var/lib/"+u.values("StateDirectory")[0]))) == 0 {
		t.Error("the node kept nothing in its StateDirectory")
	}
}

func (u unit) verify(t *testing.T) {
	file := t.TempDir() + "/bdinode@r7.service"
	if err := os.WriteFile(file, []byte(u), 0o644); err != nil {
		t.Fatal(err)
	}
	// It only warns of a key or a value that it does not know.
	output, err := exec.Command(peertest.Program(t, "systemd-analyze"), "verify", "--man=no", file).CombinedOutput()
	if err != nil || strings.Contains(string(output), "bdinode") {
		t.Errorf("systemd-analyze verify: %v\n%s", err, output)
	}
}

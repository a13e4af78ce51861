//go:build install

package install_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/rostest"
)

var printedCommand = regexp.MustCompile(`(?m)^  ((?:bdinode|mosquitto_pub|rostopic) .*)$`)

// initAgent writes the starter agent, and returns the commands that `init` tells the user to type.
func initAgent(t *testing.T, binary, transport, folder string) (commands []string) {
	t.Helper()
	for _, match := range printedCommand.FindAllStringSubmatch(run(t, t.TempDir(), nil, binary, "init", transport, folder), -1) {
		commands = append(commands, match[1])
	}
	return commands
}

// typed is a line for a shell in the folder, which finds the installed program first.
func typed(binary, folder string, env []string, line string) *exec.Cmd {
	cmd := exec.Command("sh", "-c", `PATH=$0:$PATH; exec `+line, filepath.Dir(binary))
	cmd.Dir, cmd.Env = folder, env
	return cmd
}

func finish(t *testing.T, p *rostest.Process) {
	t.Helper()
	if status := p.Wait(); status != 0 {
		t.Fatalf("exit status %d:\n%s", status, p.Output())
	}
}

func runsTheDemo(t *testing.T, binary string) {
	t.Helper()
	expect(t, run(t, t.TempDir(), nil, binary, "demo"), "the tower stands;", "cancelled: 1, irrational: 0")
}

// runsAnMQTTAgent types what `init` prints.
func runsAnMQTTAgent(t *testing.T, binary string) {
	t.Helper()
	folder, broker := t.TempDir(), peertest.StartMosquitto(t)
	port := strconv.Itoa(broker.Port())
	heard := listen(t, broker)
	var node *rostest.Process
	for _, line := range initAgent(t, binary, "--mqtt", folder) {
		switch {
		case strings.HasPrefix(line, "bdinode run"):
			node = rostest.Start(t, typed(binary, folder, nil, line+" --mqtt-broker "+broker.URL()))
			node.Says("ready")
		case strings.HasPrefix(line, "mosquitto_pub"):
			finish(t, rostest.Start(t, typed(binary, folder, nil, line+" -h 127.0.0.1 -q 1 -p "+port)))
		default:
			finish(t, rostest.Start(t, typed(binary, folder, nil, line)))
		}
	}
	heard.Says(`"dock":"a"`, `"op":"stop"`, `"dock":"b"`)
	toB := regexp.MustCompile(`robot1/command (.*"dock":"b".*)}`).FindStringSubmatch(heard.Output())
	publish(t, broker, "robot1/result", toB[1]+`,"status":"arrived"}`)
	node.Says("docked at b")
	interrupt(t, node)
}

// listen returns a client that prints every message, once it hears them.
func listen(t *testing.T, broker *peertest.Mosquitto) *rostest.Process {
	t.Helper()
	publish(t, broker, "listening", "yes")
	heard := rostest.Start(t, exec.Command(peertest.Program(t, "mosquitto_sub"), "-h", "127.0.0.1", "-p", strconv.Itoa(broker.Port()), "-v", "-t", "#"))
	heard.Says("listening yes")
	return heard
}

func publish(t *testing.T, broker *peertest.Mosquitto, topic, payload string) {
	t.Helper()
	run(t, "", nil, peertest.Program(t, "mosquitto_pub"), "-h", "127.0.0.1", "-p", strconv.Itoa(broker.Port()), "-q", "1", "-r", "-t", topic, "-m", payload)
}

func interrupt(t *testing.T, p *rostest.Process) {
	t.Helper()
	p.Signal(os.Interrupt)
	finish(t, p)
}

// runsAROSAgent follows what `init` prints, with a peer that publishes what rostopic would.
func runsAROSAgent(t *testing.T, binary string) {
	t.Helper()
	folder, master := t.TempDir(), rostest.StartMaster(t)
	robot := master.Peer(t, "/")
	var node *rostest.Process
	var commands string
	for _, line := range initAgent(t, binary, "--ros", folder) {
		switch words := strings.Fields(line); words[1] {
		case "run":
			node = rostest.Start(t, typed(binary, folder, master.Env(), line))
			node.Says("ready")
		case "echo":
			commands = words[2]
			robot.Subscribe(commands, "std_msgs/String")
		case "pub":
			topic, kind, data := words[3], words[4], words[5]
			if kind == "std_msgs/String" {
				data = strconv.Quote(data)
			}
			robot.Advertise(topic, kind)
			robot.Publish(topic, `{"data": `+data+`}`)
			if strings.HasSuffix(topic, "battery") {
				robot.Until(commands, "go a")
			}
		}
	}
	robot.Until(commands, "stop")
	robot.Until(commands, "go b")
	robot.Advertise("/robot1/arrived", "std_msgs/String") // a latched message would be no result
	robot.Publish("/robot1/arrived", `{"data": "b"}`)
	node.Says("docked at b")
	interrupt(t, node)
}

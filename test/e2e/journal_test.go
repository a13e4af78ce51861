package e2e_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
)

// finish runs a command that must end with a status, and say the texts in order.
func finish(t *testing.T, status int, args []string, texts ...string) *process {
	t.Helper()
	p := start(t, args...)
	p.exitsWith(status)
	p.says(texts...)
	return p
}

func TestAJournalSaysWhyTheGripperStopped(t *testing.T) {
	t.Parallel()
	const agent, wiring = "../../examples/blocks/agent.yaml", "../../examples/blocks/mqtt.yaml"
	broker, journal := peertest.StartMosquitto(t), filepath.Join(t.TempDir(), "journal")
	node := start(t, "run", agent, wiring, "--mqtt-broker", broker.URL(), "--journal", journal, "--set", "prefix=cell")
	node.says("waiting for a message on cell/state")
	start(t, "sim", "blocks", "--mqtt-broker", broker.URL(), "--prefix", "cell", "--action-time", "10ms", "--exit-when-built").exitsWith(0)
	node.says("achieved tower")
	node.signal(os.Interrupt)
	node.exitsWith(0)

	finish(t, 0, []string{"replay", journal}, "run 1", "every command is the same").neverSaid("cut off")
	finish(t, 0, []string{"replay", journal, "--against", agent, wiring}, "every command is the same")
	finish(t, 0, []string{"replay", "--against", agent, journal}, "every command is the same")
	finish(t, 1, []string{"replay", journal, "--policy", "none"}, "first differs", "recorded: cancel down", "dropped put_down", "changed:  no commands")

	logged := regexp.MustCompile(`(\S+) cancel down\n`).FindStringSubmatch(node.log())[1]
	for _, at := range []string{logged, time.Now().Format(time.RFC3339)} {
		finish(t, 0, []string{"why", journal, "cancel down", "--at", at},
			"cancel down at "+logged, "no longer holds ("+agent+":", "block(b4, ", "a percept, heard")
	}

	test := filepath.Join(t.TempDir(), "incident.yaml")
	entry := finish(t, 0, []string{"replay", journal, "--as-test"}, "expect: cancel down").log()
	if err := os.WriteFile(test, []byte("tests:\n"+entry), 0o600); err != nil {
		t.Fatal(err)
	}
	finish(t, 0, []string{"test", agent, test})
	finish(t, 1, []string{"test", agent, test, "--policy", "none"}, "incident of")
}

func TestAJournalOutlivesKillAndServesOneNodeAtATime(t *testing.T) {
	t.Parallel()
	broker, journal := peertest.StartMosquitto(t), t.TempDir()
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	node := runKitchen(t, broker, "--journal", journal)
	k.stirring()
	second := runKitchen(t, broker, "--journal", journal)
	second.exitsWith(1)
	second.says("another node is writing it")
	peertest.Eventually(t, "the start to be in the journal", func() bool {
		output, _ := exec.Command(binary, "why", journal, "start stir").Output()
		return strings.HasPrefix(string(output), "start stir(soup)")
	})
	for range 200 { // so that it dies at work
		k.client.Publish("kitchen/lidar", 0, false, `{"metres": 4}`)
	}
	k.publish("kitchen/lidar", `{"metres": 5}`)
	node.signal(syscall.SIGKILL)
	node.exitsWith(-1)
	finish(t, 0, []string{"replay", journal}, "cut off", "every command is the same: 2 ")

	node = runKitchen(t, broker, "--journal", journal)
	k.stirring()
	node.signal(syscall.SIGTERM)
	node.says("shutting down")
	node.signal(syscall.SIGINT)
	node.exitsWith(1)
	finish(t, 0, []string{"replay", journal}, "run 1", "cut off", "run 2", "every command is the same")
}

func TestARunningNodeSaysWhy(t *testing.T) {
	t.Parallel()
	for _, flags := range [][]string{nil, {"--journal", t.TempDir()}} {
		broker := peertest.StartMosquitto(t)
		k := openKitchen(connect(t, broker))
		k.orderSoup()
		node := runKitchen(t, broker, append(flags, "--listen", ":0")...)
		node.says("http://127.0.0.1:", "start stir(soup)")
		url := regexp.MustCompile(`http://127.0.0.1:\d+`).FindString(node.log())
		finish(t, 0, []string{"why", url, "stir(soup)"}, "start stir(soup)", "desire for cook(soup)", "clearance(3): a percept, heard at", "kitchen.yaml:14")
		k.publish("kitchen/lidar", `{"metres": 0.5}`)
		node.says("cancel stir(soup)")
		finish(t, 0, []string{"why", url, "stir"}, "cancel stir(soup)", "clearance(3) became clearance(0.5)", "M > 1 is false: 0.5 > 1")
		finish(t, 2, []string{"why", url, "stri"}, `did you mean "stir"?`)
	}
}

// A limit on the size of files fails a write in its middle, as a full disk does.
func TestTheRobotGoesOnWhenItsJournalCannotBeWritten(t *testing.T) {
	t.Parallel()
	broker, journal := peertest.StartMosquitto(t), t.TempDir()
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	args := kitchenFiles("--mqtt-broker", broker.URL(), "--journal", journal)
	node := launch(t, exec.Command("bash", append([]string{"-c", `ulimit -f 4; exec "$0" "$@"`, binary}, args...)...))
	stir := k.stirring()
	peertest.Eventually(t, "the journal to fail", func() bool {
		k.publish("kitchen/lidar", `{"metres": 4}`)
		return strings.Contains(node.log(), "the journal has a gap: it could not be written")
	})
	k.answer(stir, "done")
	k.answer(k.gets("stove_off"), "done")
	node.says("achieved cook(soup)")
	node.signal(os.Interrupt)
	node.exitsWith(0)
	finish(t, 0, []string{"replay", journal}, "a gap of", "could not be written", "every command is the same")
}

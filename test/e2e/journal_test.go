package e2e_test

import (
	"io"
	"net/http"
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
	journalSays(t, journal, "start stir", "start stir(soup)")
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

// journalSays waits for an answer, as a record reaches the disk a little after its cycle.
func journalSays(t *testing.T, journal, term, text string) {
	t.Helper()
	peertest.Eventually(t, "the journal to say "+text, func() bool {
		output, _ := exec.Command(binary, "why", journal, term).Output()
		return strings.Contains(string(output), text)
	})
}

// viewOf starts `view`, and returns what checks that a path of it serves some texts.
func viewOf(t *testing.T, journal string) func(path string, texts ...string) {
	t.Helper()
	view := start(t, "view", journal)
	view.says("until Ctrl-C")
	url := regexp.MustCompile(`http://127.0.0.1:\d+/`).FindString(view.log())
	return func(path string, texts ...string) {
		t.Helper()
		response, err := http.Get(url + path)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		for _, text := range texts {
			if !strings.Contains(string(body), text) {
				t.Errorf("%s lacks %s: %s", path, text, body)
			}
		}
	}
}

// copyKitchen writes the kitchen's files into a folder, with some changes, and returns their paths.
func copyKitchen(t *testing.T, folder string, changes ...string) (paths []string) {
	t.Helper()
	for _, name := range []string{"kitchen.yaml", "kitchen.mqtt.yaml"} {
		text, err := os.ReadFile(filepath.Join("testdata", name))
		if paths = append(paths, filepath.Join(folder, name)); err == nil {
			err = os.WriteFile(filepath.Join(folder, name), []byte(strings.NewReplacer(changes...).Replace(string(text))), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

func TestAJournalTellsOfBothAgentsOfAReload(t *testing.T) {
	t.Parallel()
	broker, journal, folder := peertest.StartMosquitto(t), t.TempDir(), t.TempDir()
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	files := copyKitchen(t, folder)
	node := start(t, "run", files[0], files[1], "--mqtt-broker", broker.URL(), "--journal", journal)
	stir := k.stirring()
	copyKitchen(t, folder, "stir", "whisk", "uses: arm", "uses: hand")
	node.signal(syscall.SIGHUP)
	k.getsCancelOf(stir)
	k.answer(stir, "cancelled")
	k.answer(k.gets("stove_off"), "done")
	k.gets("stove_on")
	whisk := k.gets("whisk")
	node.signal(syscall.SIGTERM)
	k.getsCancelOf(whisk)
	k.answer(whisk, "cancelled")
	k.answer(k.gets("stove_off"), "done")
	node.exitsWith(0)

	finish(t, 0, []string{"replay", journal}, "run 1", "reloaded at", "every command is the same: 8 ").neverSaid("run 2")
	finish(t, 1, []string{"replay", journal, "--against", "testdata/kitchen.yaml"}, "reloaded at", "recorded: start whisk(soup)", "changed:  start stir(soup)")
	finish(t, 1, []string{"replay", journal, "--against", files[0]}, "recorded: start stir(soup)", "reloaded at").neverSaid("recorded: start whisk")
	finish(t, 0, []string{"replay", journal, "--as-test"}, "the test starts after the reload", "start whisk(soup)").neverSaid("stir")

	finish(t, 0, []string{"why", journal, "cancel stir"}, "the agent has changed", "cancel stir(soup)", "is being reloaded", "took in: a reload")
	finish(t, 0, []string{"why", journal, "start whisk"}, "start whisk(soup)", "order(soup): a percept, heard at").neverSaid("last at")

	serves := viewOf(t, journal)
	serves("api/events", "start stir(soup)", "reloaded", "start whisk(soup)")
	serves("api/timeline?from=0&to=1e6", `"name":"arm","bars":[{"call":2,`, `"name":"hand","bars":[{"call":5,`)
	serves("api/source?cycle=1&file="+files[0], "do: stir(Dish)")
	serves("api/source?file="+files[0], "do: whisk(Dish)")
}

func TestAJournalTellsOfTheRecoveryAfterKill9(t *testing.T) {
	t.Parallel()
	broker, journal := peertest.StartMosquitto(t), t.TempDir()
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	files := copyKitchen(t, t.TempDir(), "goals:", "memory: {lit: {}}\ngoals:", "- do: stove_on", "- remember: lit\n          - do: stove_on")
	args := []string{"run", files[0], files[1], "--mqtt-broker", broker.URL(), "--journal", journal, "--state", t.TempDir()}
	node := start(t, args...)
	stir := k.stirring()
	journalSays(t, journal, "start stir", "start stir(soup)")
	node.signal(syscall.SIGKILL)
	node.exitsWith(-1)

	k.retain("kitchen/lidar", `{"metres": 0}`)
	node = start(t, args...)
	k.getsCancelOf(stir)
	off := k.gets("stove_off")
	k.answer(stir, "cancelled")
	k.answer(off, "done")
	node.signal(syscall.SIGTERM)
	node.exitsWith(0)

	for _, against := range [][]string{nil, {"--against", files[0]}} {
		finish(t, 0, append([]string{"replay", journal}, against...), "run 1", "cut off", "run 2", "every command is the same: 3 ")
	}
	finish(t, 0, []string{"why", journal, "start stove_off"}, "cook(soup) was interrupted in the run before", "runs its finally").neverSaid("request")
	finish(t, 0, []string{"why", journal, "cancel stir"}, "cancel stir(soup) as the node started", "left it in flight")
	finish(t, 0, []string{"why", journal, "not stir", "--at", "#1"}, "is over, and runs its finally", "do stove_off")
	finish(t, 0, []string{"why", journal, "start stir"}, "in the earlier run 1", "desire for cook(soup)")
	finish(t, 0, []string{"why", journal, "lit", "--at", "#1"}, "lit: kept from the run before")

	serves := viewOf(t, journal)
	serves("api/state?run=1", `"text":"stir(soup)"`)
	serves("api/state?run=2&cycle=1", `"note":"owed by the run before"`, `"text":"stove_off"`)
	serves("api/beliefs?run=2", `"lit"`)
}

package e2e_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/internal/peertest"
)

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestARunThatCannotBeginSaysWhy(t *testing.T) {
	t.Parallel()
	tests := []struct {
		status int
		want   string
		args   []string
	}{
		{1, `kitchen.yaml:8:3: action "stir" is not wired`, []string{"run", "testdata/kitchen.yaml"}},
		{1, `again.yaml:3:5`, kitchenFiles(write(t, "again.yaml", "mqtt:\n  actions:\n    stove_on: {start: {topic: t}}\n"))},
		{1, `no param "robt"; did you mean "robot"?`, kitchenFiles("--set", "robt=r1")},
		{2, `no setting "mqtt-brokr"`, kitchenFiles("--config", write(t, "node.yaml", "mqtt-brokr: x\n"))},
		{2, `--log-format: "xml" is not text or json`, kitchenFiles("--log-format", "xml")},
		{2, `mqtt-password-file: open testdata/absent`, kitchenFiles("--mqtt-password-file", "testdata/absent")},
		{2, `name at least one agent file`, []string{"run"}},
	}
	broker := peertest.NewMosquitto(t)
	for _, test := range tests {
		node := start(t, append(test.args, "--mqtt-broker", broker.URL())...)
		node.exitsWith(test.status)
		node.says(test.want)
	}
}

func TestSettingsComeFromFlagsVariablesAndAFile(t *testing.T) {
	t.Parallel()
	broker := peertest.StartMosquitto(t)
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	settings := write(t, "node.yaml", "mqtt-broker: "+peertest.NewMosquitto(t).URL()+"\nlog-format: json\nset: [robot=r1]\n")
	command := exec.Command(binary, kitchenFiles("--config", settings, "--set", "robot=r7")...)
	command.Env = []string{"BDINODE_MQTT_BROKER=" + broker.URL()}
	node := launch(t, command)
	k.subscribe("r7/status").expect("online")
	k.answer(k.stirring(), "done")
	k.answer(k.gets("stove_off"), "done")
	node.says(`"achieved"`)
	node.signal(os.Interrupt)
	node.exitsWith(0)

	var kinds []string
	for line := range strings.Lines(node.log()) {
		var event struct{ Event, Message string }
		if err := json.Unmarshal([]byte(line), &event); err != nil || event.Message == "" {
			t.Errorf("%q is no event: %v", line, err)
		}
		kinds = append(kinds, event.Event)
	}
	for _, kind := range []string{"status", "adopted", "started", "finished"} {
		if !slices.Contains(kinds, kind) {
			t.Errorf("the log has no %s event", kind)
		}
	}
}

func TestNoSecretIsLogged(t *testing.T) {
	t.Parallel()
	const secret = "s3cr3t-sesame"
	users := write(t, "users", "")
	if output, err := exec.Command(peertest.Program(t, "mosquitto_passwd"), "-b", users, "chef", secret).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	broker := peertest.StartMosquitto(t, "allow_anonymous false", "password_file "+users)
	connectWith(t, paho.NewClientOptions().AddBroker(broker.URL()).SetUsername("chef").SetPassword(secret)).
		retain("kitchen/lidar", `{"metres": 3}`)
	inURL := func(password string) []string {
		return []string{"--mqtt-broker", "tcp://chef:" + password + "@" + broker.Address()}
	}
	inFile := func(password string) []string {
		return []string{"--mqtt-broker", broker.URL(), "--mqtt-user", "chef", "--mqtt-password-file", write(t, "password", password+"\r\n")}
	}
	tests := []struct {
		want string
		args []string
	}{
		{"ready", inFile(secret)},
		{"ready", inURL(secret)},
		{"cannot connect", inFile(secret + "-old")},
		{"cannot connect", inURL(secret + "-old")},
		{"is not a URL", inURL(secret + "%zz")},
	}
	for _, test := range tests {
		node := start(t, kitchenFiles(append(test.args, "--verbose")...)...)
		node.says(test.want)
		_ = node.command.Process.Signal(os.Interrupt) // it may have exited
		peertest.Eventually(t, "the node to exit", node.hasExited)
		node.neverSaid(secret)
	}
}

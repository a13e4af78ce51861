package config

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

// settingsCase is one way to call the node.
type settingsCase struct {
	fileName, file string
	env            map[string]string
	args           []string
}

func (c settingsCase) load(t *testing.T) (*Settings, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, name := range strings.Split(settingNames()+", config", ", ") {
		t.Setenv(settingVariable(name), c.env[settingVariable(name)])
	}
	args := c.args
	if c.file != "" {
		path := filepath.Join("etc", c.fileName)
		if c.fileName == "" {
			path = filepath.Join("etc", "node.yaml")
		}
		if err := os.Mkdir("etc", 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(c.file), 0o600); err != nil {
			t.Fatal(err)
		}
		args = append(args, "--config", path)
	}
	flags := SettingFlags()
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	return LoadSettings(flags)
}

func TestSettingsAreRead(t *testing.T) {
	user := func(s *Settings) { s.MQTT.User = "arm" }
	tests := map[string]struct {
		settingsCase
		want func(*Settings)
	}{
		"defaults": {settingsCase{}, func(*Settings) {}},
		"flag, then variable, then file": {
			settingsCase{
				file: "mqtt-user: file\npolicy: none\nlog-format: json\n",
				env:  map[string]string{"BDINODE_MQTT_USER": "env", "BDINODE_POLICY": "dhj"},
				args: []string{"--mqtt-user", "arm"},
			},
			func(s *Settings) { s.MQTT.User, s.Policy, s.LogFormat = "arm", "dhj", "json" },
		},
		"params merge by name": {
			settingsCase{
				file: "set: [a=file, b=file, MaxSpeed=file]\n",
				env:  map[string]string{"BDINODE_SET": "a=env b=two words"},
				args: []string{"--set", "a=[1, 2]"},
			},
			func(s *Settings) { s.Set = map[string]string{"MaxSpeed": "file", "b": "two words", "a": "[1, 2]"} },
		},
		"paths are relative to the file": {
			settingsCase{file: "mqtt: {ca: ca.pem, key: /keys/k.pem}\n", args: []string{"--mqtt-cert", "c.pem"}},
			func(s *Settings) {
				s.MQTT.CAFile, s.MQTT.KeyFile, s.MQTT.CertFile = "etc/ca.pem", "/keys/k.pem", "c.pem"
			},
		},
		"seconds":       {settingsCase{file: "shutdown_timeout: 1.5\n"}, func(s *Settings) { s.ShutdownTimeout = 1500 * time.Millisecond }},
		"boolean":       {settingsCase{file: "verbose: true\n"}, func(s *Settings) { s.Verbose = true }},
		"toml":          {settingsCase{fileName: "n.toml", file: "[mqtt]\nuser = 'arm'\n"}, user},
		"json with BOM": {settingsCase{fileName: "n.json", file: "\ufeff{\"mqtt-user\": \"arm\"}\r\n"}, user},
		"UTF-16":        {settingsCase{file: "\xff\xfe" + strings.Join(strings.Split("mqtt-user: arm\r\n", ""), "\x00") + "\x00"}, user},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			want := &Settings{Set: map[string]string{}, LogFormat: "text", ShutdownTimeout: 12 * time.Second, JournalSize: 1e9}
			want.MQTT.Broker, want.Rosbridge.URL = "tcp://localhost:1883", "ws://localhost:9090"
			test.want(want)
			got, err := test.load(t)
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("got %+v, %v\nwant %+v", got, err, want)
			}
		})
	}
}

func TestBadSettingsNameTheirPlace(t *testing.T) {
	tests := map[string]settingsCase{
		`etc/node.yaml: no setting "mqtt-brokr"`:            {file: "mqtt-brokr: x\n"},
		`etc/node.yaml: no setting "mqtt.password"`:         {file: "mqtt: {password: x}\n"},
		`etc/node.yaml: no setting "empty"`:                 {file: "empty:\n"},
		`etc/node.yaml: mqtt-user is set twice`:             {file: "mqtt-user: a\nmqtt: {user: b}\n"},
		`etc/node.yaml: policy takes one value`:             {file: "policy: [dhj]\n"},
		`etc/node.yaml: set takes a list`:                   {file: "set: {Robot: r1}\n"},
		`etc/node.yaml: yaml: line 2`:                       {file: "policy: dhj\n\tverbose: true\n"},
		`etc/node.yaml: verbose: "perhaps" is not true or`:  {file: "verbose: perhaps\n"},
		`etc/node.yaml: a settings file may be at most`:     {file: strings.Repeat("#", maxSettingsSize+1)},
		`BDINODE_SHUTDOWN_TIMEOUT: "soon" is not a duratio`: {env: map[string]string{"BDINODE_SHUTDOWN_TIMEOUT": "soon"}},
		`cannot read the settings: open gone.yaml`:          {env: map[string]string{"BDINODE_CONFIG": "gone.yaml"}},
		`--shutdown-timeout: "-1s" is not a duration`:       {args: []string{"--shutdown-timeout=-1s"}},
		`--log-format: "xml" is not text or json`:           {args: []string{"--log-format", "xml"}},
		`--policy: "best" is not one of recheck, dhj`:       {args: []string{"--policy", "best"}},
		`--set: "robot" is not name=value`:                  {args: []string{"--set", "robot"}},
	}
	for want, test := range tests {
		t.Run(want, func(t *testing.T) {
			if _, err := test.load(t); err == nil || !strings.Contains(err.Error(), want) {
				t.Fatalf("got %v", err)
			}
		})
	}
}

package config

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/bdinode/bdinode/internal/plan"
)

// Settings say how a node runs, as opposed to what its agent does.
type Settings struct {
	Policy          plan.Policy       // "" leaves the agent's own
	Set             map[string]string // params, by name
	LogFormat       string
	Verbose         bool
	ShutdownTimeout time.Duration
	State           string // its folder, or "" for none
	Watch           bool
	Profile         bool
	Journal         string // its folder, or "" for none
	JournalSize     int64
	Listen          string // the address of the live view, or "" for none
	MQTT            MQTTSettings
	ROSArgs         []string // from:=to, which come only from the command line
	Rosbridge       RosbridgeSettings
}

// MQTTSettings say how to reach the broker. Secrets stay in their files.
type MQTTSettings struct {
	Broker, User, PasswordFile string
	CAFile, CertFile, KeyFile  string
}

// RosbridgeSettings say how to reach ROS 2. The URL may hold a secret.
type RosbridgeSettings struct{ URL, CAFile string }

const settingsPrefix = "BDINODE"

// fileSettings name files, which a settings file gives relative to itself.
var fileSettings = []string{"state", "journal", "mqtt-password-file", "mqtt-ca", "mqtt-cert", "mqtt-key", "rosbridge-ca"}

// SettingFlags returns a flag for each setting. The flags are the one list of
// settings: the variables and the keys of the settings file are named after them.
func SettingFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("settings", pflag.ContinueOnError)
	flags.String("config", "", "read settings from this `file` (YAML, JSON or TOML)")
	flags.String("policy", "", "reconsider by this `policy`, not the agent's own: "+policyNames())
	flags.StringArray("set", nil, "override a param, as `name=value`; may be repeated")
	flags.String("log-format", "text", "`format` of the log: text or json")
	flags.BoolP("verbose", "v", false, "put minor events in the text log too")
	flags.String("shutdown-timeout", "12s", "how long cleanup may take after a signal, as a `duration`")
	flags.String("state", "", "keep memory, calls in flight and owed cleanup in this `folder`, across a crash")
	flags.Bool("watch", false, "reload the agent whenever one of its files is saved")
	flags.Bool("profile", false, "at exit, print the lines of the agent that cost the most to standard error")
	flags.String("journal", "", "record the run in this `folder`, for replay, why and view")
	flags.String("journal-size", "1GB", "`size` past which the journal's oldest segments go")
	flags.String("listen", "", "serve the live view, /metrics and /healthz at this `address`, such as :8080")
	flags.String("mqtt-broker", "tcp://localhost:1883", "`URL` of the broker: tcp://, ssl://, ws:// or wss://")
	flags.String("mqtt-user", "", "user `name` at the broker")
	flags.String("mqtt-password-file", "", "`file` that holds the user's password")
	flags.String("mqtt-ca", "", "PEM `file` of the authorities to trust, in place of the system's")
	flags.String("mqtt-cert", "", "PEM `file` of the client's certificate")
	flags.String("mqtt-key", "", "PEM `file` of the client's private key")
	flags.String("rosbridge", "ws://localhost:9090", "`URL` of rosbridge, for ROS 2: ws:// or wss://")
	flags.String("rosbridge-ca", "", "PEM `file` of the authorities to trust for wss://, in place of the system's")
	return flags
}

// LoadSettings takes each setting from its flag, or else from its BDINODE_*
// variable, or else from the settings file. The flags are those of
// SettingFlags, once parsed.
func LoadSettings(flags *pflag.FlagSet) (*Settings, error) {
	v := viper.New()
	v.SetEnvPrefix(settingsPrefix)
	v.SetEnvKeyReplacer(strings.NewReplacer("-", "_"))
	v.AutomaticEnv()
	if err := v.BindPFlags(flags); err != nil {
		return nil, err
	}
	file, err := readSettingsFile(v.GetString("config"))
	if err != nil {
		return nil, err
	}
	if err := v.MergeConfigMap(file.values); err != nil {
		return nil, err
	}
	r := settingsReader{viper: v, flags: flags, file: file}
	settings := &Settings{
		Policy:          r.policy(),
		Set:             r.overrides(),
		LogFormat:       r.oneOf("log-format", "text", "json"),
		Verbose:         r.boolean("verbose"),
		ShutdownTimeout: r.duration("shutdown-timeout"),
		State:           v.GetString("state"),
		Watch:           r.boolean("watch"),
		Profile:         r.boolean("profile"),
		Journal:         v.GetString("journal"),
		JournalSize:     r.size("journal-size"),
		Listen:          v.GetString("listen"),
		MQTT: MQTTSettings{
			Broker:       v.GetString("mqtt-broker"),
			User:         v.GetString("mqtt-user"),
			PasswordFile: v.GetString("mqtt-password-file"),
			CAFile:       v.GetString("mqtt-ca"),
			CertFile:     v.GetString("mqtt-cert"),
			KeyFile:      v.GetString("mqtt-key"),
		},
		Rosbridge: RosbridgeSettings{URL: v.GetString("rosbridge"), CAFile: v.GetString("rosbridge-ca")},
	}
	if err := errors.Join(r.faults...); err != nil {
		return nil, err
	}
	return settings, nil
}

// settingsReader converts values strictly; viper would turn a bad one into zero.
type settingsReader struct {
	viper  *viper.Viper
	flags  *pflag.FlagSet
	file   settingsFile
	faults []error
}

func settingVariable(name string) string {
	return settingsPrefix + "_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// refuse reports a bad value at the place that gave it.
func (r *settingsReader) refuse(name, want string) {
	place := r.file.path + ": " + name
	switch {
	case r.flags.Changed(name):
		place = "--" + name
	case os.Getenv(settingVariable(name)) != "":
		place = settingVariable(name)
	}
	r.faults = append(r.faults, fmt.Errorf("%s: %q is not %s", place, r.viper.GetString(name), want))
}

func (r *settingsReader) oneOf(name string, choices ...string) string {
	value := r.viper.GetString(name)
	if !slices.Contains(choices, value) {
		r.refuse(name, strings.Join(choices, " or "))
	}
	return value
}

func (r *settingsReader) policy() plan.Policy {
	policy := plan.Policy(r.viper.GetString("policy"))
	if policy != "" && !slices.Contains(plan.Policies, policy) {
		r.refuse("policy", "one of "+policyNames())
	}
	return policy
}

func (r *settingsReader) boolean(name string) bool {
	value, err := strconv.ParseBool(r.viper.GetString(name))
	if err != nil {
		r.refuse(name, "true or false")
	}
	return value
}

func (r *settingsReader) duration(name string) time.Duration {
	text := r.viper.GetString(name)
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	value, err := time.ParseDuration(text)
	if err != nil || value <= 0 {
		r.refuse(name, "a duration above zero, such as 12s")
	}
	return value
}

var sizeForm = regexp.MustCompile(`^(\d+(?:\.\d+)?(?:E\+?\d+)?) ?(?:([KMGT])(I?))?B?$`)

// size reads a number of bytes: 500MB counts in thousands, and 500MiB in 1,024s.
func (r *settingsReader) size(name string) int64 {
	var bytes float64
	if parts := sizeForm.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(r.viper.GetString(name)))); parts != nil {
		bytes, _ = strconv.ParseFloat(parts[1], 64)
		base := map[string]float64{"": 1000, "I": 1024}[parts[3]]
		if parts[2] != "" {
			bytes *= math.Pow(base, float64(1+strings.Index("KMGT", parts[2])))
		}
	}
	if bytes < 1000 || bytes > 1<<60 {
		r.refuse(name, "a size of 1kB or more, such as 500MB or 2GiB")
		return 0
	}
	return int64(bytes)
}

// nextOverride finds where one override ends in BDINODE_SET, so that a value may hold spaces.
var nextOverride = regexp.MustCompile(`\s+([\pL_][\pL\pM\pN_]*=)`)

// overrides merges the three sources name by name, so that one flag does not
// silently discard the params that the file sets.
func (r *settingsReader) overrides() map[string]string {
	merged := map[string]string{}
	take := func(place string, items []string) {
		for _, item := range items {
			name, value, ok := strings.Cut(item, "=")
			if name = strings.TrimSpace(name); !ok || name == "" {
				r.faults = append(r.faults, fmt.Errorf("%s: %q is not name=value", place, item))
				continue
			}
			merged[name] = value
		}
	}
	take(r.file.path+": set", r.file.overrides)
	if text := strings.TrimSpace(os.Getenv(settingVariable("set"))); text != "" {
		take(settingVariable("set"), strings.Split(nextOverride.ReplaceAllString(text, "\x00$1"), "\x00"))
	}
	if flag, ok := r.flags.Lookup("set").Value.(pflag.SliceValue); ok {
		take("--set", flag.GetSlice())
	}
	return merged
}

func policyNames() string {
	names := make([]string, len(plan.Policies))
	for i, policy := range plan.Policies {
		names[i] = string(policy)
	}
	return strings.Join(names, ", ")
}

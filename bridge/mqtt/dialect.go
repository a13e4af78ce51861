package mqtt

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// Dialect describes the `mqtt` section.
func Dialect() *wiring.Dialect {
	return &wiring.Dialect{
		Name: "mqtt", Wildcards: true, Ordered: true,
		SectionKeys: []string{"status"}, SendKeys: []string{"qos", "retain"},
		Check: check,
		CheckMessage: func(_ *wiring.Section, m bridge.Message) error {
			_, err := encode(m)
			return err
		},
	}
}

func check(section *wiring.Section) []wiring.Problem {
	var problems []wiring.Problem
	for _, use := range section.Uses {
		if err := checkUse(use); err != nil {
			problems = append(problems, wiring.Problem{Pos: use.Pos, Message: err.Error()})
		}
	}
	for _, setting := range slices.Concat(section.Settings, section.Options) {
		if err := checkSetting(setting); err != nil {
			problems = append(problems, wiring.Problem{Pos: setting.Pos, Message: err.Error()})
		}
	}
	for _, action := range section.Actions {
		if action.Cancel != nil && qos(action.Cancel.Topic) == 0 && qos(action.Start.Topic) > 0 {
			problems = append(problems, wiring.Problem{Pos: action.Cancel.Pos, Warning: true,
				Message: "a broker may let a cancel with qos 0 overtake a start with a higher qos; give both the same"})
		}
	}
	return problems
}

func checkUse(use *wiring.Use) error {
	if use.Role == wiring.Subscribes && strings.HasPrefix(use.Topic.Name, "$share/") {
		return errors.New("a shared subscription would hide messages from this agent; name the topic itself")
	}
	return checkName(use.Topic.Name, use.Role == wiring.Sends && use.Constant)
}

func checkSetting(setting wiring.Setting) error {
	switch value := setting.Value; setting.Key {
	case "qos":
		if n, ok := value.Int(); !ok || n < 0 || n > 2 {
			return fmt.Errorf("qos is 0, 1 or 2, and not %s", calc.Describe(value))
		}
	case "retain":
		if value.Kind() != term.KindBool {
			return fmt.Errorf("retain is true or false, and not %s", calc.Describe(value))
		}
	case "status":
		name, ok := value.Text()
		if !ok {
			return fmt.Errorf("status is a topic, and not %s", calc.Describe(value))
		}
		return checkName(name, true)
	}
	return nil
}

// checkName refuses what would make a broker close the connection.
func checkName(name string, toSend bool) error {
	switch {
	case name == "" || len(name) > math.MaxUint16:
		return errors.New("a topic has 1 to 65,535 bytes")
	case !utf8.ValidString(name) || strings.ContainsFunc(name, forbidden):
		return fmt.Errorf("the topic %q holds a character that MQTT forbids", name)
	case toSend && strings.ContainsAny(name, "+#"):
		return fmt.Errorf("a message cannot be sent to %q, which holds a wildcard", name)
	}
	return nil
}

func forbidden(r rune) bool {
	return unicode.IsControl(r) || unicode.Is(unicode.Noncharacter_Code_Point, r)
}

func qos(topic bridge.Topic) byte {
	option, _ := topic.Options.Field("qos")
	if n, ok := option.Int(); ok {
		return byte(n)
	}
	return 1
}

func retain(topic bridge.Topic) bool {
	option, _ := topic.Options.Field("retain")
	set, _ := option.Bool()
	return set
}

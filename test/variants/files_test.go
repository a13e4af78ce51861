package variants_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
)

const cleanFile = `params:
  speed: -1.5
  robot: "r1"
  fast: true
  spot: {x: 2.5, y: 2}
facts: [level(2), door(true)]
actions:
  move(Speed): {timeout: 3.5}
goals:
  g:
    plans:
      - when: level(L), L > 0.5, door(true), params.robot == "r1"
        steps:
          - do: move(params.speed)
desires: [goal: g]
mqtt:
  actions:
    move(Speed):
      start:
        topic: arm/${params.robot}
        payload:
          head: {op: "move", gain: 4.5}
          speed: ${Speed}
          fast: ${params.fast}
          via:
            - ${params.spot}
`

const cleanMessage = `arm/r1 {fast: true, head: {gain: 4.5, op: move}, speed: -1.5, via: [{x: 2.5, y: 2}]}`

// firstMessages returns what the agent sends when it starts.
func firstMessages(t *testing.T, loaded *config.Loaded) string {
	t.Helper()
	engine := wiring.NewEngine(loaded.Agent, loaded.Wiring, wiring.Options{})
	engine.Handle(0, wiring.Event{Kind: wiring.LinkUp})
	out, err := bdi.New(loaded.Agent, bdi.Options{}).Step(&cycle.Input{})
	if err != nil {
		t.Fatal(err)
	}
	var sent []string
	for _, order := range engine.Apply(0, out).Orders {
		sent = append(sent, order.Message.Topic.Name+" "+order.Message.Body.String())
	}
	return strings.Join(sent, "; ")
}

func changed(t *testing.T, clean, typed string) string {
	t.Helper()
	if !strings.Contains(cleanFile, clean) {
		t.Fatalf("the file has no %q", clean)
	}
	return strings.ReplaceAll(cleanFile, clean, typed)
}

func TestFilesThatMeanTheSame(t *testing.T) {
	for _, change := range [][2]string{
		{"\n", "\n"}, {"\n", "\r\n"}, {"\n", " \t\n"}, {"params:", "\ufeffparams:"},
		{"speed: ", "speed:\t"}, {", L", ",\tL"}, {"L > ", "L\u00a0>\u202f"},
		{"fast: true", "fast: True"}, {"fast: true", "fast: TRUE"},
		{"-1.5", "-1.5\u00a0"}, {"-1.5", "\u00a0-1.5"}, {"-1.5", "\u200b-1.5 \u00a0"}, {"-1.5", "-15e-1"},
		{"robot}\n", "robot}\u00a0\n"}, {"${Speed}", "\u00a0${Speed}\u00a0"},
		{", y:", ",\u00a0y:"}, {"gain:", "gain\u00a0:"}, {`"move"`, "'move'"},
	} {
		loaded, diags := load(changed(t, change[0], change[1]), nil)
		if loaded == nil {
			t.Errorf("%q is refused: %s", change[1], diags)
		} else if got := firstMessages(t, loaded); got != cleanMessage {
			t.Errorf("%q gives %s", change[1], got)
		}
	}
}

func TestFilesThatAreRefusedWithTheCause(t *testing.T) {
	for _, c := range []struct {
		clean, typed string
		line         int
		cause        string
	}{
		{"  speed: -", "\tspeed: -", 2, "indented with a tab"},
		{"params:\n", "```yaml\nparams:\n", 1, "Markdown fence"},
		{`: "r1"`, ": “r1”", 3, "curly"},
		{`== "r1"`, "== “r1”", 12, "curly"},
		{`"move"`, "‘move’", 22, "curly"},
		{`"move"`, "„move“", 22, "curly"},
		{"arm/${params.robot}", "“arm/${params.robot}”", 20, "curly"},
		{"  fast: true", "\u00a0\u00a0fast: true", 4, "no-break"},
		{"          speed:", "          \u00a0speed:", 23, "no-break"},
		{`: "r1"`, ": \u00a0\"r1\"", 3, "no-break"},
		{"op: ", "op:\u00a0", 22, "no-break"},
		{"- ${params.spot}", "-\u00a0${params.spot}", 26, "no-break"},
		{`op: "move"`, "op:move", 22, "space after the colon"},
		{"door(true),", "door(True),", 12, "write true"},
		{"-1.5", "-1,5", 2, "write a number like"},
		{"-1.5", "−1.5", 2, "write a number like"},
		{"0.5", "0,5", 12, "with a point"},
		{"2.5", "2,5", 5, "a value is needed"},
		{"3.5", "3,5", 8, "ends a value at a comma"},
		{"4.5", "4,5", 22, "write a decimal number as 1.5"},
	} {
		loaded, diags := load(changed(t, c.clean, c.typed), nil)
		if loaded != nil {
			t.Errorf("%q is read as %s", c.typed, firstMessages(t, loaded))
			continue
		}
		first, _, _ := strings.Cut(diags.Err().Error(), "\n")
		contains(t, c.typed, first, fmt.Sprintf("a.yaml:%d:", c.line))
		contains(t, c.typed, first, c.cause)
	}
}

func TestQuotesKeepWhatIsOtherwiseRefused(t *testing.T) {
	loaded := mustLoad(t, changed(t, `"move"`, "[\"“a”\", \"1,5\", \"\u00a0b\", {c: null}]"))
	contains(t, "quoted text", firstMessages(t, loaded), `op: ["“a”", "1,5", "\u00a0b", {c: _}]`)
}

func TestADecimalCommaOnTheCommandLineIsWarnedOf(t *testing.T) {
	_, diags := load(cleanFile, map[string]string{"speed": "1,5"})
	contains(t, "--set speed=1,5", diags.String(), "1,5 is read as text")
}

package config

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"

	"github.com/bdinode/bdinode/internal/plan"
)

func cleanAgent(t *testing.T, text string) *Loaded {
	t.Helper()
	loaded, diags := loadAfterPrelude(t, text)
	if diags.String() != "" {
		t.Fatal(diags)
	}
	return loaded
}

func ownOutline(agent *plan.Agent) string {
	own := *agent
	own.Goals = own.Goals[len([]string{"rest", "stop", "pick"}):]
	return outline(&own)
}

func sameText(t *testing.T, got, want string) {
	t.Helper()
	if strings.TrimSpace(got) != strings.TrimSpace(want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

const everyStep = `
goals:
  g(A):
    plans:
      - name: all
        when: [at(X, Y), X > params.limit]
        maximize: [X, -Y]
        tolerance: {Y: {within: params.limit, period: 360}}
        steps:
          - {do: look, into: W, timeout: params.pause, retry: 2, retry_delay: 0.5, while: not estop}
          - {achieve: pick, into: once(P)}
          - {achieve: pick, into: _, optional: True}
          - maintain: stop
          - {assume: spot(F + 1), given: free(F)}
          - remember: seen(W)
          - forget: seen(_)
          - wait: False
          - sleep: 1h30m
          - sleep: P * 2
          - log: "at ${X}, ${ {a: '}'}.a }"
          - fail:
          - steps: {do: move(Y)}
          - {if: free(I), then: {do: move(I)}}
          - {for_each: "N in range(0, 3)", steps: []}
          - {repeat: [], until: estop}
          - parallel: [do: look, [do: look, do: move(A)]]
          - race: {wait: once(estop)}
          - {atomic: [], timeout: 1}
        on_abort: {do: look}
        finally: [find: "failure(_, Why)"]
desires:
  - {goal: g(X), when: free(X), priority: -X}
  - {goal: g(in), uses: "voice, arm"}
  - {goal: g("a b"), uses: []}
`

func TestEveryStepLoads(t *testing.T) {
	sameText(t, ownOutline(cleanAgent(t, everyStep).Agent), `
g all {at(X, Y), X > 10} max [X, -Y] +Y Y~10/360
  do look into W timeout 2s retry 2 500ms while not estop
  achieve pick into P once
  achieve pick into _ optional
  maintain stop
  assume spot F + 1 {free(F)} +F
  remember seen W
  forget seen _
  wait {false}
  sleep "1h30m"
  sleep P * 2
  log "at " X ", " {a: "}"}.a
  fail
  steps
    0 do move Y
  if {free(I)} +I
    0 do move I
  for_each {N in range(0, 3)}
  repeat until estop
  parallel
    0 do look
    1 do look
    1 do move A
  race
    0 wait {once(estop)}
  atomic timeout 1s
  on_abort do look
  finally find {failure(_, Why)}
desire g X when free(X) priority -X uses [0]
desire g "in" when true priority 0 uses [0 2]
desire g "a b" when true priority 0 uses []`)
}

func TestUsedVariables(t *testing.T) {
	for rest, used := range map[string]bool{
		`steps: [do: move(X)]`:                                  true,
		`steps: [steps: [{if: estop, then: [sleep: X]}]]`:       true,
		`steps: [find: not seen(X)]`:                            true,
		`steps: [{find: seen(Y), minimize: X - Y}]`:             true,
		`steps: [{do: look, while: seen(X)}]`:                   true,
		`steps: [{repeat: [], until: seen(X)}]`:                 true,
		`steps: [forget: seen(X)]`:                              true,
		`rules: {believe: near, when: X < 1}`:                   true,
		`drop_if: seen(X)`:                                      true,
		`on_abort: [do: move(X)]`:                               true,
		`finally: [do: move(X)]`:                                true,
		`steps: []`:                                             false,
		`minimize: X`:                                           false,
		`tolerance: {X: 1}`:                                     false,
		`steps: [log: "${X}", fail: "${count(not seen(X))}"]`:   false,
		`steps: [find: seen(Y), do: move(Y), log: "${X + Y}."]`: false,
	} {
		agent := cleanAgent(t, `goals: {g: {plans: {when: "free(X) or seen(X), X > 0", `+rest+`}}}`).Agent
		if when := agent.Goals[3].Plans[0].When; (len(when.Used) == 1) != used {
			t.Errorf("with %s, Used is %v", rest, when.Used)
		}
	}
	if pick := cleanAgent(t, "").Agent.Goals[2].Plans[0]; !slices.Equal(pick.When.Used, []int{1}) || !slices.Equal(pick.Returns, []int{1}) {
		t.Errorf("a returned variable must be used: %v, %v", pick.When.Used, pick.Returns)
	}
}

func TestDeclarationsAndDefaults(t *testing.T) {
	agent := cleanAgent(t, `
percepts: {beat: {key: id, fields: "a, b", expires: 250ms}}
facts: ["wall([N * 2 for N in range(0, 2)])", free(params.dock.x)]
actions:
  plain:
  cut(S): &cut {uses: [saw, arm], timeout: 1m, stop_timeout: never, restart: false, atomic: true, allowed: free(S)}
  trim(S): {<<: *cut, atomic: false, replace: true}
desires: {goal: rest}
`).Agent
	var got strings.Builder
	for _, r := range agent.Relations[4:] {
		fmt.Fprintln(&got, r.ID, r.Name, relationKinds[r.Kind].name, r.Keys, r.Arity, r.Columns, r.Expires == plan.Never)
	}
	for _, a := range agent.Actions[3:] {
		fmt.Fprintln(&got, a.ID, a.Name, a.Frame, a.Uses, a.Timeout == plan.Never, min(a.StopTimeout, time.Hour), a.Restart, a.Atomic, a.Replace, a.Allowed != nil)
	}
	rest := agent.Goals[0]
	fmt.Fprintln(&got, agent.Facts, agent.Resources, agent.Policy, rest.Settle, rest.Plans[0].CleanupTimeout, agent.Desires[0].RetryAfter)
	sameText(t, got.String(), `
4 beat a percept 1 3 [id a b] false
5 seen a memory 1 1 [x] true
6 spot an assumption 0 1 [x] true
7 blocked an entailment 0 0 [] true
8 wall a constant set 1 1 [] true
3 plain [] [] true 2s true false false false
4 cut [S] [0 2] false 1h0m0s false true false true
5 trim [S] [0 2] false 1h0m0s false false true true
[wall(1) wall([0, 2]) free(1)] [arm base saw] recheck 1s 10s 5s`)
}

func TestGoalsUseAllTheyCanReach(t *testing.T) {
	agent := cleanAgent(t, `
actions: {say: {uses: voice}}
goals:
  top: {plans: {steps: [achieve: ping], finally: [do: say]}}
  ping: {plans: {steps: [achieve: pong, do: move(1)]}}
  pong: {plans: {steps: [race: [achieve: ping, achieve: leaf]]}}
  leaf: {plans: {on_abort: [do: "go(1, 2)"]}}
`).Agent
	var got [][]int
	for _, goal := range agent.Goals[3:] {
		got = append(got, goal.Uses)
	}
	sameText(t, fmt.Sprint(got), "[[0 1 2] [0 1] [0 1] [1]]")
}

func TestTestsAreData(t *testing.T) {
	tests := cleanAgent(t, `
tests:
  - policy: [dhj, none]
    facts: seen(1), wall(2)
    expire: false
    script:
      - {add: [at("A b", 1), free(-2.5)], remove: "at(_, 2)", pass: 1m, expect: []}
      - {fail: move(1), reason: too far, succeed: look, values: [{x: on}], shutdown: true}
      - {expect: [cancel go(1, 2), start look], holds: free(X)}
`).Tests
	test := tests[0]
	got := fmt.Sprintln(test.Name, test.Pos, test.Policies, test.Facts, test.Expire, test.ConfirmStops)
	for _, i := range test.Script {
		got += fmt.Sprintln(i.Pos, i.Add, i.Remove, i.Outcomes, i.Shutdown, i.Pass, i.HasExpect, i.Expect, i.Holds != nil)
	}
	sameText(t, got, `
#1 agent.yaml:3 [dhj none] [seen(1) wall(2)] false true
agent.yaml:7 [at("A b", 1) free(-2.5)] [at(_, 2)] [] false 1m0s true [] false
agent.yaml:8 [] [] [{agent.yaml:8 failed move(1) [] too far} {agent.yaml:8 succeeded look [{x: on}] }] true 0s false [] false
agent.yaml:9 [] [] [] false 0s true [cancel go(1, 2) start look] true`)
}

func TestSetOverridesParams(t *testing.T) {
	for text, want := range map[string]string{
		"5": "5", "true": "true", "on": "on", "[1, b]": "[1, b]", `"5"`: `"5"`, "": `""`, "[1": `"[1"`, "a #b": `"a #b"`, "!x": `"!x"`, "~": `"~"`,
	} {
		loaded, diags := loadTexts(map[string]string{"speed": text}, "a.yaml", "params: {speed: 1}\nfacts: p(params.speed)")
		if loaded == nil || loaded.Agent.Facts[0].Args[0].String() != want {
			t.Errorf("--set speed=%s is not %s: %s", text, want, diags)
		}
	}
	_, diags := loadTexts(map[string]string{"sped": "2"}, "a.yaml", "params: {speed: 1}")
	sameText(t, diags.String(), `--set: no param "sped"; did you mean "speed"?`)
}

func TestEachFileIsReadOnce(t *testing.T) {
	dir := t.TempDir()
	main := filepath.Join(dir, "main.yaml")
	for _, err := range []error{
		os.Mkdir(filepath.Join(dir, "lib"), 0o700),
		os.WriteFile(main, []byte(`{include: [lib\a.yaml, link.yaml], mqtt: {}}`), 0o600),
		os.WriteFile(filepath.Join(dir, "lib", "a.yaml"), []byte("{include: ../main.yaml, actions: {a: {}}, mqtt: {}}"), 0o600),
		os.Symlink(filepath.Join("lib", "a.yaml"), filepath.Join(dir, "link.yaml")),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	loaded, diags := Load([]string{main, dir + "/lib/../main.yaml"}, Options{})
	if loaded == nil || len(loaded.Files) != 2 || len(loaded.Sections) != 2 {
		t.Fatalf("want two files, each with a section: %+v\n%s", loaded, diags)
	}
	_, diags = Load([]string{dir}, Options{})
	sameText(t, diags.String(), dir+": cannot read this file: is a directory")
}

func TestQuery(t *testing.T) {
	loaded := cleanAgent(t, "")
	query, err := loaded.Query("at(X, _), X > params.limit")
	if err != nil || query.Cond.Format(nil) != "at(X, _), X > 10" || len(query.Outputs) != 1 {
		t.Errorf("got %+v, %v", query, err)
	}
	_, err = loaded.Query("estop, fre(X)")
	sameText(t, fmt.Sprint(err), `ask:1:8: no relation "fre" with 1 argument; did you mean "free"?`)
}

func TestAFileReadsAlikeHoweverItWasSaved(t *testing.T) {
	const clean = `# 倉庫 🤖
percepts: {空き: {key: [場所]}, größe: {fields: [é]}, मुक्त: {}}
actions: {двигать(Куда): {uses: 腕}}
goals:
  καθάρισε:
    plans:
      - when: >
          空き(Ü), मुक्त,
          größe(café)
        steps: [do: двигать(Ü)]
`
	const want = "καθάρισε #1 {空き(Ü), मुक्त, größe(café)} +Ü\n  do двигать Ü"
	wide := func(text string, high int) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			data = append(data, byte(unit>>(8*high)), byte(unit>>(8*(1-high))))
		}
		return string(data)
	}
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, text := range map[string]string{
		"clean": clean, "CRLF": windows, "CR": strings.ReplaceAll(clean, "\n", "\r"), "BOM": "\ufeff" + windows,
		"UTF-16LE": wide("\ufeff"+windows, 0), "UTF-16BE": wide("\ufeff"+windows, 1),
		"UTF-16LE, no BOM": wide(windows, 0), "UTF-16BE, no BOM": wide(clean, 1),
		"decomposed": norm.NFD.String(clean), "markers": "---\n" + clean + "...\n", "trailing ---": clean + "---\n",
		"odd spaces": strings.Replace(clean, "), मुक्त,", "),\u00a0मुक्त\t,", 1),
	} {
		loaded, diags := loadTexts(nil, "a.yaml", text)
		if loaded == nil {
			t.Errorf("%s: %s", name, diags)
			continue
		}
		sameText(t, outline(loaded.Agent), want)
		if pos := loaded.Agent.Goals[0].Plans[0].Steps[0].Pos; name != "markers" && (pos.Line != 10 || pos.Col != 17) {
			t.Errorf("%s: the step is at %d:%d", name, pos.Line, pos.Col)
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, plans := range []int{2000, 20000} {
		var text strings.Builder
		text.WriteString("percepts: {at: {key: [x, y]}}\nactions: {move(X): {uses: arm}}\ngoals:\n")
		for i := range plans {
			fmt.Fprintf(&text, "  g%d(A):\n    plans:\n      - when: at(A, Y), Y > %d\n        steps:\n"+
				"          - do: move(Y)\n          - achieve: g%d(Y)\n", i, i, (i+1)%plans)
		}
		b.Run(fmt.Sprint(plans, " plans"), func(b *testing.B) {
			for b.Loop() {
				if loaded, diags := loadTexts(nil, "a.yaml", text.String()); loaded == nil {
					b.Fatal(diags)
				}
			}
		})
	}
}

package manual

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

type command struct {
	text  string
	fails bool
	shown []string // its output
}

var comment = regexp.MustCompile(`(^|\s+)#( .*)?$`)

func (b block) commands() (all []command) {
	prompted := strings.HasPrefix(b.text, "$ ")
	isShell := slices.Contains([]string{"sh", "bash", "shell", "console"}, b.language)
	if !isShell && (b.language != "" || !prompted && !strings.HasPrefix(b.text, "bdinode ")) {
		return nil
	}
	for line := range strings.Lines(strings.ReplaceAll(b.text, "\\\n", "")) {
		line = strings.TrimRight(line, "\n")
		text, hasPrompt := strings.CutPrefix(line, "$ ")
		if prompted && !hasPrompt {
			all[len(all)-1].shown = append(all[len(all)-1].shown, line)
		} else if bare := comment.ReplaceAllString(text, ""); bare != "" {
			all = append(all, command{text: bare, fails: strings.HasSuffix(text, "# exits 1")})
		}
	}
	return all
}

func TestCommands(t *testing.T) {
	binary := peertest.BuildBdinode(t)
	// Pages mostly wait, so all run at once, whatever the number of cores.
	var running sync.WaitGroup
	for _, p := range pages(t) {
		running.Go(func() { t.Run(p.path, func(t *testing.T) { follow(t, p, binary) }) })
	}
	running.Wait()
}

// follow does what a reader of the page would.
func follow(t *testing.T, p page, binary string) {
	desk := sync.OnceValue(func() *desk { return newDesk(t, p, binary) })
	for _, b := range p.blocks {
		if b.mark == "log" {
			desk().awaitLog(strings.Split(b.text, "\n"))
		}
		for _, c := range b.commands() {
			switch w := wayOf(p, c); {
			case placeholder.MatchString(c.text) && strings.HasPrefix(c.text, "bdinode "):
				if err := lookUpFlags(t, c.text); err != nil {
					t.Errorf("%s:%d: %v", p.path, b.line, err)
				}
			case w == nil:
				t.Errorf("%s:%d: no row of ways_test.go fits %q", p.path, b.line, c.text)
			case w.whyNot != "":
				if err := parseFlags(t, c.text); err != nil {
					t.Errorf("%s:%d: %v", p.path, b.line, err)
				}
			default:
				desk().carryOut(c, w)
			}
		}
	}
}

var (
	placeholder = regexp.MustCompile(` \[?[A-Z]{3,}(\.\.\.|[ |\]]|$)| \[--`)
	invocation  = regexp.MustCompile(`(?:^|[ /])bdinode ((?:'[^']*'|"[^"]*"|[^|<>;&'"])+)`)
	word        = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	flagName    = regexp.MustCompile(`--[a-z][a-z-]*`)
)

// help returns the help of the command that the words begin with, once cobra has taken any flags among them.
func help(t *testing.T, words []string) (string, error) {
	output, err := bdinode(t, append(slices.Clone(words), "--help")...)
	if err == nil && words[0][0] != '-' && !strings.Contains(output, "Usage:\n  bdinode "+words[0]) {
		err = fmt.Errorf("there is no command %q", words[0])
	}
	return output, err
}

// parseFlags checks the flags, and their values, of a bdinode command that is not run.
func parseFlags(t *testing.T, text string) error {
	found := invocation.FindStringSubmatch(text)
	if found == nil || !strings.HasPrefix(text, "bdinode ") && !strings.Contains(text, "/bdinode "+found[1]) {
		return nil
	}
	words := word.FindAllString(found[1], -1)
	for i := range words {
		words[i] = strings.Trim(words[i], `'"`)
	}
	_, err := help(t, words)
	return err
}

// lookUpFlags checks a command whose flags may lack real values.
func lookUpFlags(t *testing.T, text string) error {
	names := regexp.MustCompile(`^( [a-z]\w*)*`).FindString(strings.TrimPrefix(text, "bdinode"))
	if names == "" {
		return nil
	}
	output, err := help(t, strings.Fields(names))
	if err != nil {
		return err
	}
	for _, flag := range flagName.FindAllString(text, -1) {
		if !slices.Contains(flagName.FindAllString(output, -1), flag) {
			return fmt.Errorf("bdinode%s has no flag %s", names, flag)
		}
	}
	return nil
}

func TestCommandsInProse(t *testing.T) {
	const journalHeader = "bdinode journal" // looks like a command, but is how a journal's files begin
	for _, p := range pages(t) {
		for _, code := range inlineCode.FindAllString(p.prose, -1) {
			if text := strings.Trim(code, "`"); strings.HasPrefix(text, "bdinode ") && text != journalHeader {
				if err := lookUpFlags(t, text); err != nil {
					t.Errorf("%s: %s: %v", p.path, code, err)
				}
			}
		}
	}
}

var moment = regexp.MustCompile(`\b\d+\\\.\d\ds\b`)

// after returns the output that follows the lines shown, or else the first of them that is missing.
func after(output string, shown []string) (rest, missing string) {
	for _, line := range shown {
		if line = strings.TrimSpace(line); line == "" || line == "..." {
			continue
		}
		pattern := strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*")
		pattern = moment.ReplaceAllLiteralString(pattern, `\d+\.\d\ds`)
		at := regexp.MustCompile(`(?m)^\s*` + pattern + ` *\n`).FindStringIndex(output)
		if at == nil {
			return "", line
		}
		output = output[at[1]:]
	}
	return output, ""
}

func TestFaultyCommandsAreCaught(t *testing.T) {
	for _, text := range []string{"bdinode chek a.yaml", "bdinode run a.yaml --polcy dhj", "bdinode test a.yaml --policy bold"} {
		if parseFlags(t, text) == nil {
			t.Errorf("%q was parsed", text)
		}
	}
	if lookUpFlags(t, "bdinode check [--supp] FILE...") == nil {
		t.Error("--supp was found")
	}
	for _, text := range []string{
		"frobnicate", "bdinode check a.yaml && frobnicate", "bdinode run a.yaml --mqtt-broker tcp://cell1", "mosquitto_pub -h cell1 -t a -n",
	} {
		if wayOf(page{}, command{text: text}) != nil {
			t.Errorf("there is a way to run %q", text)
		}
	}
	for _, shown := range [][]string{{"1.00s start b", "1.00s start a"}, {"1.00s start"}, {"... stop ..."}} {
		if _, missing := after("0.00s start a\n2.50s start b\n", shown); missing == "" {
			t.Errorf("%q was found", shown)
		}
	}
}

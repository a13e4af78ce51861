package manual

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"go/format"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/cli"
	"github.com/bdinode/bdinode/config"
)

// bdinode runs a command that needs no process of its own.
func bdinode(t *testing.T, args ...string) (output string, err error) {
	var out bytes.Buffer
	if status := cli.Main(t.Context(), args, nil, &out, &out); status != 0 {
		err = fmt.Errorf("bdinode %s: status %d\n%s", args[0], status, &out)
	}
	return out.String(), err
}

var fileHeading = regexp.MustCompile(`^# ([\w.-]+\.yaml)\b`)

// file gives the name under which the reader is to save the block, if any.
func (b block) file() string {
	if found := fileHeading.FindStringSubmatch(b.text); found != nil && b.language == "yaml" {
		return found[1]
	}
	return ""
}

func TestListings(t *testing.T) {
	for _, p := range pages(t) {
		var files []string
		dir := t.TempDir()
		for _, b := range p.blocks {
			if b.file() != "" {
				files = append(files, write(t, dir, b.file(), b.text))
			} else if err := checkListing(t, p, b); err != nil {
				t.Errorf("%s:%d: %v", p.path, b.line, err)
			}
		}
		if len(files) > 0 {
			if err := checkAgent(t, files...); err != nil {
				t.Errorf("%s: %v", p.path, err)
			}
		}
	}
}

func checkListing(t *testing.T, p page, b block) error {
	if path, isExcerpt := strings.CutPrefix(b.mark, "from "); isExcerpt {
		return checkExcerpt(b.text, read(t, path))
	}
	switch {
	case b.mark == "log" || b.mark == afterTheDiff:
		return nil
	case b.mark != "":
		return fmt.Errorf("the mark %q means nothing", b.mark)
	case b.language == "yaml" && strings.HasPrefix(b.text, "version: 1\n"):
		if p.path == "docs/language.md" {
			return nil // test/contract runs these
		}
		return checkAgent(t, write(t, t.TempDir(), "agent.yaml", b.text))
	case b.language == "yaml":
		return checkFragment(t, b.text)
	case b.language == "json":
		values := json.NewDecoder(strings.NewReader(b.text))
		return drain(func() error { return values.Decode(new(any)) })
	case b.language == "xml":
		elements := xml.NewDecoder(strings.NewReader(b.text))
		return drain(func() error { return elements.Decode(new(struct{})) })
	case b.language == "go":
		_, err := format.Source([]byte(b.text))
		return err
	}
	return nil
}

func drain(next func() error) error {
	for {
		if err := next(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func checkAgent(t *testing.T, files ...string) error {
	if _, err := bdinode(t, append([]string{"check"}, files...)...); err != nil {
		return err
	}
	if output, err := bdinode(t, append([]string{"test"}, files...)...); !strings.Contains(output, "no tests") {
		return err
	}
	return nil
}

var gap = regexp.MustCompile(`(?m)^\s*(#|//) \.\.\.\n`)

func checkExcerpt(excerpt, file string) error {
	for _, part := range gap.Split(excerpt, -1) {
		end := -1
		for depth := 0; depth <= 16 && end < 0; depth++ {
			for _, unit := range []string{" ", "\t"} {
				indented := "\n" + indent(part, strings.Repeat(unit, depth))
				if at := strings.Index("\n"+file, indented); at >= 0 {
					end = at + len(indented) - 1
				}
			}
		}
		if end < 0 {
			return fmt.Errorf("the file does not have, at this point:\n%s", part)
		}
		file = file[end:]
	}
	return nil
}

var lineWithText = regexp.MustCompile(`(?m)^.+$`)

func indent(text, by string) string { return lineWithText.ReplaceAllString(text, by+"$0") }

// surroundings are the places of an agent's file that a fragment may be from.
var surroundings = []string{
	"",
	"goals:\n",
	"goals:\n  g:\n    plans:\n    - steps:\n",
	"actions:\n",
	"tests:\n- name: t\n  script:\n",
	"mqtt:\n  actions:\n    a:\n",
}

var (
	diagnostic = regexp.MustCompile(`(?m)^\S+:\d+:\d+: (.*)$`)
	// A fragment may use what the rest of its agent would declare.
	undeclared = regexp.MustCompile(`^(warning: |no (relation|action|goal|param|percept|folder) )`)
)

func checkFragment(t *testing.T, text string) error {
	dir := t.TempDir()
	var fewest []string
	for _, above := range surroundings {
		if above != "" {
			above += indent(text, "      ")
		} else {
			above = text
		}
		output, err := bdinode(t, "check", write(t, dir, "fragment.yaml", above))
		found := diagnostic.FindAllStringSubmatch(output, -1)
		if err != nil && len(found) == 0 {
			return err
		}
		var faults []string
		for _, d := range found {
			if !undeclared.MatchString(d[1]) {
				faults = append(faults, d[1])
			}
		}
		if len(faults) == 0 {
			return nil
		}
		if fewest == nil || len(faults) < len(fewest) {
			fewest = faults
		}
	}
	if isSettings(write(t, dir, "settings.yaml", text)) {
		return nil
	}
	return fmt.Errorf("this is no part of an agent, nor a settings file: %s", strings.Join(slices.Compact(fewest), "; "))
}

func isSettings(path string) bool {
	flags := config.SettingFlags()
	if flags.Set("config", path) != nil {
		return false
	}
	_, err := config.LoadSettings(flags)
	return err == nil
}

func TestFaultyListingsAreCaught(t *testing.T) {
	const waiter = "from examples/tutorial/1-steps.yaml"
	for _, b := range []block{
		{mark: waiter, text: "- do: load\n- do: go(door)\n"},
		{mark: waiter, text: "desires:\n# ...\nactions:\n"},
		{mark: waiter, text: "goals:\nserve:\n"},
		{mark: "form examples/tutorial/1-steps.yaml"},
		{language: "yaml", text: "version: 1\ndesires: [goal: nowhere]\n"},
		{language: "yaml", text: "version: 1\ntests: [{name: t, script: [holds: false]}]\n"},
		{language: "yaml", text: "- do: go(dock)\n  retries: 2\n"},
		{language: "yaml", text: "- find: free(X\n"},
		{language: "yaml", text: "mqtt-brokr: tcp://cell1\n"},
		{language: "json", text: `{"id": 1,}`},
		{language: "xml", text: "<a><b></a>"},
		{language: "go", text: "if {"},
	} {
		if checkListing(t, page{}, b) == nil {
			t.Errorf("this passed: %+v", b)
		}
	}
}

// Package manual holds README.md, docs/*.md and examples/README.md to the program.
//
// # For authors
//
// What happens to a fenced block depends on its language, and on a mark: an
// HTML comment on the line before the fence.
//
//	<!-- from PATH -->   An excerpt of that file, at any indentation. A line
//	                     "# ..." or "// ..." stands for a gap.
//	<!-- log -->         Lines that the page's latest server must print next.
//
//	yaml                 If it begins with "version: 1", a whole agent: it is
//	                     checked, and its tests are run. If it begins with
//	                     "# NAME.yaml", a file: the page's files are checked
//	                     together, and its commands can use them. Anything else
//	                     is a fragment, whose keys and syntax are checked.
//	sh, console          Commands. So is a block with no language that begins
//	                     with "bdinode " or "$ ". After a "$ " line comes output.
//	json, xml, go        Parsed. Mark Go as an excerpt to have it compiled.
//	diff                 Applied to the source, and built; see policy_test.go.
//	any other            Not checked: diagrams and samples of output.
//
// A page's commands run in order, in a copy of the examples, with a broker, a
// rosbridge and a ROS master of their own behind the usual addresses. Each must
// succeed, unless its line ends in "# exits 1". A server runs on until the page
// ends, and must then stop cleanly. A command that no row of ways_test.go fits
// fails the test: add a row that runs it, or that says why not. Commands in
// prose, and those with placeholders such as FILE, have their flags looked up.
//
// Output that is shown must be printed, in that order, but other lines may come
// between. "..." stands for any text, and times such as 1.25s for any time.
package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const root = "../.."

type page struct {
	path   string // from the root
	prose  string // with the lines of blocks left empty
	blocks []block
}

type block struct {
	line                 int // of the opening fence
	language, mark, text string
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(root, path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func pages(t *testing.T) (all []page) {
	t.Helper()
	top, _ := filepath.Glob(root + "/*.md")
	docs, _ := filepath.Glob(root + "/docs/*.md")
	for _, path := range slices.Concat(top, docs, []string{"examples/README.md"}) {
		path = strings.TrimPrefix(path, root+"/")
		all = append(all, parsePage(t, path, read(t, path)))
	}
	return all
}

var (
	fence = regexp.MustCompile("^( *)```(\\w*)$")
	mark  = regexp.MustCompile(`^ *<!-- (.*) -->$`)
)

func parsePage(t *testing.T, path, text string) page {
	t.Helper()
	p, lines := page{path: path}, strings.Split(text, "\n")
	for i := 0; i < len(lines); i++ {
		opening := fence.FindStringSubmatch(lines[i])
		if opening == nil {
			continue
		}
		b, indent := block{line: i + 1, language: opening[2]}, opening[1]
		if marked := mark.FindStringSubmatch(lines[max(i-1, 0)]); marked != nil {
			b.mark = marked[1]
		}
		length := slices.Index(lines[i+1:], indent+"```")
		if length < 0 {
			t.Fatalf("%s:%d: the block is not closed", path, b.line)
		}
		for _, line := range lines[i+1:][:length] {
			b.text += strings.TrimPrefix(line, indent) + "\n"
		}
		clear(lines[i:][:length+2])
		p.blocks = append(p.blocks, b)
	}
	p.prose = strings.Join(lines, "\n")
	return p
}

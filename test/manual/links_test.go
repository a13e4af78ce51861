package manual

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	inlineCode  = regexp.MustCompile("`[^`]+`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)|(?:src|href)="([^"]+)"`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors names a page's headings as GitHub does.
func anchors(p page) map[string]bool {
	names := map[string]bool{}
	for _, found := range heading.FindAllStringSubmatch(p.prose, -1) {
		title := strings.ToLower(link.ReplaceAllString(found[1], ""))
		first := strings.ReplaceAll(notInAnchor.ReplaceAllString(title, ""), " ", "-")
		name := first
		for n := 1; names[name]; n++ {
			name = fmt.Sprintf("%s-%d", first, n)
		}
		names[name] = true
	}
	return names
}

func TestLinksResolve(t *testing.T) {
	for _, p := range pages(t) {
		for _, found := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(p.prose, ""), -1) {
			target := found[1] + found[2]
			if strings.Contains(target, "://") {
				continue
			}
			file, anchor, _ := strings.Cut(target, "#")
			path := p.path
			if file != "" {
				path = filepath.Join(filepath.Dir(p.path), file)
			}
			if _, err := os.Stat(filepath.Join(root, path)); err != nil || !filepath.IsLocal(path) {
				t.Errorf("%s links to %s, which is not in the repository", p.path, target)
			} else if anchor != "" && !anchors(parsePage(t, path, read(t, path)))[anchor] {
				t.Errorf("%s links to %s, which has no such heading", p.path, target)
			}
		}
	}
}

func TestTheIndexNamesEveryExample(t *testing.T) {
	index := read(t, "examples/README.md")
	entries, err := os.ReadDir(root + "/examples")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if entry.IsDir() && !strings.Contains(index, "]("+entry.Name()+")") {
			t.Errorf("examples/README.md has no link to %s", entry.Name())
		}
	}
}

// Package layout_test holds the shape of the source tree.
package layout_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	module = "github.com/bdinode/bdinode/"
	root   = "../.."
)

// layers lists every package. One may import only those in the rows above its
// own, so packages in one row know nothing of each other. Tests are exempt.
var layers = [][]string{
	{"term"},
	{"examples", "internal/calc", "internal/fields", "internal/listen", "internal/otlp", "internal/otlptest", "internal/queue", "internal/tuple"},
	{"internal/plan"},
	{"internal/cycle"},
	{"test/guarantee/generate"},
	{"internal/codec"},
	{"internal/beliefs"},
	{"reconsider"},
	{"intentions"},
	{"bdi"},
	{"internal/source"},
	{"internal/syntax"},
	{"internal/resolve"},
	{"bridge"},
	{"internal/wiring"},
	{"internal/links"},
	{"config"},
	{"internal/rosmsg"},
	{"internal/ros2msg", "internal/rosbridge", "internal/roswire"},
	{"internal/roscheck", "internal/rosnode"},
	{"internal/actionlib"},
	{"bridge/mqtt", "bridge/ros", "bridge/ros2"},
	{"internal/eventlog", "internal/lint", "internal/peertest", "internal/profile", "internal/schema", "state"},
	{"internal/coverage", "internal/ros2test", "internal/rostest", "internal/runner", "internal/starter"},
	{"internal/transports", "internal/transporttest"},
	{"internal/journal", "telemetry"},
	{"internal/journaltest", "internal/why"},
	{"viewer"},
	{"node"},
	{"internal/lockstep", "internal/scenario"},
	{"explore", "internal/replay", "sim/blocks", "sim/delivery", "sim/inprocess", "sim/patrol"},
	{"experiment", "sim/mqttlink", "sim/roslink"},
	{"cli"},
	{"cmd/bdinode", "test/ros/relay"},
}

// sources parses every file of the module but its tests, by package.
func sources(t *testing.T) map[string][]*ast.File {
	t.Helper()
	packages := map[string][]*ast.File{}
	err := filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == root {
			return err
		}
		relative := filepath.ToSlash(name)[len(root)+1:]
		if entry.IsDir() && (relative == "tools" || entry.Name() == "testdata" || entry.Name()[0] == '.') {
			return fs.SkipDir
		}
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		packages[path.Dir(relative)] = append(packages[path.Dir(relative)], file)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return packages
}

// ownImports maps the names by which a file knows this module's packages to their folders.
func ownImports(file *ast.File) map[string]string {
	imports := map[string]string{}
	for _, spec := range file.Imports {
		full, _ := strconv.Unquote(spec.Path.Value)
		if folder, own := strings.CutPrefix(full, module); own {
			name := path.Base(folder)
			if spec.Name != nil {
				name = spec.Name.Name
			}
			imports[name] = folder
		}
	}
	return imports
}

func layerOf(folder string) int {
	return slices.IndexFunc(layers, func(row []string) bool { return slices.Contains(row, folder) })
}

func TestPackagesImportOnlyThoseAbove(t *testing.T) {
	for folder, files := range sources(t) {
		if layerOf(folder) < 0 {
			t.Errorf("%s has no row in the table of layers", folder)
			continue
		}
		for _, file := range files {
			for _, imported := range ownImports(file) {
				if layerOf(imported) >= layerOf(folder) {
					t.Errorf("%s imports %s, which is not above it", folder, imported)
				}
			}
		}
	}
}

func TestEveryLayerExists(t *testing.T) {
	packages := sources(t)
	for _, folder := range slices.Concat(layers...) {
		if packages[folder] == nil {
			t.Errorf("the table of layers lists %s, which is no package", folder)
		}
	}
}

func TestThePublicAPIExposesOnlyItself(t *testing.T) {
	public := []string{"term", "bridge", "node"}
	packages := sources(t)
	for _, folder := range public {
		for _, file := range packages[folder] {
			imports := ownImports(file)
			ast.FileExports(file)
			ast.Inspect(file, func(n ast.Node) bool {
				switch n := n.(type) {
				case *ast.BlockStmt:
					return false
				case *ast.ValueSpec:
					return !strings.HasPrefix(n.Names[0].Name, "Err") // its type is error
				case *ast.FuncDecl:
					return n.Recv == nil || isExported(n.Recv.List[0].Type)
				case *ast.SelectorExpr:
					if from, ok := n.X.(*ast.Ident); ok && imports[from.Name] != "" && !slices.Contains(public, imports[from.Name]) {
						t.Errorf("%s exposes %s.%s", folder, from.Name, n.Sel.Name)
					}
				}
				return true
			})
		}
	}
}

func isExported(receiver ast.Expr) bool {
	switch e := receiver.(type) {
	case *ast.StarExpr:
		return isExported(e.X)
	case *ast.IndexExpr:
		return isExported(e.X)
	case *ast.Ident:
		return e.IsExported()
	}
	return true
}

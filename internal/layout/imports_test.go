// Package layout_test holds the module to the direction of its imports.
package layout_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/buplab/buplab"
	root   = "../.."
)

// layers gives the height of a folder and all below it. A package may depend
// on its own layer and lower ones. The packages of internal/run have no layer:
// what they import counts against whoever imports them.
var layers = map[string]int{
	"cmd":                           12,
	"examples":                      12,
	"experiments":                   11,
	".":                             10,
	"priors":                        9,
	"repair":                        9,
	"framework":                     8,
	"framework/internal/bup":        7,
	"framework/internal/buptr":      7,
	"framework/internal/powell":     7,
	"framework/internal":            6,
	"framework/subproblem":          6,
	"framework/core":                5,
	"framework/internal/priorcheck": 4,
	"internal":                      3,
	"python":                        3,
	"kernels":                       2,
	"kernels/asm":                   1,
}

var loops = []string{"framework/internal/bup", "framework/internal/buptr", "framework/internal/powell"}

// layerOf returns 0 for a package that has no layer.
func layerOf(pkg string) int {
	if within(pkg, "internal/run") {
		return 0
	}
	for layers[pkg] == 0 && strings.Contains(pkg, "/") {
		pkg = path.Dir(pkg)
	}
	return layers[pkg]
}

func within(pkg string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(pkg+"/", folder+"/") })
}

func TestImportsRunDownward(t *testing.T) {
	imports := moduleImports(t)
	for pkg := range imports {
		if within(pkg, "internal/run") {
			continue
		}
		if layerOf(pkg) == 0 {
			t.Errorf("%s has no layer; give it one, or move it under internal", pkg)
		}
		for dependency, chain := range dependencies(imports, pkg) {
			if layerOf(dependency) > layerOf(pkg) {
				t.Errorf("an import runs upward: %s", chain)
			}
			if dependency != pkg && within(pkg, loops...) && within(dependency, loops...) {
				t.Errorf("one loop imports another: %s", chain)
			}
			if within(dependency, "priors/plugins") && !within(pkg, "cmd", "experiments", "priors/plugins") {
				t.Errorf("only cmd and experiments may import the plugin host: %s", chain)
			}
		}
	}
}

func TestLibraryLinksNoRPCOrYAMLOrPlottingCode(t *testing.T) {
	list := exec.Command("go", "list", "-deps", module)
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	linked := strings.Fields(string(out))
	if !slices.Contains(linked, module+"/framework") {
		t.Fatalf("go list left out the framework:\n%s", out)
	}
	for _, pkg := range linked {
		if within(pkg, "google.golang.org", "github.com/hashicorp", "gopkg.in/yaml.v3", "gonum.org/v1/plot", "github.com/spf13") {
			t.Errorf("package buplab links %s", pkg)
		}
	}
}

// dependencies maps each package that pkg depends on to a chain of imports that leads there.
func dependencies(imports map[string][]string, pkg string) map[string]string {
	chains := map[string]string{pkg: pkg}
	for queue := []string{pkg}; len(queue) > 0; queue = queue[1:] {
		for _, next := range imports[queue[0]] {
			if chains[next] == "" {
				chains[next] = chains[queue[0]] + " -> " + next
				queue = append(queue, next)
			}
		}
	}
	return chains
}

// moduleImports maps each package's folder to those that it imports. It parses
// the files itself so as to see the code for every platform, and so that the
// test cache notices a change.
func moduleImports(t *testing.T) map[string][]string {
	imports := map[string][]string{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && outsideModule(name):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		imported := imports[path.Dir(name)]
		for _, spec := range file.Imports {
			if rest, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours {
				imported = append(imported, path.Join(".", rest))
			}
		}
		imports[path.Dir(name)] = imported
		return nil
	})
	if err != nil || len(imports["cmd/buplab"]) == 0 {
		t.Fatalf("found no imports of the command: %v", err)
	}
	return imports
}

func outsideModule(dir string) bool {
	_, err := os.Stat(filepath.Join(root, dir, "go.mod"))
	return err == nil || path.Base(dir) == "testdata" || strings.IndexAny(path.Base(dir), "._") == 0
}

package main

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

const declarations = `
type base struct{ Depth int }
type Run struct { base; Budget int; Next *Run }
func (r Run) Left(spent int) int { return 0 }
type Method interface{ Minimize(*Run) error }
const Limit = 3
`

func factsOf(t *testing.T, promised []string, files map[string]string) []string {
	t.Helper()
	module := fstest.MapFS{"go.mod": {Data: []byte("module example.com/m\ngo 1.26\n")}}
	for name, text := range files {
		module[name] = &fstest.MapFile{Data: []byte(text)}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, module); err != nil {
		t.Fatal(err)
	}
	facts, err := apiFacts(dir, promised)
	if err != nil {
		t.Fatal(err)
	}
	return facts
}

func TestChangesBehindAliases(t *testing.T) {
	promised := factsOf(t, nil, map[string]string{"api/api.go": "package api" + declarations + "func New(*Run) {}"})
	const facade = `package api
import "example.com/m/internal/core"
type (Run = core.Run; Method = core.Method; AnotherName = core.Run)
const Limit = core.Limit
func New(*core.Run) {}`

	for _, c := range []struct{ name, old, new, broken string }{
		{"only moved", "", "", ""},
		{"field added", "Budget int", "Budget, Seed int", ""},
		{"parameter renamed", "spent", "used", ""},
		{"field removed", "Budget int;", "", "api.Run.Budget: field int"},
		{"field retyped", "Budget int", "Budget int64", "now: field int64"},
		{"promoted field removed", "Depth int", "", "api.Run.Depth"},
		{"no longer comparable", "Budget int", "Budget int; x []int", "api.Run: comparable"},
		{"method removed", "Left", "left", "api.Run.Left: method"},
		{"method retyped", "spent int", "spent ...int", "api.Run.Left: method"},
		{"receiver made a pointer", "(r Run)", "(r *Run)", "needs no pointer"},
		{"interface grown", "error }", "error; Name() string }", "api.Method: interface"},
		{"interface sealed", "error }", "error; seal() }", "api.Method: interface"},
		{"constant changed", "= 3", "= 4", "api.Limit"},
	} {
		t.Run(c.name, func(t *testing.T) {
			core := "package core" + strings.Replace(declarations, c.old, c.new, 1)
			facts := factsOf(t, promised, map[string]string{"api/api.go": facade, "internal/core/core.go": core})
			expectBroken(t, promised, facts, c.broken)
		})
	}
}

func TestChangesToJSON(t *testing.T) {
	promised, err := fileFacts("a.jsonl", []byte(`{"f": 1, "ratio": null} {"runs": [{"n": 2}]}`))
	if err != nil {
		t.Fatal(err)
	}
	for text, broken := range map[string]string{
		`{"f": 5, "ratio": 1, "runs": [{"n": 3, "new": true}]}`: "",
		`{"f": "1", "ratio": null, "runs": [{"n": 2}]}`:         ".f: number",
		`{"f": 1, "runs": [{"n": 2}]}`:                          ".ratio: present",
		`{"f": 1, "ratio": null, "runs": [{"dim": 2}]}`:         ".runs[].n: present",
	} {
		facts, err := fileFacts("a.jsonl", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		expectBroken(t, promised, facts, broken)
	}
}

// expectBroken wants a report that holds want, or none if want is empty.
func expectBroken(t *testing.T, promised, facts []string, want string) {
	t.Helper()
	report := strings.Join(brokenPromises(promised, facts), "\n")
	if (report == "") != (want == "") || !strings.Contains(report, want) {
		t.Errorf("want %q to be reported, got:\n%s", want, report)
	}
}

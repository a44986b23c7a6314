package spec

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

const cell = `command: [sh, cell.sh, {resistance}, "--c={capacitance}"]
outputs: [r:2, skip: 1]
variables:
  - {name: resistance, start: 1e3, lower: 0, upper: .inf, log: true}
  - name: capacitance
    start: 1e-9
linear: ["resistance <= 1e6"]
budget: 2e2
eval_timeout: 90
journal: cell.jsonl
option: {prior: {decay: 2}}
`

// fromFile reads a file in the folder dir, after flags that are given as name=value.
func fromFile(text string, flags ...string) (*Run, error) {
	r := NewForFlags()
	for _, flag := range append(flags, "file=dir/p.yaml") {
		name, value, _ := strings.Cut(flag, "=")
		if err := r.Set(name, value); err != nil {
			return nil, err
		}
	}
	return r, r.parseFile([]byte(text))
}

func TestAFileSaysWhatFlagsDo(t *testing.T) {
	r, err := fromFile(cell)
	if err != nil {
		t.Fatal(err)
	}
	inf := math.Inf(1)
	got := []any{r.Command, r.dir, r.outputs.String(), r.names, r.x0, r.lower, r.upper, r.log, r.budget, r.evalTimeout, r.journal, r.options}
	want := []any{
		[]string{"sh", "cell.sh", "{resistance}", "--c={capacitance}"}, "dir", "r:2,skip", []string{"resistance", "capacitance"},
		[]float64{1e3, 1e-9}, []float64{0, -inf}, []float64{inf, inf}, []string{"1"}, 200, Duration(90 * time.Second),
		filepath.Join("dir", "cell.jsonl"), []string{"prior.decay=2"},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestFlagsOverrideTheFile(t *testing.T) {
	r, err := fromFile(cell, "budget=5", "x0=7,8", "journal=here.jsonl", "residuals=true", "linear=x2 >= 0", "option=prior.decay=3")
	if err != nil {
		t.Fatal(err)
	}
	if r.budget != 5 || r.x0[0] != 7 || r.journal != "here.jsonl" || r.outputs != nil || len(r.linear) != 1 || r.linear[0].Text != "x2 >= 0" ||
		!slices.Equal(r.options, []string{"prior.decay=2", "prior.decay=3"}) || len(r.names) != 2 {
		t.Errorf("got %+v", r)
	}
}

func TestAMistakeIsReportedWithItsLine(t *testing.T) {
	const head = "command: sh\nvariables:\n  - {name: a, start: 1}\n"
	for rest, want := range map[string]string{
		"budgte: 5":                                   `:4: unknown key "budgte"; the nearest is "budget"`,
		"varaibles: []":                               `:4: unknown key "varaibles"; the nearest is "variables"`,
		"maxiter: 5":                                  ":4: unknown key \"maxiter\"; use budget",
		"seed: 1\nbudget: many":                       ":5: budget: write a whole number",
		"seed: 1\nbudget: 0":                          ":5: budget must be at least 1",
		"budget: [1, 2]":                              ":4: budget: write one value",
		"radius: 0,5":                                 ":4: radius has a decimal comma",
		"final_radius: 1\nfinal-radius: 2":            ":5: final_radius was already given on line 4",
		"x0: [3]":                                     ":4: x0 was already given on line 2",
		"noise: some":                                 ":4: noise must be",
		"method: bupp":                                `:4: unknown method "bupp"`,
		"protocol: steam":                             `:4: unknown protocol "steam"`,
		"plugin_fallback: gp":                         ":4: plugin_fallback has no effect without",
		"outputs: [f, f]":                             ":4: outputs may hold one value",
		"linear:\n  - a <= 3\n  - b <= 3":             `:6: linear "b <= 3": unknown variable "b"`,
		"linear: [a <= 3, a >= 4]":                    ":4: linear constraint 2",
		"  - {name: b, start: 1, lower: 2}":           ":4: x0 must lie within the bounds, but b",
		"  - {name: b, start: -1, log: yes}":          ":4: b is on a logarithmic scale",
		"  - {name: b, start: .inf}":                  ":4: x0 must be finite",
		"  - {name: b, start: 1,5}":                   ":4: start has a decimal comma",
		"  - {name: b}":                               `:4: this variable lacks a "start"`,
		"  - {name: a, start: 2}":                     `:4: two variables are named "a"`,
		"  - {name: =b, start: 2}":                    ":4: a variable's name must begin with a letter",
		"  - name: b\n    start: 1\n    uper: 2":      `:6: unknown key "uper"`,
		"  - name: b\n    start: 1\n    upper: 2 ohm": ":6: upper must be a number",
		"x-command: [sh, --a={a}]":                    ":4: in a list, a word with braces needs quotes",
		"\t- {name: b}":                               ":4: this line is indented with a tab",
	} {
		r, err := fromFile(head + rest)
		if err == nil {
			_, err = r.OpenProgram(t.Context(), nil)
		}
		if err == nil {
			_, err = r.Prepare(t.Context(), Problem{}, io.Discard)
		}
		if err == nil || !strings.Contains(err.Error(), "dir/p.yaml"+want) {
			t.Errorf("%q: got %v, want %s", rest, err, want)
		}
	}
}

func TestAFileMayBeInAnyEncoding(t *testing.T) {
	wide := []byte{0xff, 0xfe}
	for _, c := range strings.ReplaceAll(cell, "\n", "\r\n") {
		wide = append(wide, byte(c), 0)
	}
	r := New()
	r.file = filepath.Join(t.TempDir(), "p.yaml")
	if err := os.WriteFile(r.file, wide, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := r.ReadFile(); err != nil || r.budget != 200 {
		t.Errorf("got the budget %d, and %v", r.budget, err)
	}
}

// FuzzProblemFile holds that a refusal names the file.
func FuzzProblemFile(f *testing.F) {
	f.Add(cell)
	f.Add("x-a: &a {start: 1}\ncommand: sh a\nvariables: [{<<: *a, name: k}]\nscale: 1, 2\nlog: k\noptions: [a=1]\nlinear: k <= 1")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := fromFile(text)
		if err == nil && r.plugin == "" && r.warmStart == "" && r.cheapModel == nil {
			_, err = r.Prepare(t.Context(), Problem{}, io.Discard)
		}
		if err != nil && !strings.HasPrefix(err.Error(), "dir/p.yaml:") {
			t.Errorf("the error has no place: %v", err)
		}
	})
}

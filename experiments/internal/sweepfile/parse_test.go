package sweepfile

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

const head = "suite: paper\ndims: 5\n"

func parse(t *testing.T, text string) *Sweep {
	t.Helper()
	s, err := Parse("s.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSpellingsGiveOneSweep(t *testing.T) {
	canonical := func(text string) string {
		data, err := json.Marshal(parse(t, text))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	want := canonical(`
suite: paper
problems: [trid]
dims: [5]
seeds: [0]
noise: [0.01]
budget: 500
solvers:
  - method: bup
  - {name: A, method: newuoa, options: {prior.decay: 0.5, gate: true}}
`)
	for name, text := range map[string]string{
		"single values and defaults": `{suite: paper, problems: trid, dims: 5, noise: 1e-2, stop_at: ,
			solvers: [bup, {name: A, method: [newuoa], options: {gate: true, prior: {decay: [5e-1]}}}]}`,
		"letter case and quotes": `{Suite: PAPER, PROBLEMS: Trid, dims: "5", noise: 1.0E-2, budget: 5e2,
			solvers: [BUP, {Name: A, Method: NEWUOA, options: {Gate: True, Prior.Decay: .50}}]}`,
		"anchors": `---
x-base: &base {method: newuoa, name: overridden}
x-options: &options {gate: true, prior.decay: 0.5}
suite: paper
problems: trid
dims: 5.0
noise: 0.01
slurm: {partition: main}
solvers:
  - {}
  - {<<: *base, name: A, options: *options}
---
`,
	} {
		if got := canonical(text); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

func TestGridsAreWrittenOutAndNamed(t *testing.T) {
	s := parse(t, head+`solvers:
  - {method: [a, b], prior: gp}
  - {name: g, repair: r, options: {y: [1,2], x: [u, v], fixed: 3}}
`)
	var names []string
	for _, solver := range s.Solvers {
		names = append(names, solver.Name)
	}
	want := []string{"a[prior=gp]", "b[prior=gp]", "g[x=u y=1]", "g[x=u y=2]", "g[x=v y=1]", "g[x=v y=2]"}
	if !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
	if got := fmt.Sprint(s.Solvers[4].Settings, s.Solvers[4].Options); got != "map[method:bup repair:r] map[fixed:3 x:v y:1]" {
		t.Errorf("g[x=v y=1] has %s", got)
	}
}

func TestQuotedOptionsStayText(t *testing.T) {
	const options = `{prior.tag: "007", prior.ver: "1.10", prior.list: "1,2", prior.plain: 1.10}`
	for _, entry := range []string{"name: a, command: b", "plugin: p.py"} {
		got := parse(t, head+"solvers: {"+entry+", options: "+options+"}").Solvers[0].Options
		if want := "map[prior.list:1,2 prior.plain:1.1 prior.tag:007 prior.ver:1.10]"; fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, want %s", entry, got, want)
		}
	}
}

func TestUnevenSpacesInANoiseList(t *testing.T) {
	if got := parse(t, head+"solvers: bup\nnoise: [0,1e-2, 1e-1]").Noise; !slices.Equal(got, []float64{0, 0.01, 0.1}) {
		t.Errorf("got %v", got)
	}
}

func TestConditionsAtTheTopHoldForEachSolverAndShowInItsName(t *testing.T) {
	var names []string
	for _, s := range parse(t, head+"digits: [off, 6]\nsolvers: [bup, {name: a}, {name: b, digits: 3}]").Solvers {
		names = append(names, fmt.Sprint(s.Name, s.Number(Digits)))
	}
	if want := []string{"bup[digits=off]0", "bup[digits=6]6", "a[digits=off]0", "a[digits=6]6", "b3"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
}

func TestOnlyTheNewerSuitesLeaveTheRadiusToSolvers(t *testing.T) {
	for text, want := range map[string][2]float64{
		head: {1, 1e-8}, "suite: more-wild\n": {1, 1e-8}, "problems: {name: a, command: b, x0: 1}\n": {1, 1e-8},
		head + "radius: default\n": {}, "suite: constrained\n": {}, "suite: constrained\nradius: 2\n": {2, 1e-8},
	} {
		if s := parse(t, text+"solvers: bup"); [2]float64{s.Radius, s.FinalRadius} != want {
			t.Errorf("%q has the radii %v and %v, want %v", text, s.Radius, s.FinalRadius, want)
		}
	}
}

func TestEachCombinationIsOneRun(t *testing.T) {
	s := parse(t, `{suite: paper, dims: [5, 6], seeds: [1, 2, 3], noise: [0, 1], solvers: [a, b],
		problems: [trid, {name: sim, command: ./sim -v, x0: [1, 2], minimum: 0}]}`)
	seen := map[string]bool{}
	for i := range s.Runs() {
		run := s.Run(i)
		seen[fmt.Sprintln(run.Suite, run.Problem.Name, run.N, run.Seed, run.Noise, run.Solver.Name)] = true
	}
	if s.Runs() != 36 || len(seen) != 36 || !seen["own sim 2 3 1 b\n"] {
		t.Errorf("%d runs: %v", s.Runs(), seen)
	}
}

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	const valid = head + "solvers: bup\n"
	bomb := "x-0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("x-%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	t.Setenv("MASTSIF", "")
	long := head + "x-long: &long " + strings.Repeat("a", 450_000) + "\n"
	own := func(key string) string {
		return "problems: {name: a, command: b, x0: [1, 2], " + key + "}\nsolvers: bup"
	}
	numbers := func(n int) string {
		var list strings.Builder
		for i := range n {
			fmt.Fprint(&list, i+1, ", ")
		}
		return "[" + list.String() + "]"
	}
	for _, c := range []struct{ text, want string }{
		{"# nothing\n", ":1: the file is empty"},
		{"hello", `:1: a sweep must consist of "key: value" lines`},
		{valid + "sedes: 1", `:4: unknown key "sedes"; the nearest is "seeds"`},
		{"suite: paper\ndims: 5\nsolvers: bup, newuoa", ":3: a list needs brackets: write [bup, newuoa]"},
		{"suite: paper\ndims: 5\nsolvers: [{window: 3}]", `:3: unknown key "window"; the nearest is "method"; a method's options go under "options"`},
		{valid + "Dims: 6", ":4: Dims was already given on line 2"},
		{valid + "problems:\n - trid\n - rosenbrok", `:6: unknown problem "rosenbrok"; the nearest is "rosenbrock"`},
		{"suite: rotate", `:1: unknown suite "rotate"; the nearest is "rotated"`},
		{valid + "budget: lots", `:4: budget must be a whole number from 1 to 1000000, not "lots"`},
		{valid + "budget: [1, 2]", ":4: budget must be a single value, not a list"},
		{valid + "seeds: [1, -2]", ":4: seeds must be a whole number"},
		{valid + "seeds: [1, 1]", ":4: seeds lists 1 twice"},
		{valid + "seeds: []", ":4: seeds is an empty list"},
		{valid + "noise: .nan", ":4: noise must be a number"},
		{valid + "noise: 0,01", `:4: noise has a decimal comma in "0,01"`},
		{valid + "noise: [0,01]", `:4: noise has a decimal comma in "0,01"`},
		{valid + "noise: [0, 1,5e-2]", `:4: noise has a decimal comma in "1,5e-2"`},
		{head + "solvers: {options: {decay: 1,5}}", ":3: decay has a decimal comma"},
		{head + "solvers:\n\t- bup", ":4: this line is indented with a tab"},
		{valid + "budget:\u00a05\nseeds: 1", ":4: this line has a no-break space"},
		{valid + "seeds: *all", ":4: *all has no anchor &all"},
		{"```yaml\n" + valid, ":1: not valid YAML"},
		{valid + "stop_at: 1e7", ":4: stop_at is a relative error"},
		{valid + "---\nname: b", ":4: a second YAML document"},
		{valid + "slurm: {partiton: a}", `nearest is "partition"`},
		{head, "no solvers"},
		{head + "solvers:\n - bup\n - method: bup", `:5: the solver on line 4 is also called "bup"`},
		{head + "solvers: {name: a, command: b, prior: gp}", ":3: prior does not apply to an outside solver"},
		{head + "solvers: {name: a, command: b | c}", ":3: no shell reads"},
		{head + "solvers: {plugin_timeout: 1s}", ":3: plugin_timeout applies only"},
		{"suite: paper\nsolvers: bup", ":1: suite paper needs dimensions"},
		{"suite: paper\ndims: 4\nsolvers: bup", ":2: problem bdqrtic needs a dimension from 5"},
		{"suite: more-wild\ndims: 4\nsolvers: bup", ":2: these problems have dimensions of their own"},
		{"problems: {name: a, command: b}\nsolvers: bup", `:1: this problem lacks "x0"`},
		{own("lower: [0, 0, 0]"), ":1: lower has 3 numbers, and x0 has 2"},
		{own("lower: 5"), "bound"},
		{own("upper: [3, lots]"), ":1: upper must be a number"},
		{own("outputs: [f, r:3]"), ":1: outputs must hold either one value f or some residuals"},
		{own("outputs: [f, lt]"), `:1: outputs: unknown role "lt"`},
		{valid + "digits: 0", ":4: digits must be a whole number from 1 to 17"},
		{valid + "failures: 10", ":4: failures is the share"},
		{valid + "failures: [0,05]", ":4: failures has a decimal comma"},
		{valid + "units: 1e-9", ":4: units is the largest factor"},
		{valid + "residuals: on", ":4: none of these problems has residuals"},
		{valid + "constraint_units: 100", ":4: none of these problems has constraints"},
		{valid + "noise: 1\nrelative_noise: 1", ":5: give noise or relative_noise"},
		{head + "relative_noise: 1\nsolvers: {noise: known}", ":4: relative noise has no one σ"},
		{head + "solvers: {takes: bounds}", ":3: takes applies only to an outside solver"},
		{valid + "kind: bounded", `:4: kind applies only to "suite: cutest"`},
		{valid + "problems: {sif: BARD}", `:4: a SIF file needs "suite: cutest"`},
		{"suite: cutest\nsolvers: bup", ":1: suite cutest needs a folder of SIF files"},
		{"suite: cutest\nfolder: .\nsolvers: bup", ":2: folder: . has no files named *.SIF"},
		{long + "solvers: {name: a, command: [" + strings.Repeat("*long, ", 5000) + "]}", "limit of 16 MiB"},
		{long + "solvers: {name: a, command: [*long], options: {a: " + numbers(900) + "}}", "limit of 16 MiB"},
		{long + "solvers: {options: {*long : {" + strings.ReplaceAll(strings.Trim(numbers(900), "[]"), ",", ": 1,") + "}}}", "limit of 16 MiB"},
		{bomb, "limit of 100000 values"},
		{"x-a: &a [*a]", "limit of 100000 values"},
		{head + "solvers: {options: {a: " + numbers(40) + ", b: " + numbers(40) + "}}", "limit of 1000 solvers"},
		{"suite: paper\nsolvers: bup\ndims: [5, 6, 7]\nseeds: " + numbers(20000), "1020000 runs, and the limit is 1000000"},
	} {
		_, err := Parse("s.yaml", []byte(c.text))
		if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

// Any value under any key gives an error or a sweep that can be run.
func TestNoShapeOfFilePanics(t *testing.T) {
	keys := strings.Fields("suite problems dims seeds noise solvers slurm name command x0 minimum options method lower outputs digits takes <<")
	words := strings.Fields(`paper more-wild trid 5 0,5 ~ "" [] {}`)
	var value func(t *rapid.T, depth int) string
	value = func(t *rapid.T, depth int) string {
		kind := rapid.IntRange(0, 2).Draw(t, "kind")
		if depth == 3 || depth > 0 && kind == 0 {
			return rapid.SampledFrom(words).Draw(t, "word")
		}
		if depth > 0 && kind == 1 {
			return "[" + value(t, depth+1) + "]"
		}
		var pairs []string
		for _, key := range rapid.SliceOfDistinct(rapid.SampledFrom(keys), rapid.ID).Draw(t, "keys") {
			pairs = append(pairs, key+": "+value(t, depth+1))
		}
		return "{" + strings.Join(pairs, ", ") + "}"
	}
	rapid.Check(t, func(t *rapid.T) {
		if s, err := Parse("s.yaml", []byte(value(t, 0))); err == nil && s.Runs() == 0 {
			t.Error("a sweep without runs was accepted")
		}
	})
}

package sweepfile

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/buplab/buplab/internal/results"
)

// FuzzParse asks that any text be refused by file name, or give a sweep within
// the limits, whose runs all exist and whose settings are the same each time.
func FuzzParse(f *testing.F) {
	shipped, _ := filepath.Glob("../../sweeps/*.yaml")
	for _, path := range shipped {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text))
	}
	f.Add(`{suite: cutest, problems: [ring, {sif: DECAY, parameters: {M: 9}, name: d, minimum: 0}], relative_noise: 0.1, units: [off, 1e3],
solvers: [{name: s, command: [a], takes: bounds, timeout: 1m, options: {k: ["007", 1]}}], slurm: {tasks: 3, args: [-M, x]}}`)
	f.Add(`{problems: {name: p, command: a b, x0: [1, 2], lower: [0, -.inf], upper: 3, outputs: [r:2, le], cheap_model: c, protocol: stream},
digits: 6, failures: 0.1, constraint_units: 1e4, radius: default, solvers: {plugin: p.py, cheap_model: own, residuals: [on, off], reveal_problem: yes}}`)
	f.Setenv("MASTSIF", "../../problems/sif/testdata")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(strings.ToLower(text), "folder") {
			t.Skip("it could name any folder on this machine")
		}
		s, err := Parse("s.yaml", []byte(text))
		if err != nil {
			if !strings.HasPrefix(err.Error(), "s.yaml:") {
				t.Fatal(err)
			}
			return
		}
		if s.Runs() < 1 || s.Runs() > results.MaxRuns || len(s.Solvers) > maxSolvers {
			t.Fatalf("%d runs of %d solvers", s.Runs(), len(s.Solvers))
		}
		names := map[string]bool{"": true}
		for i := range s.Solvers {
			run := s.Run(s.Runs() - 1 - i)
			if names[run.Solver.Name] || run.Problem.Name == "" || run.N < 1 || !(run.Noise >= 0) {
				t.Fatalf("a run of %q on %q is %+v", run.Solver.Name, run.Problem.Name, run)
			}
			names[run.Solver.Name] = true
		}
		settings, err := json.Marshal(s)
		if again, _ := json.Marshal(parse(t, text)); err != nil || string(again) != string(settings) {
			t.Fatalf("the settings are %s, and then %s (%v)", settings, again, err)
		}
	})
}

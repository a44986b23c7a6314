package report_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/buplab/buplab/experiments/report"
)

const (
	journalHeader = `{"format":"buplab-journal","version":1,"objective":"./sim","x0":[0,0],"lower":[-1,null]}` + "\n"
	failedRecord  = `{"evaluation":2,"x":[1,0],"f":null,"error":"mesh failed"}` + "\n"
	tornJournal   = journalHeader + `{"evaluation":1,"x":[0,0],"f":17}` + "\n" + failedRecord +
		`{"evaluation":3,"x":[0.5,-2],"f":-0.25}` + "\n" + `{"evaluation":4,"x":[0,1],"f":3}` + "\n" + `{"evaluation":5,"x":[`
)

func TestJournal(t *testing.T) {
	w := write(t, report.Options{Paths: []string{file(t, "run.log", tornJournal)}})
	w.says("mesh failed", "./sim")
	w.column("summary", "lowest_f", "-0.25")
	w.column("summary", "at_evaluation", "3")
	w.column("variables", "best", "0.5 -2")
	w.column("variables", "lower", "-1 ")
	if paths := w.read("figures/paths.svg"); !strings.Contains(paths, ">x2<") || !strings.Contains(paths, ">failed<") {
		t.Errorf("a variable or the failures are missing:\n%s", paths)
	}
}

func TestJournalsSideBySideEvenIfAllFailed(t *testing.T) {
	w := write(t, report.Options{Paths: []string{file(t, "good", tornJournal), file(t, "bad", journalHeader+failedRecord)}})
	w.column("summary", "lowest_f", "-0.25 ")
	w.column("bad-variables", "best", " ")
}

func timings(cpu, set string, size int, gflops float64) string {
	return fmt.Sprintf(`{"format":"buplab-bench","version":1,"cpu":%q,"kernels":%[2]q,"results":[
		{"kernel":"Cholesky","implementation":%[2]q,"size":%[3]d,"shape":"%[3]d","nanoseconds":1,"gflops":%[4]v},
		{"kernel":"Cholesky","implementation":"gonum","size":%[3]d,"shape":"%[3]d","nanoseconds":9,"gflops":1}]}`, cpu, set, size, gflops)
}

func TestTimingsOfSeveralCPUs(t *testing.T) {
	fromPowerShell, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(timings("Zen", "avx2", 41, 30))
	must(t, err)
	w := write(t, report.Options{Paths: []string{
		file(t, "a.json", fromPowerShell),
		file(t, "b.json", timings("Graviton", "neon", 101, 20)),
	}})
	w.column("speeds", "gflops_1", "30 ")
	w.column("speeds", "gflops_2", " 20")
	if speed := w.read("figures/speed.svg"); !strings.Contains(speed, ">Zen<") || !strings.Contains(speed, ">Graviton<") {
		t.Errorf("the CPUs are not in one figure:\n%s", speed)
	}
}

func TestFilesThatDoNotFitAreRefused(t *testing.T) {
	journal := file(t, "run.jsonl", tornJournal)
	for want, options := range map[string]report.Options{
		"each kind by itself": {Paths: []string{journal, file(t, "a.json", timings("Zen", "go", 1, 1))}},
		"apply to runs":       {Paths: []string{journal}, Peers: []string{"pycma"}},
		"no evaluations yet":  {Paths: []string{file(t, "new.jsonl", journalHeader)}},
		"not the output of":   {Paths: []string{file(t, "result.json", `{"x":[1],"f":0}`)}},
	} {
		if _, err := report.Write(t.Context(), new(strings.Builder), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}

func TestJournalOfAFit(t *testing.T) {
	const open = `{"format":"buplab-journal","version":2,"x0":[0,0,0],"outputs":["r..."],"names":["mass","=k","gap"]}
{"evaluation":1,"x":[0,0,0],"f":200,"outputs":[10,10]}
{"evaluation":2,"x":[1,2,3],"f":18,"outputs":[3,-3]}
`
	w := write(t, report.Options{Paths: []string{file(t, "fit.jsonl", open+`{"result":{"status":"converged","x":[1,2,3],`+
		`"standard_errors":[0.5,0.25,null],"correlations":[[1,-0.9,null],[-0.9,1,null],[]],"undetermined":[2],`+
		`"cheap_calls":70,"trust":{"weight":0.8,"error_ratio":0.25},"warnings":["mind the gap"]}}`)}})
	w.column("trust", "error_ratio", "0.25")
	w.says("mind the gap", "converged", "not determined by the data")
	w.column("variables", "standard_error", "0.5 0.25 ")
	w.column("correlation-matrix", "'=k", "-0.9 1 ")
	w.draws("correlations", "mass", "−0.90")
	w.draws("residuals", "At the best point: root mean square 3", "At the start: root mean square 10")
	w.draws("paths", "mass", "gap")

	w = write(t, report.Options{Paths: []string{file(t, "fit.jsonl", open)}})
	w.says("no standard errors or correlations yet")
	w.draws("residuals", "At the best point: root mean square 3")
}

func TestJournalWithConstraints(t *testing.T) {
	const infeasible = `{"format":"buplab-journal","version":2,"x0":[0],"outputs":["f","ge","le"],"feasibility":1e-6}
{"evaluation":1,"x":[0],"f":-9,"outputs":[-9,-2,-1],"violation":2}
{"evaluation":2,"x":[1],"f":-5,"outputs":[-5,-1,-1],"violation":1}
`
	w := write(t, report.Options{Paths: []string{file(t, "run.jsonl", infeasible)}})
	w.says("No point in", "breaks them least")
	w.column("summary", "violation", "1")
	w.column("constraints", "state", "broken met")

	w = write(t, report.Options{Paths: []string{file(t, "run.jsonl", infeasible+`{"evaluation":3,"x":[3],"f":4,"outputs":[4,1,-1]}
{"evaluation":4,"x":[2],"f":1,"outputs":[1,-1e-7,-1],"violation":1e-7}
{"result":{"status":"converged","x":[2],"constraints":[-1e-7,-1],"multipliers":[-3,0],"linear_multipliers":[2,0]}}`)}})
	w.column("summary", "lowest_f", "1")
	w.column("variables", "best", "2")
	w.column("constraints", "state", "active met active met")
	w.column("constraints", "multiplier", "-3 0 2 0")
	w.draws("violation", "best so far")
}

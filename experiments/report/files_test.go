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

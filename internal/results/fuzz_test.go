package results

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"
)

// tabulate returns the text of a runs.csv.
func tabulate(runs []Run) []byte {
	var text bytes.Buffer
	table := csv.NewWriter(&text)
	must(0, table.Write(append(requiredColumns(), "status", "error")))
	for _, run := range runs {
		must(0, table.Write(row(run)))
	}
	table.Flush()
	return text.Bytes()
}

func checkSizes(t *testing.T, run Run) {
	t.Helper()
	if run.N < 1 || run.Evaluations < 0 || slices.Min(run.Hits[:]) < 0 || !(run.Noise >= 0) || math.IsInf(run.Noise, 0) {
		t.Fatalf("accepted %+v", run)
	}
}

// FuzzTableOfRuns asks that any text give sound runs, up to an error that names the file.
func FuzzTableOfRuns(f *testing.F) {
	f.Add(columns + "s,paper,trid,5,42,0,65,20,37,,,3e-4\n")
	f.Add("sep=;\nRuns\n" + strings.ReplaceAll(columns, ",", ";") + "'=s;cutest;A;5;42;0,5;65;20,0;NA;;;3,0D-04\n# the end")
	f.Fuzz(func(t *testing.T, text string) {
		index := 0
		for run, err := range tableRuns("t.csv", []byte(text)) {
			if err != nil {
				if !strings.HasPrefix(err.Error(), "t.csv: ") {
					t.Fatal(err)
				}
				continue
			}
			if checkSizes(t, run); run.Index != index || run.Solver == "" || run.Suite == "" || run.Problem == "" {
				t.Fatalf("run %d is %+v", index, run)
			}
			index++
		}
	})
}

// FuzzTableReadsBack asks that runs.csv give back its runs, whatever their names and messages.
func FuzzTableReadsBack(f *testing.F) {
	f.Add("bup[tau=1]", "spring", "", uint64(42), 1e-9)
	f.Add(`=cmd|"a,b"`, "#1", "@ fault", uint64(0), -0.5)
	f.Add("a", "b", "it printed 1;2;3;4;5;6;7;8;9;10;11;12", uint64(0), math.NaN())
	f.Add("'=a", "b", "", uint64(0), 1.0)
	f.Fuzz(func(t *testing.T, solver, problem, message string, seed uint64, relError float64) {
		for _, name := range []string{solver, problem} {
			if name == "" || name != strings.TrimSpace(name) || strings.ContainsFunc(name, unicode.IsControl) {
				t.Skip("a sweep file cannot give this name")
			}
		}
		want := []Run{{
			Solver: solver, Suite: OwnSuite, Problem: problem, N: 2, Seed: seed, Evaluations: 9, Hits: [4]int{3},
			RelError: relError, Status: Failed, Error: strings.Join(strings.Fields(message), " "),
		}}
		if got := collect(t, tableRuns("t.csv", tabulate(want))); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("got  %v\nwant %v", got, want)
		}
	})
}

// FuzzFolder asks that any sweep.json and any log be refused, or give sound runs
// in order, as many as the folder counts.
func FuzzFolder(f *testing.F) {
	const manifest = `{"format":"buplab-sweep","version":2,"runs":3,"budget":9,"solvers":["a"],"settings":{"seeds":[0]}}`
	f.Add(manifest, `{"index":1,"solver":"a","n":2,"evaluations":9,"hits":[3,0,0,0],"curve":[[1,1],[3,0.01]],"rel_error":0.01}
{"index":0,"n":2,"status":"skipped"}
{"index":2,"n":2,"status":"failed","values":{"start":3,"falls":[[1,3],[4,1]],"lowest":1,"answer":null}}
{"index":2,"n":`)
	f.Add(manifest, `{"index":1,"n":-1}`+"\n")
	dir := f.TempDir()
	must(0, os.Mkdir(filepath.Join(dir, logsName), 0o700))
	f.Fuzz(func(t *testing.T, manifest, lines string) {
		check(t, os.WriteFile(filepath.Join(dir, manifestName), []byte(manifest), 0o600))
		m, err := readManifest(dir)
		if err != nil {
			return
		}
		check(t, os.WriteFile(filepath.Join(dir, logsName, "a.jsonl"), fmt.Appendf(nil, "{\"sweep\":%q}\n%s", m.id(), lines), 0o600))
		if exists, err := Verify(dir, m); !exists {
			t.Fatalf("the folder does not hold its own sweep: %v", err)
		}
		folder, last, read := must(Open(dir)), -1, 0
		for run, err := range folder.Runs() {
			if err != nil {
				return
			}
			if checkSizes(t, run); run.Index <= last || !folder.Has(run.Index) || folder.HasFailed(run.Index) != (run.Status == Failed) {
				t.Fatalf("after run %d came %+v", last, run)
			}
			last, read = run.Index, read+1
		}
		for index := range m.Runs {
			if folder.HasSkipped(index) {
				read++
			}
		}
		if stored, _ := folder.Count(); stored != read {
			t.Fatalf("%d runs are counted, and %d read or skipped", stored, read)
		}
	})
}

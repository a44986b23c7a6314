package report_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/buplab/buplab/experiments/report"
	"github.com/buplab/buplab/internal/results"
)

// FuzzReport asks that any file, or any line in a results folder's log, be refused
// or give a page in which no text has become markup.
func FuzzReport(f *testing.F) {
	f.Add(tableHeader+"g[k=1],toy,<script>,2,0,0,9,3,5,,,1e-4\ng[k=2],toy,<script>,2,0,0,9,3,5,7,9,0\n", false)
	f.Add(tableHeader+"a,toy,p,2,0,0.1,9,,,,,1e-4\nb,toy,p,2,0,0.1,9,,,,,1\n", false)
	f.Add(timings("<script>", "avx2", 41, 30), false)
	f.Add(tornJournal, false)
	f.Add(`{"index":1,"solver":"b","suite":"toy","problem":"p","n":2,"evaluations":9,"hits":[3,0,0,0],"curve":[[1,1],[3,0.01]],"rel_error":0.01}`, true)
	f.Add(`{"index":1,"solver":"b","suite":"toy","problem":"p","n":-1,"evaluations":9,"curve":[[1,1]]}`, true)
	f.Fuzz(func(t *testing.T, text string, inLog bool) {
		path := file(t, "input", text)
		if inLog {
			path = store(t, results.Manifest{Runs: 3}, solved("a", "p", 5))
			logs, _ := filepath.Glob(filepath.Join(path, "runs", "*"))
			log, err := os.ReadFile(logs[0])
			must(t, err)
			must(t, os.WriteFile(logs[0], append(log, text+"\n"...), 0o666))
		}
		page, err := report.Write(t.Context(), new(strings.Builder), report.Options{Paths: []string{path}, AllTables: true})
		if err != nil {
			if strings.Contains(err.Error(), "writing the page") {
				t.Fatalf("the input was accepted, and then: %v", err)
			}
			return
		}
		if html := (written{T: t, dir: filepath.Dir(page)}).read("index.html"); strings.Contains(html, "<script") {
			t.Fatal("the page has a script")
		}
	})
}

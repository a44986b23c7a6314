package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/study"
	"github.com/buplab/buplab/internal/results"
)

// notes lists whatever could mislead a reader of the tables.
func notes(runs *study.Study) []string {
	var notes []string
	budgets := map[int]bool{}
	for _, source := range runs.Sources {
		notes = append(notes, sourceNotes(source)...)
		if source.Runs > 0 && source.Budget > 0 {
			budgets[source.Budget] = true
		}
	}
	if len(budgets) > 1 {
		notes = append(notes, "The sources had different budgets. A noise-free run counts as solved only within the least "+
			"budget of the solvers compared, but a final error may be lower only because a solver ran longer.")
	}
	for _, p := range parts(runs.View) {
		for _, level := range ascending(p.View, noiseOf) {
			if len(level.MatchAll().Instances) == 0 {
				notes = append(notes, fmt.Sprintf("No run of %s at %s is shared by all its solvers, so they are "+
					"compared in pairs only. Name fewer solvers to see the rest.", describe(level), sigma(level.Instances[0].Noise)))
			}
		}
		if p.Instances[0].Suite == "paper" {
			notes = append(notes, "The BUP-TR paper does not define its problems, so results on the suite "+
				"of that name compare with its tables in kind, not digit for digit.")
		}
	}
	return notes
}

func sourceNotes(source study.Source) []string {
	var notes []string
	if folder := source.Folder; folder != nil {
		if stored, _ := folder.Count(); stored < folder.Manifest.Runs {
			notes = append(notes, fmt.Sprintf("%s is unfinished: it has %d of its %d runs. The same sweep command carries it on.",
				source.Name, stored, folder.Manifest.Runs))
		}
		if folder.UsesLowestFound() {
			notes = append(notes, "Some problems in "+source.Name+" have no known minimum, so the lowest value that any run found "+
				"stands for it. One solver always counts as solving those, however far it is from the true minimum.")
		}
		if len(folder.Environments) > 1 {
			notes = append(notes, "The runs in "+source.Name+" were not all made with the same version, programs, CPU and kernels.")
		}
	}
	if source.Runs == 0 {
		notes = append(notes, noSharedRuns(source.Name)+".")
	}
	if source.Failed > 0 {
		notes = append(notes, fmt.Sprintf("%s in %s failed. A failed run keeps the tolerances that it had reached, and its "+
			"final error counts as infinite. The first was %.300s", plural(source.Failed, "run"), source.Name, source.FirstFailure))
	}
	if len(source.Renamed) > 0 {
		notes = append(notes, "Kept apart from solvers of the same name, whose results on the same runs differ: "+
			strings.Join(source.Renamed, ", ")+".")
	}
	return notes
}

func noSharedRuns(peer string) string {
	return peer + " has no run with the same suite, problem, n, seed and noise as any of yours"
}

func sourcesSection(runs *study.Study) document.Section {
	sources := runs.Sources
	table := &document.Table{Columns: []document.Column{
		{Title: "Source"}, numbers("Runs", "runs"), numbers("Failed", "failed"), numbers("Budget", "budget"),
		numbers("Stopped at", "stop_at"), {Title: "Version"}, {Title: "CPU"}, {Title: "Kernels"},
	}}
	for _, source := range sources {
		budget, stopAt := missing(), missing()
		if source.Budget > 0 {
			budget = count(source.Budget)
		}
		if source.StopAt > 0 && (source.Folder != nil || source.Shipped) {
			stopAt = document.Cell{Text: scientific(source.StopAt, -1), Values: []float64{source.StopAt}}
		}
		environments := []results.Environment{{}}
		if source.Folder != nil && len(source.Folder.Environments) > 0 {
			environments = source.Folder.Environments
		}
		for _, made := range environments {
			table.Rows = append(table.Rows, []document.Cell{
				document.Label(source.Name), count(source.Runs), count(source.Failed), budget, stopAt,
				document.Label(made.Buplab), document.Label(made.CPU), document.Label(made.Kernels),
			})
		}
	}
	caption := "Budgets are in evaluations per (n + 1)."
	if slices.ContainsFunc(sources, func(s study.Source) bool { return s.Shipped }) {
		onCUTEst := len(runs.Where(func(i *study.Instance) bool { return i.Suite == results.CUTEstSuite }).Instances)
		if onCUTEst < len(runs.Instances) {
			caption += " " + results.PeersCredit
		}
		if onCUTEst > 0 {
			caption += " " + results.CUTEstCredit
		}
	}
	return document.Section{Title: "Sources", Items: []document.Item{
		{Name: "sources", Title: "Where the runs came from", Caption: caption, Table: table},
	}}
}

package report

import (
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/cutest"
	"github.com/buplab/buplab/experiments/internal/study"
	"github.com/buplab/buplab/experiments/problems"
)

// constrainedTolerance is the tightest at which a problem with constraints is
// scored. A violation of 1e-6 is allowed there, which can move f by more than 1e-7.
const constrainedTolerance = 1e-5

// A part is a suite or, if its problems are of several kinds, one kind of them.
// Each part has its own solvers and tolerances, and so gets tables of its own.
type part struct {
	study.View
	title, filePrefix string
}

func parts(all study.View) []part {
	var parts []part
	for _, suite := range study.GroupBy(all, suiteOf) {
		name, kinds := suite.Instances[0].Suite, study.GroupBy(suite, kindOfProblem)
		for _, kind := range kinds {
			p := part{kind, "Suite " + name, name}
			if kind := kindOfProblem(kind.Instances[0]); len(kinds) > 1 {
				p.title, p.filePrefix = p.title+", "+kind+" problems", name+"-"+kind
			}
			parts = append(parts, p)
		}
	}
	return parts
}

func kindOfProblem(i *study.Instance) string {
	if i.Kind == "" {
		return "other"
	}
	return i.Kind
}

func isConstrained(i *study.Instance) bool { return i.Kind == cutest.Constrained }

// describe names the suites of a view, and the kinds of problem where they are known.
func describe(view study.View) string {
	var names []string
	for _, suite := range study.GroupBy(view, suiteOf) {
		name := suite.Instances[0].Suite
		if name != problems.ConstrainedSuite && slices.ContainsFunc(suite.Instances, func(i *study.Instance) bool { return i.Kind != "" }) {
			var kinds []string
			for _, kind := range ascending(suite, kindOfProblem) {
				kinds = append(kinds, kindOfProblem(kind.Instances[0]))
			}
			name += " (" + strings.Join(kinds, " and ") + " problems)"
		}
		names = append(names, name)
	}
	if len(names) == 1 {
		return "suite " + names[0]
	}
	return "suites " + strings.Join(names, ", ")
}

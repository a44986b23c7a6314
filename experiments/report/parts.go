package report

import (
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/cutest"
	"github.com/buplab/buplab/experiments/internal/study"
	"github.com/buplab/buplab/internal/results"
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
		if slices.ContainsFunc(suite.Instances, func(i *study.Instance) bool { return i.Kind != "" }) {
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

// comparison makes the tables and figures of the paper's Section 5, for some of a study's runs.
type comparison struct {
	baseline *study.Solver
	// peers are the other recorded solvers with which the sweeps' own are compared.
	peers []*study.Solver
	// levels index the tolerances that runs had the chance to reach, loosest first.
	levels []int
}

// newComparison takes as its baseline the chosen solver if that has runs in the
// view, or else the first peer that has, or else the first solver.
func newComparison(view study.View, chosen *study.Solver) comparison {
	present := view.Present().Solvers
	c := comparison{baseline: chosen, levels: []int{0}}
	if !slices.Contains(present, chosen) {
		c.peers = slices.DeleteFunc(slices.Clone(present), func(s *study.Solver) bool { return !s.Recorded })
		if c.baseline = present[0]; len(c.peers) > 0 {
			c.baseline, c.peers = c.peers[0], c.peers[1:]
		}
	}
	tightest := view.StopAt()
	if !slices.ContainsFunc(view.Instances, func(i *study.Instance) bool { return !isConstrained(i) }) {
		tightest = max(tightest, constrainedTolerance)
	}
	for level, tolerance := range results.Tolerances() {
		if level > 0 && tolerance >= tightest {
			c.levels = append(c.levels, level)
		}
	}
	return c
}

func (c comparison) tightest() int { return c.levels[len(c.levels)-1] }

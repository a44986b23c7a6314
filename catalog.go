package buplab

import (
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/framework/subproblem"
	"github.com/buplab/buplab/internal/run/baseline"
	"github.com/buplab/buplab/priors/accepted"
	"github.com/buplab/buplab/priors/gp"
	"github.com/buplab/buplab/repair"
)

// This file names every method and part. A new one needs only its entry here.

const defaultMethod = "bup"

func methods() []methodEntry {
	needInterpolationSet := map[string]string{
		"powell":    "it keeps a window of points, not an interpolation set",
		"certified": "the certificate (50) is for 2n+1 points near the centre, and this method fits a wide window; use bup-tr",
	}
	return []methodEntry{
		// The default method and its cheaper form.
		{
			name: "bup", summary: "the default: a prior learned from the run, for the fewest evaluations",
			prior:      slot{part: "learned"},
			repair:     slot{part: "variance", refuses: needInterpolationSet},
			subproblem: slot{part: "exact"},
			new:        framework.NewBUP,
		},
		{
			name: "bup-fast", summary: "bup with less arithmetic per step, for cheap objectives or many variables",
			prior:      slot{part: "learned", presets: map[string]string{"diagonal": "false"}},
			repair:     slot{part: "variance", refuses: needInterpolationSet},
			subproblem: slot{part: "exact", presets: map[string]string{"tolerance": "0.1"}},
			new:        framework.NewBUPFast,
		},

		// The paper's Algorithm 1.
		{
			name: "bup-tr", summary: "the paper's Algorithm 1: certified geometry, criticality loop and fallback set",
			prior:      slot{part: "accepted"},
			repair:     slot{part: "certified", refuses: map[string]string{"powell": "that replaces one point at a time, and every model needs a certified set"}},
			subproblem: slot{part: "exact"},
			new:        framework.NewBUPTR,
		},

		// Powell-type loops.
		{
			name: "bup-newuoa", summary: "the paper's practical solver: newuoa, moved towards the MAP model of a prior",
			prior: slot{part: "accepted"}, repair: slot{part: "powell"}, subproblem: slot{part: "exact"},
			new: framework.NewBUPNEWUOA,
		},
		{
			name: "newuoa", summary: "Powell's loop with 2n+1 points and least-change models",
			prior:  slot{refuses: map[string]string{anyPart: "least change is what defines it; bup-newuoa is the same loop with a prior"}},
			repair: slot{part: "powell"}, subproblem: slot{part: "exact"},
			new: framework.NewNEWUOA,
		},

		// Baselines.
		{name: "nelder-mead", summary: "gonum's simplex method", new: baseline.NewNelderMead},
		{name: "cma-es", summary: "gonum's evolution strategy", new: baseline.NewCMAES},
	}
}

func priors() []partEntry[framework.PriorSource] {
	return []partEntry[framework.PriorSource]{
		// Learned from the run.
		{"learned", "the last accepted model, trusted least where its curvature is largest",
			func() framework.PriorSource { return accepted.NewLearned() }},

		// The paper's accepted-model priors, and the classical completions.
		{"accepted", "the last accepted model, with the decaying precision (47)", func() framework.PriorSource { return accepted.New() }},
		{"least-change", "the Hessian nearest to the last accepted one, as in NEWUOA", func() framework.PriorSource { return accepted.NewLeastChange() }},
		{"min-frobenius", "the least Hessian (30)", func() framework.PriorSource { return accepted.NewMinFrobenius() }},

		// Gaussian processes.
		{"gp", "gradient and Hessian of a Gaussian process fitted to the nearest points (§3.2.1)",
			func() framework.PriorSource { return gp.New() }},
	}
}

func repairs() []partEntry[framework.RepairStrategy] {
	return []partEntry[framework.RepairStrategy]{
		// Driven by posterior variance.
		{"variance", "new points where the model is least sure of its slope",
			func() framework.RepairStrategy { return repair.NewVariance() }},

		// Certified, as in §3.3.
		{"certified", "old points, a few new ones or the fallback set, until the certificate (50) holds",
			func() framework.RepairStrategy { return repair.NewCertified() }},

		// Powell's geometry steps.
		{"powell", "replace the furthest point where its Lagrange function is largest", func() framework.RepairStrategy { return repair.NewPowell() }},
	}
}

func subproblems() []partEntry[framework.SubproblemSolver] {
	return []partEntry[framework.SubproblemSolver]{
		// Solvers of (22).
		{"exact", "the global minimiser, by Moré and Sorensen's method", func() framework.SubproblemSolver { return subproblem.NewExact() }},
		{"cg", "truncated conjugate gradients", func() framework.SubproblemSolver { return subproblem.NewCG() }},
		{"cauchy", "the best step along the steepest descent", func() framework.SubproblemSolver { return subproblem.NewCauchy() }},
	}
}

package buplab

import (
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/accepted"
	"github.com/buplab/buplab/priors/gp"
	"github.com/buplab/buplab/repair"
)

// This file names every method and part. A new one needs only its entry here.

const defaultMethod = "bup"

func methods() []methodEntry {
	return []methodEntry{
		// The default method and its cheaper form.
		{
			name: "bup", summary: "the default: a prior learned from the run, for the fewest evaluations",
			prior: slot{part: "learned"}, repair: slot{part: "variance"}, subproblem: slot{part: "exact"},
			new: func(p parts) framework.Method {
				method := framework.NewBUP()
				method.Prior, method.Repair, method.Subproblem = p.prior, p.repair, p.subproblem
				return method
			},
		},
		{
			name: "bup-fast", summary: "bup with less arithmetic per step, for cheap objectives or many variables",
			prior: slot{part: "learned"}, repair: slot{part: "variance"}, subproblem: slot{part: "exact"},
			new: func(p parts) framework.Method {
				method := framework.NewBUPFast()
				method.Prior, method.Repair, method.Subproblem = p.prior, p.repair, p.subproblem
				return method
			},
		},

		// The paper's Algorithm 1.
		{
			name: "bup-tr", summary: "the paper's Algorithm 1: certified geometry, criticality loop and fallback set",
			prior: slot{part: "accepted"}, repair: slot{part: "certified"}, subproblem: slot{part: "exact"},
			new: func(p parts) framework.Method {
				method := framework.NewBUPTR()
				method.Prior, method.Repair, method.Subproblem = p.prior, p.repair, p.subproblem
				return method
			},
		},

		// Powell-type loops.

		// Baselines.
	}
}

func priors() []partEntry[framework.PriorSource] {
	return []partEntry[framework.PriorSource]{
		// Learned from the run.
		{"learned", "the last accepted model, trusted least where its curvature has been changing",
			func() framework.PriorSource { return accepted.NewLearned() }},

		// The paper's accepted-model priors, and the classical completions.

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
	}
}

func subproblems() []partEntry[framework.SubproblemSolver] {
	return []partEntry[framework.SubproblemSolver]{
		// Solvers of (22).
	}
}

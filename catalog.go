package buplab

import (
	"github.com/buplab/buplab/framework"
)

// This file names every method and part. A new one needs only its entry here.

const defaultMethod = "bup"

func methods() []methodEntry {
	return []methodEntry{
		// The default method and its cheaper form.

		// The paper's Algorithm 1.

		// Powell-type loops.

		// Baselines.
	}
}

func priors() []partEntry[framework.PriorSource] {
	return []partEntry[framework.PriorSource]{
		// Learned from the run.

		// The paper's accepted-model priors, and the classical completions.

		// Gaussian processes.
	}
}

func repairs() []partEntry[framework.RepairStrategy] {
	return []partEntry[framework.RepairStrategy]{
		// Driven by posterior variance.

		// Certified, as in §3.3.

		// Powell's geometry steps.
	}
}

func subproblems() []partEntry[framework.SubproblemSolver] {
	return []partEntry[framework.SubproblemSolver]{
		// Solvers of (22).
	}
}

package core

// Method is a minimisation loop with its options and parts. It asks a [Run] for
// values; the driver behind that counts the budget, applies bounds and scales,
// judges failures, writes the journal and keeps the best point.
//
// See the example of buplab.WithOwnMethod.
type Method interface {
	// Abilities says which settings of a [Run] the method honours. The driver
	// refuses the others.
	Abilities() Abilities
	// Minimize returns nil when it has converged, and otherwise the error that
	// an evaluation or a part returned. It is called again, with a new Run, if
	// its points turn out not to be those of the journal.
	Minimize(run *Run) error
}

// Abilities lists the optional features of a [Method] or a part. Each is named as
// the field of [Run] that is honoured, and Bounds stands for Box.
type Abilities struct {
	Bounds, Noise, AutoNoise, Restarts, FirstModel bool
	// Residuals and Constraints are the fields of [Outcome]. A method without
	// Residuals is given the sum of their squares alone.
	Residuals, Constraints    bool
	Linear, FTolerance, Cheap bool
	// Mapped says that a prior honours the Log and Ties of a [Space].
	Mapped bool
}

// Capable is a part that opts in to more than a value in a box. A repair
// strategy may claim Linear. A prior may claim Mapped; and Residuals,
// Constraints and Cheap, for which only its precision is used, as that of every output. A run
// that needs what a part has not claimed is refused.
type Capable interface {
	Abilities() Abilities
}

// Parts holds the replaceable parts of a trust-region method. Each serves one run.
type Parts struct {
	Prior      PriorSource
	Repair     RepairStrategy
	Subproblem SubproblemSolver
	// Fallback stands in for a trusted Prior while that is in doubt. It may be nil.
	Fallback PriorSource
}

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

// Abilities lists the optional features of a [Method]. Each is named as the
// field of [Run] that the method honours, and Bounds stands for Box.
type Abilities struct {
	Bounds, Noise, AutoNoise, Restarts, FirstModel bool
}

// Parts holds the replaceable parts of a trust-region method. Each serves one run.
type Parts struct {
	Prior      PriorSource
	Repair     RepairStrategy
	Subproblem SubproblemSolver
}

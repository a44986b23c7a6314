package framework

import (
	"errors"
	"fmt"
)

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

func (p Parts) checkParts(needsPrior bool) error {
	switch {
	case p.Prior == nil && needsPrior:
		return errors.New("it needs a prior")
	case p.Prior != nil && !needsPrior:
		return errors.New("it takes no prior")
	case p.Repair == nil || p.Subproblem == nil:
		return errors.New("it needs a repair strategy and a subproblem solver")
	}
	return nil
}

// radiusRule holds the thresholds and factors of §2.2.
type radiusRule struct {
	Eta1     float64 `option:"eta1" range:"(0,1)" help:"ratio (24) of actual to predicted decrease below which the radius shrinks"`
	Eta2     float64 `option:"eta2" range:"(0,1)" help:"ratio above which the radius grows"`
	GammaDec float64 `option:"gamma_dec" range:"(0,0.99]" help:"factor by which the radius shrinks"`
	GammaInc float64 `option:"gamma_inc" range:"(1,inf)" help:"factor by which the radius grows"`
}

// paperRadiusRule returns the settings of Table 2.
func paperRadiusRule() radiusRule {
	return radiusRule{Eta1: 0.1, Eta2: 0.7, GammaDec: 0.5, GammaInc: 2}
}

func (r radiusRule) checkRatios() error {
	if r.Eta1 > r.Eta2 {
		return fmt.Errorf("option eta1 (%v) must not exceed eta2 (%v)", r.Eta1, r.Eta2)
	}
	return nil
}

package core

import (
	"math/rand/v2"

	"github.com/buplab/buplab/internal/qp"
	"github.com/buplab/buplab/kernels"
)

// Unusable stands in place of a history index for an evaluation that failed.
const Unusable = -1

// Kind says why a point was evaluated, as in (26).
type Kind string

// The kinds of evaluation.
const (
	KindDesign      Kind = "design"      // the start, or part of a first design
	KindTrial       Kind = "trial"       // a trust-region step, or a baseline's own choice
	KindRepair      Kind = "repair"      // asked for by the repair strategy
	KindCriticality Kind = "criticality" // a repair after a criticality shrink
	KindNoise       Kind = "noise"       // spent on measuring the noise
)

// Run is one minimisation as a [Method] sees it, in solver coordinates. A method
// writes only to Radius, Noise, Trace, Estimate, SuspectedNoise and Conclusion.
type Run struct {
	// Dim is the number of free variables, at least 1.
	Dim int
	// History holds the usable evaluations, and Start the index of the one to
	// begin from. After a warm start there are more from the outset.
	History *History
	Start   int
	// Failures holds the points whose evaluation failed; their values are NaN.
	Failures *History

	// Radius is the length of the first steps, and FinalRadius that at which
	// the method has converged.
	Radius, FinalRadius float64
	Box                 Box
	Space               Space
	// DefaultRadius says that the user gave neither a radius nor scales, so that
	// both are only guesses. DefaultFinalRadius says the like of FinalRadius.
	DefaultRadius, DefaultFinalRadius bool
	// FTolerance is the gain in value that is not worth pursuing, or zero.
	FTolerance float64
	// Linear holds the known inequalities, which no point may break.
	Linear Linear
	// Residuals is the number that each [Outcome] has, or zero.
	Residuals int
	// Cheap calls the user's cheap approximation of the objective, or is nil. It
	// costs no evaluation, and reports false if it fails.
	Cheap func(x []float64) (Outcome, bool)
	// Equalities says for each of an [Outcome]'s constraints whether it is one.
	// Feasibility is the largest violation that counts as none.
	Equalities  []bool
	Feasibility float64
	// Rounding is the spacing of values near the best, where they seem to have been
	// printed with few digits, and otherwise zero. The driver keeps it current.
	Rounding float64
	// Noise is the standard deviation of the values, or zero. With AutoNoise
	// the method estimates it, and stores the estimate here.
	Noise     float64
	AutoNoise bool
	// Workers is how many points EvaluateAll evaluates at once.
	Workers int
	// Restarts allows a method that has converged to look for a lower minimum.
	Restarts bool
	// FirstModel holds the gradient and Hessian that the user knows, or is nil.
	// KnownGradient is false if only the Hessian is known.
	FirstModel    *Model
	KnownGradient bool

	// Rand is the source of all randomness, and Seed what it was made from.
	Seed    uint64
	Rand    *rand.Rand
	Kernels *kernels.Set

	// EvaluateAll is [Run.Evaluate] for points that do not depend on each other.
	// It writes their indices to indices; they enter the history in the order given.
	EvaluateAll func(kinds []Kind, points [][]float64, indices []int) error
	// Rescale multiplies each coordinate's unit by its factor, a power of two. It
	// converts Space, Box, Linear and the centre of Estimate. Points keep their indices in
	// a new History and Failures, so that a part which has read the old can tell.
	Rescale func(factors []float64)

	// Trace is kept current by the method, for the observer.
	Trace Trace
	// Estimate is kept current by a method under noise: its Center is the
	// estimated minimiser, and its Value the estimate of the objective there.
	Estimate *Model
	// SuspectedNoise is set by a method that was told of no noise, but stalled
	// on what looks like noise of this standard deviation.
	SuspectedNoise float64
	// Conclusion is set by a method that has more to say than where it converged.
	Conclusion *Conclusion

	projector qp.Projector
	single    struct {
		kind  [1]Kind
		point [1][]float64
		index [1]int
	}
}

// Trace is the state of a loop when it asks for an evaluation.
type Trace struct {
	Iteration int
	Radius    float64
	// LambdaMin is the certificate (50), or zero where none is computed. KappaGeo
	// is the condition number (51) that goes with it.
	LambdaMin, KappaGeo float64
	// Model and Prior are the current model and prior mean, or nil. The driver
	// compares them with each new value.
	Model, Prior *Model
	// Trusts says that there is a trusted prior or a cheap model. Trust is then the
	// weight that it has, and ErrorRatio the model's error with it over that without,
	// or zero if that is not yet known.
	Trusts            bool
	Trust, ErrorRatio float64
}

// Evaluate pays for the objective's value at x, which the run allows. It
// returns the point's index in the history, or [Unusable]. A point that is
// known already costs nothing and returns its old index, unless the run is
// noisy and the point did not fail. An error means that the run is over.
func (r *Run) Evaluate(kind Kind, x []float64) (int, error) {
	r.single.kind[0], r.single.point[0] = kind, x
	err := r.EvaluateAll(r.single.kind[:], r.single.point[:], r.single.index[:])
	return r.single.index[0], err
}

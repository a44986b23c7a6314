package core

import (
	"errors"

	"github.com/buplab/buplab/framework/internal/priorcheck"
	"github.com/buplab/buplab/kernels"
)

// PriorSource says what a method should believe about the objective before it
// looks at the working set (Remark 3.2).
type PriorSource interface {
	// Prior returns the belief around request.Center. The caller neither
	// changes its slices nor keeps them past the next call, so a source may
	// reuse them. An error ends the run with the best point so far.
	Prior(request *PriorRequest) (Prior, error)
}

// PriorRequest is what a [PriorSource] may base its answer on.
type PriorRequest struct {
	// Center and Radius fix the scaled coefficients (19) of the answer.
	Center []float64
	Radius float64
	// Value is the objective's value at Center.
	Value float64
	// History holds every usable evaluation so far.
	History *History
	// Accepted is the last model that the method accepted. Before the first it
	// is nil, or holds the gradient and Hessian that the user gave.
	Accepted *Model
	// AcceptedRadius is the radius at which Accepted was built.
	AcceptedRadius float64
	// Space converts points to the user's variables. A method may change its
	// scales in mid-run; History is then a new one, with the same points at the
	// same indices in the new coordinates, and Accepted is converted too.
	Space Space
	// Box holds the bounds in solver coordinates, so it changes with the scales.
	Box Box
	// Noise is the standard deviation of the values, as given or as estimated so
	// far, or zero.
	Noise float64
	// Seed is the run's. A source that draws random numbers should seed them
	// with it, so that the run can be repeated and resumed.
	Seed uint64
	// Kernels is the run's kernel set.
	Kernels *kernels.Set
}

// Prior is a Gaussian belief (29) about the q scaled coefficients.
//
// A source given to buplab.WithPriorSource may leave either Mean or Precision
// empty. That half is then taken from the prior named learned.
type Prior struct {
	Mean      []float64
	Precision Precision
	// Trusted claims that Mean is outside knowledge, not a fit to the run's own
	// points, and that Precision is calibrated: its inverse is the variance of each
	// coefficient's error, in the objective's units. Both must then be given. The
	// methods bup and bup-fast skip the probes and repairs that such a prior makes
	// needless, for as long as it predicts better than they would without it.
	Trusted bool
}

// Check returns an error that names the first thing wrong with p as a prior in
// n variables. One half may be empty.
func (p Prior) Check(n int, set *kernels.Set) error {
	switch w := priorcheck.Precision(p.Precision); {
	case p.Trusted && (len(p.Mean) == 0 || p.Precision.Empty()):
		return errors.New("a trusted prior must give both a mean and a precision")
	case len(p.Mean) > 0 && p.Precision.Empty():
		return priorcheck.Mean(p.Mean, n)
	case len(p.Mean) == 0 && !p.Precision.Empty():
		return w.Check(n, set, new(kernels.Matrix))
	default:
		return priorcheck.Check(p.Mean, w, n, set, new(kernels.Matrix))
	}
}

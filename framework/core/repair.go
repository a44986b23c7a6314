package core

import (
	"math/rand/v2"

	"github.com/buplab/buplab/kernels"
)

// RepairStrategy improves the geometry of a working set (§3.3).
type RepairStrategy interface {
	// Repair returns the repaired set as indices into the history, the centre
	// first. Returning request.Set unchanged says that the set is good enough.
	// An error from request.Evaluate must be passed on.
	Repair(request *RepairRequest) ([]int, error)
}

// RepairProposer is a [RepairStrategy] that can also use idle workers. The
// methods bup and bup-fast ask it at each step.
type RepairProposer interface {
	// Propose returns up to count points in the box, to be evaluated beside the
	// trial point. It does not call request.Evaluate.
	Propose(request *RepairRequest, trial []float64, count int) [][]float64
}

// RepairRequest is what a [RepairStrategy] works with.
type RepairRequest struct {
	// Set is the working set as indices into History, the centre first.
	Set     []int
	History *History
	// Radius is the trust-region radius, and Box the bounds on new points.
	Radius float64
	Box    Box
	// Project moves a point to the nearest one in Box that also meets the run's
	// linear constraints. Only a strategy that is [Capable] of those meets any.
	Project func(x []float64)
	// Geometry says how well Set determines the model.
	Geometry Geometry
	// Model is the latest model, or nil before the first.
	Model *Model
	// Evaluate pays for the objective's value at x, and returns the point's
	// index in History, or [Unusable] if the evaluation failed.
	Evaluate func(x []float64) (int, error)
	// Rand and Kernels are the run's random source and kernel set.
	Rand    *rand.Rand
	Kernels *kernels.Set
}

// Geometry is the uncertainty that a working set leaves in the model. It is
// measured in the scaled coefficients at the request's centre and radius, and
// so that the prior variance of the curvature terms is about 1 at that radius.
type Geometry interface {
	// Variance returns the posterior variance of the model's value at x.
	Variance(x []float64) float64
	// SlopeCovariance writes the slope's posterior covariance to the n×n dst.
	SlopeCovariance(dst kernels.Matrix)
}

// SlopeOperator is a [Geometry] that can multiply by the slope's covariance in
// O(n²), where forming it takes O(n³).
type SlopeOperator interface {
	// SlopeCovarianceTimes overwrites v with the product.
	SlopeCovarianceTimes(v []float64)
}

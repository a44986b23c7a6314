package completion

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Certificate is the test of MAP-poisedness (Definition 3.3) at one centre,
// radius and precision. The paper's methods pass one to their repair strategy
// as [core.RepairRequest.Geometry].
type Certificate struct {
	*Completion
	// Threshold is μ_M of (50).
	Threshold float64
	// Reach is c_trim·Δ: no point of a set may be further from the centre.
	Reach float64
	// Size is m + 1, the number of points that a set must have (63).
	Size int

	// evaluateAll, if set, lets the fallback set be evaluated in parallel.
	evaluateAll func(points [][]float64) (indices []int, err error)
	fellBack    bool

	points      [][]float64
	matrix      kernels.Matrix
	eigenvalues []float64
}

// FallbackBound returns μ₀ of (78), below which λ_min of the fallback set (59)
// cannot lie.
func FallbackBound(n int, maxPrecision float64) float64 {
	return 1 / maxPrecision / float64(4*n+3)
}

// Holds reports whether set, given as indices into history, has Size points,
// all within Reach, and satisfies (50).
func (c *Certificate) Holds(history *core.History, set []int) bool {
	if len(set) != c.Size {
		return false
	}
	for _, index := range set {
		if !c.Reaches(history.Point(index)) {
			return false
		}
	}
	// M − μI has a Cholesky factor exactly when λ_min > μ.
	c.build(history, set)
	for i := range set {
		c.matrix.Row(i)[i] -= c.Threshold
	}
	return c.kernels.Cholesky(c.matrix)
}

// Reaches reports whether x lies within Reach of the centre.
func (c *Certificate) Reaches(x []float64) bool {
	// Scaling first keeps the squares in range. The slack lets through a point
	// that was put on the sphere and rounded.
	sum := 0.0
	for i, center := range c.center {
		u := (x[i] - center) / c.Reach
		sum += u * u
	}
	return sum <= 1+1e-6
}

// Spectrum returns λ_min of the set's geometry matrix (49), and its condition
// number κ_geo (51). For a singular matrix they are 0 and +Inf.
func (c *Certificate) Spectrum(history *core.History, set []int) (lambdaMin, condition float64) {
	c.build(history, set)
	c.eigenvalues = vec.Resized(c.eigenvalues, len(set))
	if !c.kernels.Eigen(c.matrix, c.eigenvalues, kernels.Matrix{}) || !(c.eigenvalues[0] > 0) {
		return 0, math.Inf(1)
	}
	return c.eigenvalues[0], c.eigenvalues[len(set)-1] / c.eigenvalues[0]
}

func (c *Certificate) build(history *core.History, set []int) {
	c.points = vec.Resized(c.points, len(set))
	for i, index := range set {
		c.points[i] = history.Point(index)
	}
	c.matrix.Resize(len(set), len(set))
	c.GeometryMatrix(c.matrix, c.points)
}

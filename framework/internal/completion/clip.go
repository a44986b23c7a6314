package completion

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/covariance"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// ClipBounds holds the spectral bounds (31).
type ClipBounds struct {
	WMin float64 `option:"w_min" range:"[1e-100,1e100]" help:"least precision after clipping (31)"`
	WMax float64 `option:"w_max" range:"[1e-100,1e100]" help:"greatest precision after clipping (31)"`
}

// PaperClipBounds returns the bounds of the paper's experiments.
func PaperClipBounds() ClipBounds { return ClipBounds{WMin: 0.1, WMax: 100} }

// CheckClipping returns an error if the bounds are out of order.
func (b ClipBounds) CheckClipping() error {
	if b.WMin > b.WMax {
		return fmt.Errorf("option w_min (%v) must not exceed w_max (%v)", b.WMin, b.WMax)
	}
	return nil
}

// Clipper imposes the spectral bounds (31) on precisions, and keeps their
// structure. What it returns is valid until its next call.
type Clipper struct {
	Kernels *kernels.Set
	Bounds  ClipBounds
	// DiagonalOnly clips a dense precision's diagonal and drops the rest, which
	// saves an eigendecomposition of order q.
	DiagonalOnly bool

	diagonal, eigenvalues []float64
	matrix, eigenvectors  kernels.Matrix
}

var errSpectrum = errors.New("prior: the precision has no computable eigenvalues; check the size of its entries")

// Clip returns w, which has passed [core.Prior.Check], within the bounds.
func (c *Clipper) Clip(w core.Precision, n int) (core.Precision, error) {
	q := core.CoefficientCount(n)
	if len(w.Dense) > 0 && !c.DiagonalOnly {
		if !c.decompose(w.Dense, q) {
			return core.Precision{}, errSpectrum
		}
		clamp(c.eigenvalues, c.Bounds.WMin, c.Bounds.WMax)
		return core.Precision{Dense: c.recompose()}, nil
	}
	c.diagonal = covariance.FullDiagonal(c.diagonal, w, n)
	if len(w.Metric) > 0 {
		return c.clipSum(w.Metric, n)
	}
	clamp(c.diagonal, c.Bounds.WMin, c.Bounds.WMax)
	return core.Precision{Diagonal: c.diagonal}, nil
}

// clipSum clips a metric together with c.diagonal. A metric with eigenvalues in
// [p, P] gives the Hessian block a covariance between 2p² and 4P². Where that
// and the diagonal's together exceed 1/w_min, each may keep half of it.
func (c *Clipper) clipSum(metric []float64, n int) (core.Precision, error) {
	if !c.decompose(metric, n) {
		return core.Precision{}, errSpectrum
	}
	least, most := 1/c.Bounds.WMax, 1/c.Bounds.WMin
	hessian, largest := c.diagonal[1+n:], c.eigenvalues[n-1]
	share := max(least, min(1/slices.Min(hessian), max(most/2, most-4*largest*largest)))
	ceiling := math.Sqrt((most - share) / 4)
	// The floor keeps the metric definite after rounding.
	clamp(c.eigenvalues, 1e-12*min(largest, ceiling), ceiling)
	smallest := c.eigenvalues[0]
	clamp(c.diagonal[:1+n], c.Bounds.WMin, c.Bounds.WMax)
	clamp(hessian, 1/share, 1/max(least-2*smallest*smallest, 0))
	if smallest == 0 {
		return core.Precision{Diagonal: c.diagonal}, nil
	}
	return core.Precision{Diagonal: c.diagonal, Metric: c.recompose()}, nil
}

func (c *Clipper) decompose(entries []float64, order int) bool {
	c.matrix.Resize(order, order)
	c.matrix.CopyFrom(vec.Square(entries, order))
	c.eigenvalues = vec.Resized(c.eigenvalues, order)
	c.eigenvectors.Resize(order, order)
	return c.Kernels.Eigen(c.matrix, c.eigenvalues, c.eigenvectors)
}

func (c *Clipper) recompose() []float64 {
	c.Kernels.SchurT(c.matrix, c.eigenvectors, c.eigenvalues)
	c.matrix.MirrorUpper()
	return c.matrix.Data
}

func clamp(values []float64, low, top float64) {
	for i, v := range values {
		values[i] = min(max(v, low), top)
	}
}

package posterior

import (
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Variance implements [core.Geometry].
func (f *Factor) Variance(x []float64) float64 {
	set := f.kernels
	variance := f.condition(x)
	f.work = vec.Resized(f.work, 1+f.n)
	set.MulVecT(f.work, f.white.View(0, 0, f.count, 1+f.n), f.row)
	set.Axpy(-1, f.rows.Affine.Row(f.count), f.work)
	set.SolveT(f.normal, f.work)
	zoom := f.scale / f.ViewRadius
	return (variance + set.Dot(f.work, f.work)) * zoom * zoom * zoom * zoom
}

// SlopeCovariance implements [core.Geometry].
func (f *Factor) SlopeCovariance(dst kernels.Matrix) {
	n, root := f.n, &f.kernel.scratch
	root.Resize(n, n)
	root.Zero()
	for i := range n {
		root.Data[i*n+i] = f.scale / f.ViewRadius
	}
	f.kernels.SolveTMatrix(f.normal.View(1, 1, n, n), *root)
	f.kernels.SchurT(dst, *root, nil)
	dst.MirrorUpper()
}

// SlopeCovarianceTimes implements [core.SlopeOperator].
func (f *Factor) SlopeCovarianceTimes(v []float64) {
	root, zoom := f.normal.View(1, 1, f.n, f.n), f.scale/f.ViewRadius
	f.kernels.SolveT(root, v)
	f.kernels.Solve(root, v)
	vec.Scale(v, zoom*zoom)
}

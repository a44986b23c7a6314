package posterior

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	firstNugget = 1e-13 // added to K's diagonal, relative to it
)

// Factor is the part of a posterior that depends on the points and the kernel
// alone. It is the [core.Geometry] of those points.
type Factor struct {
	// ViewRadius is the radius that the geometry refers to.
	ViewRadius float64

	kernels *kernels.Set
	n       int
	kernel  taylorKernel
	anchor  []float64
	scale   float64
	count   int // of points
	rows    windowRows

	products kernels.Matrix // t for each pair of points
	root     kernels.Matrix // F
	// white is F⁻ᵀ·[U, the outputs' columns], so that one solve serves them all.
	white   kernels.Matrix
	columns int            // of white
	normal  kernels.Matrix // the Cholesky factor of UᵀK⁻¹U
	nugget  float64
	noise   float64 // its variance, in K's units

	row, work []float64
	scratch   [2]kernels.Matrix
}

func newFactor(n int, set *kernels.Set, options Options) Factor {
	return Factor{
		kernels: set, n: n, columns: 1 + n, normal: kernels.NewMatrix(1+n, 1+n),
		kernel: taylorKernel{
			kernels: set, n: n, trend: options.Trend, sparse: options.SparseRemainder,
			shape: kernels.NewMatrix(n, n), metric: kernels.NewMatrix(n, n),
		},
	}
}

// Anchor returns the origin of the scaled points.
func (f *Factor) Anchor() []float64 { return f.anchor }

// Scale returns their unit of length, or zero before the first epoch.
func (f *Factor) Scale() float64 { return f.scale }

// Full reports whether there is no room for another point.
func (f *Factor) Full() bool { return f.count == f.root.Rows }

// lend gives an output columns of white, and returns the first.
func (f *Factor) lend(columns int) int {
	f.columns += columns
	return f.columns - columns
}

// triangle returns F.
func (f *Factor) triangle() kernels.Matrix { return f.root.View(0, 0, f.count, f.count) }

// factorize finds F for the points of set. The outputs then write their columns,
// and whiten finishes the work.
func (f *Factor) factorize(points *core.History, set []int, room int) bool {
	f.count = len(set)
	most := f.count + room
	// One more row holds the point whose variance is asked for.
	f.kernel.reserve(&f.rows, most+1)
	f.products.Resize(most+1, most+1)
	f.root.Resize(most, most)
	f.white.Resize(most, f.columns)
	for i, index := range set {
		f.place(i, points.Point(index))
		copy(f.white.Row(i), f.rows.Affine.Row(i))
	}
	f.kernel.embed(&f.rows, 0, f.count)
	return f.factorKernel()
}

func (f *Factor) place(row int, x []float64) {
	affine := f.rows.Affine.Row(row)
	affine[0] = 1
	vec.Displacement(affine[1:], x, f.anchor, f.scale)
}

// jitter is what K's diagonal entry gains. The anchor's is zero, so it needs
// the constant.
func (f *Factor) jitter(entry float64) float64 {
	return f.nugget*(entry+0.01) + f.noise
}

func (f *Factor) factorKernel() bool {
	set, k, count := f.kernels, &f.kernel, f.count
	root, products := f.triangle(), f.products.View(0, 0, count, count)
	// Row blocks skip most of the lower triangle, which nothing reads.
	for first := 0; first < count; first += 48 {
		height := min(48, count-first)
		set.MulT(products.View(first, first, height, count-first),
			f.rows.bent.View(first, 0, height, k.n), f.rows.Affine.View(first, 1, count-first, k.n))
	}
	for f.nugget = firstNugget; f.nugget < 1; f.nugget *= 100 {
		set.Schur(root, f.rows.Xi.View(0, 0, count, len(k.weights)), k.weights)
		for i := range count {
			row := root.Row(i)[i:]
			k.addPowers(row, products.Row(i)[i:])
			row[0] += f.jitter(row[0])
		}
		if set.Cholesky(root) {
			return true
		}
	}
	return false
}

// whiten multiplies white by F⁻ᵀ, and factorises UᵀK⁻¹U.
func (f *Factor) whiten() bool {
	f.kernels.SolveTMatrix(f.triangle(), f.white.View(0, 0, f.count, f.columns))
	for ridge := 1e-15; ridge < 1; ridge *= 100 {
		f.kernels.SchurT(f.normal, f.white.View(0, 0, f.count, 1+f.n), nil)
		for i, precision := range f.kernel.slopePrecision {
			row := f.normal.Row(1 + i)
			row[1+i] += ridge*row[1+i] + precision
		}
		if f.kernels.Cholesky(f.normal) {
			return true
		}
	}
	return false
}

// covariances puts x in the next free row, and leaves in f.row its covariances
// with the points and then with itself.
func (f *Factor) covariances(x []float64) {
	set, k, next := f.kernels, &f.kernel, f.count
	f.place(next, x)
	k.embed(&f.rows, next, 1)
	f.row, f.work = vec.Resized(f.row, next+1), vec.Resized(f.work, len(k.weights))
	for c, xi := range f.rows.Xi.Row(next) {
		f.work[c] = k.weights[c] * xi
	}
	set.MulVec(f.row, f.rows.Xi.View(0, 0, next+1, len(k.weights)), f.work)
	products := f.products.Row(next)[:next+1]
	set.MulVec(products, f.rows.bent.View(0, 0, next+1, k.n), f.rows.Affine.Row(next)[1:])
	k.addPowers(f.row, products)
}

// condition is covariances, but leaves F⁻ᵀ times those with the points in f.row,
// and returns the variance that they leave unexplained.
func (f *Factor) condition(x []float64) float64 {
	set, next := f.kernels, f.count
	f.covariances(x)
	own := f.row[next]
	f.row = f.row[:next]
	set.SolveT(f.triangle(), f.row)
	return max(own-set.Dot(f.row, f.row), 0) + f.jitter(own)
}

// extend gives F one more column, for x. The outputs then write their columns,
// and whitenLast finishes the work.
func (f *Factor) extend(x []float64) {
	next := f.count
	pivot := math.Sqrt(f.condition(x))
	products := f.products.Row(next)
	for i, entry := range f.row {
		f.root.Data[i*f.root.Stride+next] = entry
		f.products.Data[i*f.products.Stride+next] = products[i]
	}
	f.root.Set(next, next, pivot)
	copy(f.white.Row(next), f.rows.Affine.Row(next))
	f.count++
}

// whitenLast is whiten for the last row alone.
func (f *Factor) whitenLast() {
	last := f.count - 1
	f.work = vec.Resized(f.work, f.columns)
	f.kernels.MulVecT(f.work, f.white.View(0, 0, last, f.columns), f.row)
	white, pivot := f.white.Row(last), f.root.At(last, last)
	for j, explained := range f.work {
		white[j] = (white[j] - explained) / pivot
	}
	copy(f.work, white)
	f.kernels.Update(f.normal, f.work[:1+f.n])
}

// removeAffine fits beta to whitened values, and leaves their residuals. A
// second pass recovers the digits that the normal equations lose.
func (f *Factor) removeAffine(beta, values []float64, passes int) {
	set, affine := f.kernels, f.white.View(0, 0, f.count, 1+f.n)
	f.row, f.work = vec.Resized(f.row, f.count), vec.Resized(f.work, 1+f.n)
	clear(beta)
	for range passes {
		set.MulVecT(f.work, affine, values)
		for i, precision := range f.kernel.slopePrecision {
			f.work[1+i] -= precision * beta[1+i]
		}
		set.SolveT(f.normal, f.work)
		set.Solve(f.normal, f.work)
		set.Axpy(1, f.work, beta)
		set.MulVec(f.row, affine, f.work)
		set.Axpy(-1, f.row, values)
	}
}

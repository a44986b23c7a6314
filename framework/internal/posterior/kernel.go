package posterior

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/covariance"
	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// part is a term of the covariance whose weight the evidence may change.
type part int

const (
	metricSquare part = iota
	metricCube
	metricFourth
	diagonalSquare
	diagonalCube
	diagonalFourth
	pairSquare // the entries of a diagonal precision that couple two variables
	trend
	partCount
)

// degree returns the degree of the part's polynomials.
func (p part) degree() int {
	switch p {
	case metricCube, diagonalCube:
		return 3
	case metricFourth, diagonalFourth:
		return 4
	default:
		return 2
	}
}

const (
	// A prior's slope precision is kept within these. The ceiling is low enough
	// that only data, and no prior, can satisfy a repair strategy.
	leastSlopePrecision = 1e-10
	mostSlopePrecision  = 0.1
	rescaleVariance     = 1.0 // of the factor on the prior's Hessian
	identityVariance    = 6.0 // of the multiple of uᵀu
)

// taylorKernel is the covariance A·W⁻¹·Aᵀ + R of (39) as a function of two
// scaled points: the prior's quadratic terms, and the cubic and quartic terms
// of the Taylor remainder. With t = uᵀPv it is
//
//	square·t² + cube·t³ + fourth·t⁴ + Σₖ weightₖ·ξₖ(u)·ξₖ(v).
//
// The columns ξ are, in order: those of a diagonal or dense precision; the
// trend's two; uᵢ³ and uᵢ⁴ for each variable; uᵢ²uⱼ and uᵢuⱼ² for each pair.
type taylorKernel struct {
	kernels       *kernels.Set
	n             int
	trend, sparse bool

	shape kernels.Matrix // the prior mean's Hessian, over its typical eigenvalue

	size           float64        // what the prior's covariance is divided by
	metric         kernels.Matrix // P, with trace n
	metricShare    float64        // the prior's weight on t²
	sureness       float64        // what the quadratic terms' variance is divided by: 1 unless trusted
	slopePrecision []float64
	quadratic      covariance.Covariance
	singles        int // n with a sparse remainder, else 0
	pairs          []covariance.Monomial

	// Each column has a part, and a weight before the part's own.
	parts       []part
	baseWeights []float64

	square, cube, fourth float64
	weights              []float64

	candidates   []nearest.Point
	coefficients []float64
	bent         []float64
	scratch      kernels.Matrix
}

// TypicalEigenvalue returns the root mean square of a symmetric matrix's eigenvalues.
func TypicalEigenvalue(a kernels.Matrix, set *kernels.Set) float64 {
	return math.Sqrt(set.Dot(a.Data, a.Data) / float64(a.Rows))
}

// setPrior takes up a prior that has passed [core.Prior.Check]: its precision,
// and the Hessian of its mean, which gives the trend its shape.
func (k *taylorKernel) setPrior(w core.Precision, hessian kernels.Matrix) {
	clear(k.shape.Data)
	if size := TypicalEigenvalue(hessian, k.kernels); size > 0 {
		k.kernels.Axpy(1/size, hessian.Data, k.shape.Data)
	}
	k.setPrecision(w)
	if k.trend {
		k.addColumn(trend, rescaleVariance)
		k.addColumn(trend, identityVariance)
	}
	k.singles, k.pairs = 0, k.pairs[:0]
	if k.sparse && len(w.Diagonal) > 0 {
		k.addRemainderColumns(w.Diagonal)
	}
}

// setPrecision keeps the shape of w, and scales it so that the quadratic terms
// have about unit variance at unit distance.
func (k *taylorKernel) setPrecision(w core.Precision) {
	n := k.n
	size := covariance.CurvatureVariance(w, n)
	k.size = size
	k.quadratic.Set(k.kernels, n, core.Precision{Diagonal: w.Diagonal, Dense: w.Dense}, false)
	columnsPart := diagonalSquare
	clear(k.metric.Data)
	if len(w.Metric) > 0 {
		k.quadratic.SpellOutBackground(w.Diagonal)
		mean := 0.0
		for i := range n {
			mean += w.Metric[i*n+i] / float64(n)
		}
		k.kernels.Axpy(1/mean, w.Metric, k.metric.Data)
		k.metricShare = mean * mean / size
	} else {
		// The background is the identity metric. Columns may subtract from it,
		// so the two must share one weight.
		for i := range n {
			k.metric.Data[i*n+i] = 1
		}
		k.metricShare, columnsPart = k.quadratic.Background/size, metricSquare
	}

	k.parts, k.baseWeights = k.parts[:0], k.baseWeights[:0]
	for _, weight := range k.quadratic.Weights {
		k.addColumn(columnsPart, weight/size)
	}
	// With a weight of their own, the evidence can find that the variables are separable.
	for c, m := range k.quadratic.Columns {
		if columnsPart == diagonalSquare && m.I != m.J {
			k.parts[c] = pairSquare
		}
	}
	k.setSlopePrecision(w, size, mostSlopePrecision)
	k.sureness = 1
}

// setSlopePrecision takes w's, in K's units, for which unit is the variance.
func (k *taylorKernel) setSlopePrecision(w core.Precision, unit, most float64) {
	k.slopePrecision = vec.Resized(k.slopePrecision, k.n)
	for i := range k.n {
		k.slopePrecision[i] = min(max(slopePrecision(w, k.n, i)*unit, leastSlopePrecision), most)
	}
}

func slopePrecision(w core.Precision, n, i int) float64 {
	switch {
	case len(w.Diagonal) > 0:
		return w.Diagonal[1+i]
	case len(w.Dense) > 0:
		return w.Dense[(1+i)*(core.CoefficientCount(n)+1)]
	}
	return 0
}

func (k *taylorKernel) addColumn(p part, weight float64) {
	k.parts, k.baseWeights = append(k.parts, p), append(k.baseWeights, weight)
}

// addRemainderColumns expects higher terms in each variable, and in the pairs
// whose Hessian entry the diagonal precision w trusts least.
func (k *taylorKernel) addRemainderColumns(w []float64) {
	n, size := k.n, k.size
	// The root evens the variances out: a small entry now may be a large one soon.
	weight := func(variance float64) float64 { return math.Sqrt(variance / size * float64(n) / 3) }
	k.singles = n
	for _, precision := range w[1+n : 1+2*n] {
		k.addColumn(diagonalCube, weight(0.25/precision))
		k.addColumn(diagonalFourth, weight(0.25/precision))
	}

	k.candidates = k.candidates[:0]
	for c, m := range k.quadratic.Columns {
		if m.I != m.J && k.quadratic.Weights[c] > 0 {
			k.candidates = append(k.candidates, nearest.Point{Index: c, Distance: w[m.Index]})
		}
	}
	count := min(n, len(k.candidates))
	nearest.Select(k.candidates, count)
	for _, c := range k.candidates[:count] {
		m := k.quadratic.Columns[c.Index]
		k.pairs = append(k.pairs, covariance.Monomial{I: m.I - 1, J: m.J - 1})
		k.addColumn(diagonalCube, weight(0.5/w[m.Index]))
		k.addColumn(diagonalCube, weight(0.5/w[m.Index]))
	}
}

// weigh gives each part its weight.
func (k *taylorKernel) weigh(weights *[partCount]float64) {
	k.square, k.cube, k.fourth = weights[metricSquare]*k.metricShare/k.sureness, weights[metricCube], weights[metricFourth]
	k.weights = vec.Resized(k.weights, len(k.parts))
	for c, p := range k.parts {
		if k.weights[c] = weights[p] * k.baseWeights[c]; p.degree() == 2 {
			k.weights[c] /= k.sureness
		}
	}
}

// windowRows holds scaled points, row by row, with what the kernel needs of them.
type windowRows struct {
	covariance.Points
	bent  kernels.Matrix // Pu
	bends []float64      // ½uᵀ·shape·u
}

func (k *taylorKernel) reserve(w *windowRows, rows int) {
	w.Affine.Resize(rows, 1+k.n)
	w.Xi.Resize(rows, len(k.parts))
	w.bent.Resize(rows, k.n)
	w.bends = vec.Resized(w.bends, rows)
}

// embed fills count rows of w from first on, whose points are in place.
func (k *taylorKernel) embed(w *windowRows, first, count int) {
	n := k.n
	points := w.Affine.View(first, 1, count, n)
	k.scratch.Resize(count, n)
	if count == 1 {
		k.kernels.MulVec(w.bent.Row(first), k.metric, points.Row(0))
		k.kernels.MulVec(k.scratch.Data, k.shape, points.Row(0))
	} else {
		k.kernels.Mul(w.bent.View(first, 0, count, n), points, k.metric)
		k.kernels.Mul(k.scratch, points, k.shape)
	}
	for r := range count {
		u := points.Row(r)
		w.bends[first+r] = k.kernels.Dot(k.scratch.Row(r), u) / 2
		k.quadratic.FillColumns(&w.Points, first+r)
		xi := w.Xi.Row(first + r)[len(k.quadratic.Weights):]
		if k.trend {
			xi[0], xi[1] = w.bends[first+r], k.kernels.Dot(u, u)
			xi = xi[2:]
		}
		for i, ui := range u[:k.singles] {
			xi[2*i], xi[2*i+1] = ui*ui*ui, ui*ui*ui*ui
		}
		xi = xi[2*k.singles:]
		for c, pair := range k.pairs {
			ui, uj := u[pair.I], u[pair.J]
			xi[2*c], xi[2*c+1] = ui*ui*uj, ui*uj*uj
		}
	}
}

// addPowers adds the metric's terms at the products t to dst.
func (k *taylorKernel) addPowers(dst, products []float64) {
	k.kernels.AddPowers(dst, products, k.square, k.cube, k.fourth)
}

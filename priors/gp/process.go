package gp

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// The nugget is the variance of each value's own error, relative to the
// process's. The least keeps points that cluster or coincide from making the
// covariance singular.
const (
	leastNugget, mostNugget     = 1e-12, 1.0
	shortestScale, longestScale = 0.1, 200.0
)

// shape is a stationary covariance function k(s) of s = ‖x − y‖²/2ℓ². It returns
// k and its first two derivatives in s.
type shape func(s float64) (k, first, second float64)

func squaredExponential(s float64) (k, first, second float64) {
	k = math.Exp(-s)
	return k, -k, k
}

// matern has smoothness 7/2, the first half-integer that Appendix F allows.
func matern(s float64) (k, first, second float64) {
	t := math.Sqrt(14 * s)
	decay := math.Exp(-t) / 15
	return (15 + t*(15+t*(6+t))) * decay, -7 * (3 + t*(3+t)) * decay, 49 * (1 + t) * decay
}

// process is a Gaussian process, fitted to values at points.
type process struct {
	kernels *kernels.Set
	shape   shape
	points  kernels.Matrix
	values  []float64
	trend   []float64 // the slope of the prior mean, a plane through the origin

	length, nugget float64
	amplitude      float64 // the prior variance of a value, at its most likely

	separations kernels.Matrix // ‖x − y‖²/2 for each pair, in the upper triangle
	factor      kernels.Matrix // Cholesky factor of the values' correlations
	weights     []float64      // the correlations' inverse times the values
}

// detrend moves the values' least-squares plane into the prior mean. Otherwise,
// at a small radius, the slope would hide the curvature below the nugget. Too
// few points would leave nothing from which to judge the variance.
func (p *process) detrend() {
	const ridge = 1e-10
	n := p.points.Cols
	p.trend = vec.Zeros(p.trend, n)
	p.factor.Resize(n, n)
	p.kernels.SchurT(p.factor, p.points, nil)
	for i := range n {
		p.factor.Row(i)[i] += ridge
	}
	if p.points.Rows <= 2*n || !p.kernels.Cholesky(p.factor) {
		return
	}
	p.kernels.MulVecT(p.trend, p.points, p.values)
	p.kernels.SolveT(p.factor, p.trend)
	p.kernels.Solve(p.factor, p.trend)
	for i := range p.values {
		p.values[i] -= p.kernels.Dot(p.points.Row(i), p.trend)
	}
}

// measure must follow any change of the points.
func (p *process) measure() {
	p.separations.Resize(p.points.Rows, p.points.Rows)
	for i := range p.points.Rows {
		for j := i; j < p.points.Rows; j++ {
			// Differences, unlike inner products, stay accurate in a cluster.
			p.separations.Set(i, j, vec.SquaredDistance(p.points.Row(i), p.points.Row(j))/2)
		}
	}
}

// fit conditions the process on the values. It returns minus the log marginal
// likelihood up to a constant, or +Inf if the correlations are not definite.
func (p *process) fit() float64 {
	size := p.points.Rows
	p.factor.Resize(size, size)
	for i := range size {
		row := p.factor.Row(i)[i:]
		for j, separation := range p.separations.Row(i)[i:] {
			row[j], _, _ = p.shape(separation / (p.length * p.length))
		}
		row[0] += p.nugget
	}
	if !p.kernels.Cholesky(p.factor) {
		return math.Inf(1)
	}
	p.weights = append(p.weights[:0], p.values...)
	p.kernels.SolveT(p.factor, p.weights)
	p.amplitude = max(p.kernels.Dot(p.weights, p.weights)/float64(max(size, 1)), 1/extreme)
	p.kernels.Solve(p.factor, p.weights)
	cost := float64(size) / 2 * math.Log(p.amplitude)
	for i := range size {
		cost += math.Log(p.factor.At(i, i))
	}
	return cost
}

// fitSoundly raises the nugget until the fit succeeds.
func (p *process) fitSoundly() bool {
	for math.IsInf(p.fit(), 1) {
		if p.nugget *= 100; p.nugget > mostNugget {
			return false
		}
	}
	return true
}

// maximizeLikelihood sets the length scale and the nugget by a search along
// each in turn. The nugget's likelihood is flat while it is too small to
// matter, so every size is tried.
func (p *process) maximizeLikelihood() {
	least := p.fit()
	try := func(length, nugget float64) bool {
		oldLength, oldNugget := p.length, p.nugget
		p.length, p.nugget = min(max(length, shortestScale), longestScale), nugget
		if cost := p.fit(); cost < least {
			least = cost
			return true
		}
		p.length, p.nugget = oldLength, oldNugget
		return false
	}
	for _, stride := range []float64{3, 1.4} {
		for _, factor := range []float64{stride, 1 / stride} {
			for improved := true; improved; {
				improved = try(p.length*factor, p.nugget)
			}
		}
		for nugget := leastNugget; nugget < mostNugget/2; nugget *= 100 {
			try(p.length, nugget)
		}
	}
}

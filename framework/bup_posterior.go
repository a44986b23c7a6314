package framework

import (
	"errors"
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	firstNugget = 1e-13 // added to K's diagonal, relative to it
	// A prior's slope precision is kept within these. The ceiling is low enough
	// that only data, and no prior, can satisfy a repair strategy.
	leastSlopePrecision = 1e-10
	mostSlopePrecision  = 0.1
	// Where the trend can bring it back, the prior's Hessian stays in the mean
	// only if it cuts the misfit this much: it was fitted to the same points.
	keepMeanGain = 10.0
	// Under noise, K's unit of value starts as this share of the prior's curvature.
	firstSignal = 0.5
)

var errNoFit = errors.New("the model is not finite: check the size of the radius, and of the prior's mean and precision")

// softPosterior is the soft-MAP completion (39) of one epoch. The value and the
// slope β have an almost flat prior, so with K = FᵀF the kernel matrix, U the
// rows [1, u] and r the residuals from the prior mean,
//
//	β = (UᵀK⁻¹U)⁻¹UᵀK⁻¹r,   α = K⁻¹(r − Uβ),
//
// and the posterior mean is the prior's plus [1, u]·β + Σᵢ αᵢ·K(uᵢ, u).
type softPosterior struct {
	run        *Run
	kernel     taylorKernel
	weights    [partCount]float64
	knownSlope bool // the first prior's slope is the user's

	anchor     []float64
	scale      float64
	baseValue  float64 // the objective at the anchor
	viewRadius float64 // the radius that Geometry refers to
	set        []int
	rows       windowRows

	products kernels.Matrix // t for each pair of points
	factor   kernels.Matrix // F
	white    kernels.Matrix // F⁻ᵀ·[U, r without the mean's Hessian, that Hessian's share]
	normal   kernels.Matrix // the Cholesky factor of UᵀK⁻¹U
	nugget   float64
	noise    float64 // its variance, in K's units
	signal   float64 // K's unit of value, over the prior's curvature
	meanKept float64 // 1 if the prior's Hessian is in the mean, else 0

	alpha, beta     []float64
	here, row, work []float64
	evidence        evidenceScratch
}

func (p *softPosterior) init(b *bup, run *Run) {
	n := run.Dim
	p.run, p.normal, p.beta = run, kernels.NewMatrix(1+n, 1+n), make([]float64, 1+n)
	p.kernel = taylorKernel{
		kernels: run.Kernels, n: n, trend: b.Trend, sparse: b.SparseRemainder,
		mean: NewModel(n), shape: kernels.NewMatrix(n, n), metric: kernels.NewMatrix(n, n),
	}
	p.evidence.enabled = b.Evidence
}

// forget returns to the state before the first epoch.
func (p *softPosterior) forget() {
	p.weights, p.scale, p.set, p.knownSlope = firstWeights(), 0, p.set[:0], false
	p.signal = firstSignal
}

// setPrior begins an epoch around anchor.
func (p *softPosterior) setPrior(prior Prior, anchor []float64, scale float64) {
	if p.scale > 0 && p.evidence.enabled {
		p.rescaleWeights(scale / p.scale)
	}
	p.anchor, p.scale = anchor, scale
	p.kernel.setPrior(prior, anchor, scale)
	p.kernel.weigh(&p.weights)
}

// fit factorises for the points of set, with room to append more.
func (p *softPosterior) fit(set []int, room int) error {
	n, count := p.run.Dim, len(set)
	p.set = append(p.set[:0], set...)
	p.baseValue = p.run.History.Value(set[0])
	p.noise = 0
	if sigma := max(p.run.Noise, roundingError(p.baseValue)/4); sigma > 0 && p.kernel.curvature > 0 {
		p.noise = math.Pow(sigma/max(p.signal*p.kernel.curvature, sigma), 2)
	}
	// One more row holds the point whose variance is asked for.
	p.kernel.reserve(&p.rows, count+room+1)
	p.products.Resize(count+room+1, count+room+1)
	p.factor.Resize(count+room, count+room)
	p.white.Resize(count+room, n+3)
	for i, index := range set {
		p.place(i, p.run.History.Point(index))
	}
	p.kernel.embed(&p.rows, 0, count)
	if !p.factorKernel() {
		return errNoFit
	}
	for i := range count {
		p.fillData(i)
	}
	p.run.Kernels.SolveTMatrix(p.factor.View(0, 0, count, count), p.white.View(0, 0, count, n+3))
	if !p.factorNormal() {
		return errNoFit
	}
	p.meanKept = 1
	gain := 1.0
	if p.kernel.trend {
		gain = keepMeanGain
	}
	if count > n+2 && p.misfit(0) < gain*p.misfit(1) {
		p.meanKept = 0
	}
	return nil
}

func (p *softPosterior) place(row int, x []float64) {
	affine := p.rows.affine.Row(row)
	affine[0] = 1
	vec.Displacement(affine[1:], x, p.anchor, p.scale)
}

// fillData writes row i of white before it is multiplied by F⁻ᵀ.
func (p *softPosterior) fillData(i int) {
	n, row, affine := p.run.Dim, p.white.Row(i), p.rows.affine.Row(i)
	copy(row, affine)
	row[n+1] = p.run.History.Value(p.set[i]) - p.baseValue - p.run.Kernels.Dot(p.kernel.slope, affine[1:])
	row[n+2] = p.kernel.curvature * p.rows.bends[i]
}

// jitter is what K's diagonal entry gains. The anchor's is zero, so it needs
// the constant.
func (p *softPosterior) jitter(entry float64) float64 {
	return p.nugget*(entry+0.01) + p.noise
}

func (p *softPosterior) factorKernel() bool {
	set, k, count := p.run.Kernels, &p.kernel, len(p.set)
	factor, products := p.factor.View(0, 0, count, count), p.products.View(0, 0, count, count)
	// Row blocks skip most of the lower triangle, which nothing reads.
	for first := 0; first < count; first += 48 {
		height := min(48, count-first)
		set.MulT(products.View(first, first, height, count-first),
			p.rows.bent.View(first, 0, height, k.n), p.rows.affine.View(first, 1, count-first, k.n))
	}
	for p.nugget = firstNugget; p.nugget < 1; p.nugget *= 100 {
		set.Schur(factor, p.rows.xi.View(0, 0, count, len(k.weights)), k.weights)
		for i := range count {
			row := factor.Row(i)[i:]
			k.addPowers(row, products.Row(i)[i:])
			row[0] += p.jitter(row[0])
		}
		if set.Cholesky(factor) {
			return true
		}
	}
	return false
}

func (p *softPosterior) factorNormal() bool {
	n := p.run.Dim
	for ridge := 1e-15; ridge < 1; ridge *= 100 {
		p.run.Kernels.SchurT(p.normal, p.white.View(0, 0, len(p.set), 1+n), nil)
		for i, precision := range p.kernel.slopePrecision {
			if p.knownSlope && len(p.set) <= n {
				precision = mostSlopePrecision
			}
			precision = min(max(precision, leastSlopePrecision), mostSlopePrecision)
			p.kernel.slopePrecision[i] = precision
			row := p.normal.Row(1 + i)
			row[1+i] += ridge*row[1+i] + precision
		}
		if p.run.Kernels.Cholesky(p.normal) {
			return true
		}
	}
	return false
}

func (p *softPosterior) full() bool { return len(p.set) == p.factor.Rows }

// condition puts x in the next free row, leaves F⁻ᵀ times its covariances with
// the set in p.row, and returns the variance that those leave unexplained.
func (p *softPosterior) condition(x []float64) float64 {
	set, k, next := p.run.Kernels, &p.kernel, len(p.set)
	p.place(next, x)
	k.embed(&p.rows, next, 1)
	p.row, p.work = vec.Resized(p.row, next+1), vec.Resized(p.work, len(k.weights))
	for c, xi := range p.rows.xi.Row(next) {
		p.work[c] = k.weights[c] * xi
	}
	set.MulVec(p.row, p.rows.xi.View(0, 0, next+1, len(k.weights)), p.work)
	products := p.products.Row(next)[:next+1]
	set.MulVec(products, p.rows.bent.View(0, 0, next+1, k.n), p.rows.affine.Row(next)[1:])
	k.addPowers(p.row, products)

	own := p.row[next]
	p.row = p.row[:next]
	set.SolveT(p.factor.View(0, 0, next, next), p.row)
	return max(own-set.Dot(p.row, p.row), 0) + p.jitter(own)
}

// add appends a point in O(N²): one more column of F, and a rank-one update.
func (p *softPosterior) add(index int) {
	n, set, next := p.run.Dim, p.run.Kernels, len(p.set)
	pivot := math.Sqrt(p.condition(p.run.History.Point(index)))
	p.set = append(p.set, index)
	products := p.products.Row(next)
	for i, entry := range p.row {
		p.factor.Data[i*p.factor.Stride+next] = entry
		p.products.Data[i*p.products.Stride+next] = products[i]
	}
	p.factor.Set(next, next, pivot)

	p.fillData(next)
	p.work = vec.Resized(p.work, n+3)
	set.MulVecT(p.work, p.white.View(0, 0, next, n+3), p.row)
	white := p.white.Row(next)
	for j, explained := range p.work {
		white[j] = (white[j] - explained) / pivot
	}
	copy(p.work, white)
	set.Update(p.normal, p.work[:1+n])
}

// solve finds β and α with the given share of the prior's Hessian in the mean,
// and returns the misfit rᵀα.
func (p *softPosterior) solve(kept float64) float64 {
	misfit := p.misfit(kept)
	p.run.Kernels.Solve(p.factor.View(0, 0, len(p.set), len(p.set)), p.alpha)
	return misfit
}

// misfit is solve, but leaves F·α in place of α.
func (p *softPosterior) misfit(kept float64) float64 {
	n := p.run.Dim
	p.alpha = vec.Resized(p.alpha, len(p.set))
	for i := range p.alpha {
		data := p.white.Data[i*p.white.Stride+n+1:]
		p.alpha[i] = data[0] - kept*data[1]
	}
	p.removeAffine(p.alpha)
	return p.run.Kernels.Dot(p.alpha, p.alpha)
}

// removeAffine fits β to whitened values, and leaves their residuals. The second
// pass recovers the digits that the normal equations lose.
func (p *softPosterior) removeAffine(values []float64) {
	n, set := p.run.Dim, p.run.Kernels
	affine := p.white.View(0, 0, len(values), 1+n)
	p.row, p.work = vec.Resized(p.row, len(values)), vec.Resized(p.work, 1+n)
	clear(p.beta)
	for range 2 {
		set.MulVecT(p.work, affine, values)
		for i, precision := range p.kernel.slopePrecision {
			p.work[1+i] -= precision * p.beta[1+i]
		}
		set.SolveT(p.normal, p.work)
		set.Solve(p.normal, p.work)
		set.Axpy(1, p.work, p.beta)
		set.MulVec(p.row, affine, p.work)
		set.Axpy(-1, p.row, values)
	}
}

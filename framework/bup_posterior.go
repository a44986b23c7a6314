package framework

import (
	"errors"
	"math"

	"github.com/buplab/buplab/kernels"
)

// posterior is the soft-MAP completion (39) of one epoch, whose observation
// covariance R models the Taylor remainder.
type posterior struct {
	run    *Run
	anchor []float64
	scale  float64
	mean   []float64
	prior  *Model
	cov    covariance
	points design
	bent   kernels.Matrix
	set    []int

	cubic, quartic, noise, nugget float64
	slopePrecision                []float64

	factor, white, normal  kernels.Matrix
	residual, rhs          []float64
	alpha, beta, row, work []float64
	coefficients, features []float64
	here                   []float64
	viewRadius             float64
	identity               []float64
}

func (p *posterior) begin(prior Prior, set []int, scale float64, room int) {
	n, k := p.run.Dim, p.run.Kernels
	p.anchor, p.scale = p.run.History.Point(set[0]), scale
	p.mean = append(p.mean[:0], prior.Mean...)
	p.set = append(p.set[:0], set...)
	w := prior.Precision
	if len(w.Metric) == 0 {
		p.identity = resized(p.identity, n*n)
		clear(p.identity)
		for i := range n {
			p.identity[i*n+i] = 1
		}
		w.Metric = p.identity
	}
	p.cov.set(k, n, w, false)
	rows := len(set) + room
	p.cov.reserve(&p.points, rows+1)
	p.bent.Resize(rows+1, n)
	p.factor.Resize(rows, rows)
	p.white.Resize(rows, n+2)
	p.normal.Resize(n+1, n+1)
	for i, index := range set {
		p.cov.embed(&p.points, i, p.run.History.Point(index), p.anchor, scale)
	}
	k.Mul(p.bent.View(0, 0, len(set), n), p.points.points(len(set)), p.cov.metric)
}

func (p *posterior) remainder(t float64) float64 { return t * t * t * (p.cubic + p.quartic*t) }

func (p *posterior) residualAt(i int) float64 {
	p.features = resized(p.features, len(p.mean))
	Features(p.features, p.points.affine.Row(i)[1:])
	return (p.run.History.Value(p.set[i]) - p.mean[0]) - p.run.Kernels.Dot(p.features[1:], p.mean[1:])
}

func (p *posterior) factorize() error {
	n, k, rows := p.run.Dim, p.run.Kernels, len(p.set)
	factor, white := p.factor.View(0, 0, rows, rows), p.white.View(0, 0, rows, n+2)
	for p.nugget = 1e-12; ; p.nugget *= 100 {
		if p.nugget > 1 {
			return errors.New("the model cannot be fitted: its covariance is not finite")
		}
		p.cov.gram(factor, &p.points)
		for i := range rows {
			row := factor.Row(i)[i:]
			for j, t := range p.cov.products.Row(i)[i:] {
				row[j] += p.remainder(t)
			}
			row[0] += p.nugget*(row[0]+1e-2) + p.noise
		}
		if k.Cholesky(factor) {
			break
		}
	}
	for i := range rows {
		copy(white.Row(i), p.points.affine.Row(i))
		white.Set(i, n+1, p.residualAt(i))
	}
	k.SolveTMatrix(factor, white)
	for ridge := 1e-15; ridge < 1; ridge *= 100 {
		k.SchurT(p.normal, white.View(0, 0, rows, n+1), nil)
		for i := range n + 1 {
			p.normal.Set(i, i, p.normal.At(i, i)*(1+ridge)+1e-10)
		}
		if k.Cholesky(p.normal) {
			return nil
		}
	}
	return errors.New("the model cannot be fitted: its slope is not finite")
}

func (p *posterior) full() bool { return len(p.set) == p.factor.Rows }

// condition makes x row i of the design, leaves its whitened covariances in
// p.row, and returns the variance that they do not explain.
func (p *posterior) condition(x []float64) float64 {
	k, i := p.run.Kernels, len(p.set)
	p.cov.embed(&p.points, i, x, p.anchor, p.scale)
	p.row = resized(p.row, i+1)
	p.cov.cross(p.row, &p.points, i)
	for j, t := range p.cov.spread {
		p.row[j] += p.remainder(t)
	}
	own := p.row[i]
	p.row = p.row[:i]
	k.SolveT(p.factor.View(0, 0, i, i), p.row)
	return max(own-k.Dot(p.row, p.row), 0) + p.nugget*(own+1e-2)
}

func (p *posterior) add(index int) {
	n, k, i := p.run.Dim, p.run.Kernels, len(p.set)
	pivot := math.Sqrt(p.condition(p.run.History.Point(index)) + p.noise)
	p.set = append(p.set, index)
	k.MulVec(p.bent.Row(i), p.cov.metric, p.points.affine.Row(i)[1:])
	for j, v := range p.row {
		p.factor.Set(j, i, v)
	}
	p.factor.Set(i, i, pivot)
	white := p.white.Row(i)
	k.MulVecT(white, p.white.View(0, 0, i, n+2), p.row)
	for j, v := range p.points.affine.Row(i) {
		white[j] = (v - white[j]) / pivot
	}
	white[n+1] = (p.residualAt(i) - white[n+1]) / pivot
	p.work = append(p.work[:0], white[:n+1]...)
	k.Update(p.normal, p.work)
}

// solve finds β and α, and returns rᵀα.
func (p *posterior) solve() float64 {
	n, k, rows := p.run.Dim, p.run.Kernels, len(p.set)
	affine := p.white.View(0, 0, rows, n+1)
	p.alpha, p.residual = resized(p.alpha, rows), resized(p.residual, rows)
	p.beta, p.rhs = resized(p.beta, n+1), resized(p.rhs, n+1)
	for i := range rows {
		p.alpha[i] = p.white.At(i, n+1)
	}
	clear(p.beta)
	for range 2 {
		k.MulVecT(p.rhs, affine, p.alpha)
		k.SolveT(p.normal, p.rhs)
		k.Solve(p.normal, p.rhs)
		k.Axpy(1, p.rhs, p.beta)
		k.MulVec(p.residual, affine, p.rhs)
		k.Axpy(-1, p.residual, p.alpha)
	}
	misfit := k.Dot(p.alpha, p.alpha)
	k.Solve(p.factor.View(0, 0, rows, rows), p.alpha)
	return misfit
}

func (p *posterior) expand(model *Model, center []float64) {
	n, k, rows := p.run.Dim, p.run.Kernels, len(p.set)
	p.solve()
	p.coefficients = append(p.coefficients[:0], p.mean...)
	k.Axpy(1, p.beta, p.coefficients[:n+1])
	p.cov.addColumns(p.coefficients, &p.points, p.alpha)
	if p.cov.background != 0 {
		p.cov.addOuterProducts(p.coefficients, p.points.points(rows), p.alpha, 2*p.cov.background)
	}
	p.prior.SetCoefficients(p.coefficients, p.anchor, p.scale)
	p.prior.Coefficients(p.coefficients, center, p.scale)

	bent := p.bent.View(0, 0, rows, n)
	p.here, p.row, p.work = resized(p.here, n), resized(p.row, rows), resized(p.work, rows)
	displacement(p.here, center, p.anchor, p.scale)
	k.MulVec(p.row, bent, p.here)
	for i, t := range p.row {
		a := p.alpha[i]
		p.coefficients[0] += a * (t*t + p.remainder(t))
		p.row[i] = a * t * (2 + t*(3*p.cubic+4*p.quartic*t))
		p.work[i] = a * (2 + t*(6*p.cubic+12*p.quartic*t))
	}
	k.MulVecT(p.here, bent, p.row)
	k.Axpy(1, p.here, p.coefficients[1:n+1])
	p.cov.addOuterProducts(p.coefficients, bent, p.work, 1)
	model.SetCoefficients(p.coefficients, center, p.scale)
}

// Variance implements [Geometry].
func (p *posterior) Variance(x []float64) float64 {
	n, k, rows := p.run.Dim, p.run.Kernels, len(p.set)
	variance := p.condition(x)
	p.rhs = resized(p.rhs, n+1)
	k.MulVecT(p.rhs, p.white.View(0, 0, rows, n+1), p.row)
	k.Axpy(-1, p.points.affine.Row(rows), p.rhs)
	k.SolveT(p.normal, p.rhs)
	return (variance + k.Dot(p.rhs, p.rhs)) * math.Pow(p.scale/p.viewRadius, 4)
}

// SlopeCovariance implements [Geometry].
func (p *posterior) SlopeCovariance(dst kernels.Matrix) {
	n, k := p.run.Dim, p.run.Kernels
	root := &p.cov.products
	root.Resize(n, n)
	root.Zero()
	for i := range n {
		root.Set(i, i, p.scale/p.viewRadius)
	}
	k.SolveTMatrix(p.normal.View(1, 1, n, n), *root)
	k.SchurT(dst, *root, nil)
	dst.MirrorUpper()
}

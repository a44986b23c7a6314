package accepted

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// pool holds evaluations near the centre, for weighted least squares (WLS).
type pool struct {
	points  kernels.Matrix // scaled displacements u, as rows
	rises   []float64      // f − f(centre)
	weights []float64      // 1/(1 + ‖u‖²)³, as a quadratic's error grows like ‖u‖³

	members       []nearest.Point // by ‖u‖²
	square, terms kernels.Matrix
	weighted      []float64
}

// gather takes the size nearest points within reach radii of the centre. It
// looks at the latest 4·size only, so that a long run gets no slower.
func (p *pool) gather(request *framework.PriorRequest, reach float64, size int) {
	history, inverse := request.History, 1/request.Radius
	p.members = p.members[:0]
	for index := max(history.Len()-4*size, 0); index < history.Len(); index++ {
		squared := 0.0
		for i, x := range history.Point(index) {
			u := (x - request.Center[i]) * inverse
			if squared += u * u; squared > reach*reach {
				break
			}
		}
		if squared > 0 && squared <= reach*reach {
			p.members = append(p.members, nearest.Point{Index: index, Distance: squared})
		}
	}
	if len(p.members) > size {
		slices.SortFunc(p.members, nearest.ByDistance)
		p.members = p.members[:size]
	}

	p.points.Resize(len(p.members), len(request.Center))
	p.rises, p.weights = p.rises[:0], p.weights[:0]
	for k, m := range p.members {
		u := p.points.Row(k)
		for i, x := range history.Point(m.Index) {
			u[i] = (x - request.Center[i]) * inverse
		}
		spread := 1 + m.Distance
		p.rises = append(p.rises, history.Value(m.Index)-request.Value)
		p.weights = append(p.weights, 1/(spread*spread*spread))
	}
}

// agreement returns the factor that calibrates h_s: the weighted sum of squares
// of the mean's curvature terms over that of its errors, within [0.01, 100]. It
// is 1 where there is nothing to compare.
func (p *pool) agreement(mean []float64, set *kernels.Set) float64 {
	n := p.points.Cols
	vec.CurvatureForm(&p.square, mean, n)
	p.terms.Resize(p.points.Rows, n)
	set.Mul(p.terms, p.points, p.square)
	var signal, misfit float64
	for k, weight := range p.weights {
		u := p.points.Row(k)
		curved := set.Dot(u, p.terms.Row(k))
		miss := p.rises[k] - set.Dot(u, mean[1:1+n]) - curved
		signal += weight * curved * curved
		misfit += weight * miss * miss
	}
	if signal == 0 || math.IsNaN(signal/misfit) {
		return 1
	}
	return min(max(signal/misfit, 0.01), 100)
}

// fit makes the mean's slope and diagonal curvature the WLS fit to the pool,
// and its other curvature zero. A slight ridge settles what the pool leaves open.
func (p *pool) fit(mean []float64, set *kernels.Set) {
	n := p.points.Cols
	p.terms.Resize(p.points.Rows, 2*n)
	p.weighted = p.weighted[:0]
	for k, weight := range p.weights {
		row := p.terms.Row(k)
		for i, u := range p.points.Row(k) {
			row[i], row[n+i] = u, u*u/2
		}
		p.weighted = append(p.weighted, weight*p.rises[k])
	}
	p.square.Resize(2*n, 2*n)
	set.SchurT(p.square, p.terms, p.weights)
	trace := 0.0
	for i := range 2 * n {
		trace += p.square.At(i, i)
	}
	for i := range 2 * n {
		p.square.Row(i)[i] += 1e-10 * trace
	}
	clear(mean[1:])
	if fitted := mean[1 : 1+2*n]; set.Cholesky(p.square) {
		set.MulVecT(fitted, p.terms, p.weighted)
		set.SolveT(p.square, fitted)
		set.Solve(p.square, fitted)
	}
}

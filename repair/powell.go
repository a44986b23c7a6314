package repair

import (
	"errors"
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/framework/subproblem"
	"github.com/buplab/buplab/internal/vec"
)

// Powell is the geometry step of NEWUOA. It replaces the furthest point, if
// that is out of reach, by the point of the trust region where its Lagrange
// function is largest. If all are in reach but fail the certificate (50), it
// replaces the one that depends most nearly on the others.
//
// It replaces one point at each call, and needs a method that gives it a
// [framework.Certificate].
type Powell struct {
	// Attempts is T_try. The default is 3.
	Attempts int `option:"attempts" range:"[1,1000]" help:"T_try: evaluations that a repair may lose to failures"`
	// Candidates is N_cand. The default is 30.
	Candidates int `option:"candidates" range:"[0,100000]" help:"N_cand: random points that compete when the certificate or an evaluation fails"`
	// UseGPGeometry ranks points by the whole gain in det M, which grows with
	// their posterior variance, and not by the Lagrange function alone.
	UseGPGeometry bool `option:"use_gp_geometry" help:"favour points of high posterior variance, far from the others"`
	// UseDataPool lets a recent point stand in for an evaluation.
	UseDataPool bool `option:"use_data_pool" help:"take an old point instead of a new one if it is nearly as good"`

	request     *framework.RepairRequest
	certificate *framework.Certificate
	// lagrange is the Lagrange function of the point to replace.
	lagrange *framework.Model
	weight   float64

	solver  *subproblem.Exact
	problem framework.Subproblem
	x, best []float64
	gain    float64 // of best
	set     []int
}

// NewPowell returns the strategy named powell, with the settings of Table S2.
func NewPowell() *Powell {
	return &Powell{Attempts: 3, Candidates: 30, UseGPGeometry: true, UseDataPool: true}
}

// Repair implements [framework.RepairStrategy].
func (p *Powell) Repair(request *framework.RepairRequest) ([]int, error) {
	certificate, ok := request.Geometry.(*framework.Certificate)
	if !ok || request.Box.Bounded() {
		return nil, errors.New("powell needs an interpolation set without bounds; use it with newuoa or bup-newuoa")
	}
	p.prepare(request, certificate)
	place, far := p.farthest()
	if !far {
		if certificate.Holds(request.History, request.Set) {
			return request.Set, nil
		}
		place = p.mostDependent()
	}
	p.weight = certificate.Lagrange(p.lagrange, place)
	index, err := p.replacement(far)
	if err != nil || index == framework.Unusable {
		return request.Set, err
	}
	p.set = append(p.set[:0], request.Set...)
	p.set[place] = index
	return p.set, nil
}

func (p *Powell) prepare(request *framework.RepairRequest, certificate *framework.Certificate) {
	p.request, p.certificate = request, certificate
	if n := len(request.History.Point(0)); len(p.x) != n {
		p.lagrange, p.x, p.best = framework.NewModel(n), make([]float64, n), make([]float64, n)
		p.solver = &subproblem.Exact{Tolerance: 0.1}
	}
	p.problem = framework.Subproblem{Model: p.lagrange, Radius: request.Radius, Kernels: request.Kernels}
}

// farthest returns the place in the set of the point furthest from the centre,
// and whether it is out of reach.
func (p *Powell) farthest() (place int, far bool) {
	history, set, greatest := p.request.History, p.request.Set, 0.0
	for j, index := range set {
		copy(p.x, history.Point(index))
		p.request.Kernels.Axpy(-1, history.Point(set[0]), p.x)
		if squared := p.request.Kernels.Dot(p.x, p.x); squared > greatest {
			place, greatest = j, squared
		}
	}
	return place, !p.certificate.Reaches(history.Point(set[place]))
}

// mostDependent returns the place, other than the centre's, where diag M⁻¹ is largest.
func (p *Powell) mostDependent() int {
	place, greatest := 1, 0.0
	for j := 1; j < len(p.request.Set); j++ {
		if weight := p.certificate.Lagrange(p.lagrange, j); weight > greatest {
			place, greatest = j, weight
		}
	}
	return place
}

// replacement returns the index of a point to take the place of the one whose
// Lagrange function is p.lagrange, or Unusable if it finds none.
func (p *Powell) replacement(far bool) (int, error) {
	// A near point is worth replacing only for a clear gain.
	needed := 2.0
	if far {
		needed = 0
	}
	for attempt := range p.Attempts {
		p.gain = needed
		if attempt == 0 || p.Candidates == 0 {
			if err := p.considerExtremes(); err != nil {
				return framework.Unusable, err
			}
		}
		if attempt > 0 || !far {
			p.considerRandomPoints()
		}
		if p.gain == needed {
			break
		}
		if index := p.oldPoint(max(needed, p.gain/4)); index != framework.Unusable {
			return index, nil
		}
		index, err := p.request.Evaluate(p.best)
		if err != nil || index != framework.Unusable && !slices.Contains(p.request.Set, index) {
			return index, err
		}
		p.problem.Radius /= 2
	}
	return framework.Unusable, nil
}

// gainAt returns the factor by which the swap for x multiplies det M, or
// without UseGPGeometry a lower bound on it.
func (p *Powell) gainAt(x []float64) float64 {
	value := p.lagrange.At(x)
	if !p.UseGPGeometry {
		return value * value
	}
	return value*value + p.weight*p.certificate.Variance(x)
}

// consider turns the step p.x into a point, and keeps it if it is the best yet.
func (p *Powell) consider() {
	p.request.Kernels.Axpy(1, p.lagrange.Center, p.x)
	if gain := p.gainAt(p.x); gain > p.gain {
		p.gain = gain
		copy(p.best, p.x)
	}
}

// considerExtremes offers the Lagrange function's minimiser and maximiser.
func (p *Powell) considerExtremes() error {
	for range 2 {
		if err := p.solver.Solve(p.x, &p.problem); err != nil {
			return err
		}
		p.consider()
		p.lagrange.Value = -p.lagrange.Value
		vec.Scale(p.lagrange.Gradient, -1)
		vec.Scale(p.lagrange.Hessian.Data, -1)
	}
	return nil
}

// considerRandomPoints offers points drawn uniformly from the boundary.
func (p *Powell) considerRandomPoints() {
	for range p.Candidates {
		for i := range p.x {
			p.x[i] = p.request.Rand.NormFloat64()
		}
		vec.Scale(p.x, p.problem.Radius/math.Sqrt(p.request.Kernels.Dot(p.x, p.x)))
		p.consider()
	}
}

// oldPoint returns a recent point in reach whose gain exceeds needed, or Unusable.
func (p *Powell) oldPoint(needed float64) int {
	if !p.UseDataPool {
		return framework.Unusable
	}
	history, set, best := p.request.History, p.request.Set, framework.Unusable
	for index := max(history.Len()-2*len(set), 0); index < history.Len(); index++ {
		if x := history.Point(index); !slices.Contains(set, index) && p.certificate.Reaches(x) {
			if gain := p.gainAt(x); gain > needed {
				best, needed = index, gain
			}
		}
	}
	return best
}

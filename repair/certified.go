package repair

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
)

// Certified is the paper's repair (§3.3, Appendix H). It tries, in turn, old
// points, a few new ones, a set rebuilt from old points, and the fallback set,
// until the certificate (50) holds. One repair pays for at most Attempts + 2n
// usable values (62).
//
// It needs a method whose geometry is a [framework.Certificate].
type Certified struct {
	Attempts   int    `option:"attempts" range:"[0,10000]" help:"T_try: new points to try before the fallback set"`
	Candidates int    `option:"candidates" range:"[1,2000]" help:"N_cand: candidates from which each new point is chosen"`
	Sampling   string `option:"sampling" choices:"ball,variance,orthogonal,axes" help:"where candidates come from (H.1)"`
	Drop       string `option:"drop" choices:"best,leverage" help:"try every point to drop (55), or only the most nearly dependent (Remark H.1)"`
	Reuse      bool   `option:"reuse" help:"swap in old points before paying for new ones (H.1)"`
	Rebuild    bool   `option:"rebuild" help:"try a set of old points before the fallback set (127)"`

	swapper swapper
}

// NewCertified returns the strategy named certified, with the settings of Table S2.
func NewCertified() *Certified {
	return &Certified{Attempts: 3, Candidates: 30, Sampling: "ball", Drop: "best", Reuse: true, Rebuild: true}
}

// Repair implements [framework.RepairStrategy].
func (c *Certified) Repair(request *framework.RepairRequest) ([]int, error) {
	certificate, ok := request.Geometry.(*framework.Certificate)
	if !ok {
		return nil, errors.New("certified repair needs a method that certifies its geometry, such as bup-tr; use variance repair here")
	}
	c.swapper.certificate, c.swapper.kernels, c.swapper.byLeverage = certificate, request.Kernels, c.Drop == "leverage"
	p := pass{Certified: c, request: request, certificate: certificate, set: slices.Clone(request.Set)}
	p.set = slices.DeleteFunc(p.set, func(index int) bool { return !certificate.Reaches(request.History.Point(index)) })

	if p.holds() || c.Reuse && p.reuseOldPoints() {
		return p.set, nil
	}
	if done, err := p.addNewPoints(); done || err != nil {
		return p.set, err
	}
	if c.Rebuild && p.rebuild() {
		return p.set, nil
	}
	return certificate.Fallback(request)
}

// pass is one call of [Certified.Repair]. Its steps report whether the
// certificate now holds.
type pass struct {
	*Certified
	request     *framework.RepairRequest
	certificate *framework.Certificate
	set         []int
}

func (p *pass) holds() bool { return p.certificate.Holds(p.request.History, p.set) }

func (p *pass) points(indices []int) [][]float64 {
	points := make([][]float64, len(indices))
	for i, index := range indices {
		points[i] = p.request.History.Point(index)
	}
	return points
}

// oldPoints returns the points within reach that are not in set. Only the
// newest few sets' worth count, which bounds the work in a long run.
func (p *pass) oldPoints(set []int) []int {
	var old []int
	for index := p.request.History.Len() - 1; index >= 0 && len(old) < 5*p.certificate.Size; index-- {
		if p.certificate.Reaches(p.request.History.Point(index)) && !slices.Contains(set, index) {
			old = append(old, index)
		}
	}
	return old
}

// put makes the swap (58). In a set that is short, place is its length.
func (p *pass) put(index, place int) {
	if place == len(p.set) {
		p.set = append(p.set, index)
	}
	p.set[place] = index
}

// reuseOldPoints swaps in old points that pass (56), the least certain first.
func (p *pass) reuseOldPoints() bool {
	for range p.certificate.Size {
		old := p.oldPoints(p.set)
		if len(old) == 0 || !p.swapper.load(p.points(p.set), p.points(old)) {
			return false
		}
		order, variances := make([]int, len(old)), make([]float64, len(old))
		for k := range old {
			order[k], variances[k] = k, p.swapper.variance(k)
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(variances[b], variances[a]) })
		var chosen swap
		if !slices.ContainsFunc(order, func(k int) (feasible bool) {
			chosen, feasible = p.swapper.best(k, k+1)
			return feasible
		}) {
			return false
		}
		if p.put(old[chosen.candidate], chosen.place); p.holds() {
			return true
		}
	}
	return false
}

// addNewPoints is the incremental repair of §3.3.2. It pays for no point if the
// set lacks more than the attempts can supply.
func (p *pass) addNewPoints() (bool, error) {
	for left := p.Attempts; left > 0 && p.certificate.Size-len(p.set) <= left; left-- {
		x, place := p.choose()
		if x == nil {
			break
		}
		index, err := p.request.Evaluate(x)
		if err != nil {
			return false, err
		}
		if index == framework.Unusable || slices.Contains(p.set, index) {
			continue
		}
		if p.put(index, place); p.holds() {
			return true, nil
		}
	}
	return false, nil
}

// choose returns the point (57) and the place (55) that it takes, or nil if two
// pools in a row hold no feasible candidate (H.2).
func (p *pass) choose() ([]float64, int) {
	for range 2 {
		pool := samplePool(p.Sampling, p.Candidates, p.request)
		if !p.swapper.load(p.points(p.set), pool) {
			break
		}
		if chosen, feasible := p.swapper.best(0, len(pool)); feasible {
			return pool[chosen.candidate], chosen.place
		}
	}
	return nil, 0
}

// rebuild chooses a whole set from old points, greedily by the score (127). The
// variance in it is the posterior's given the points chosen so far, so the
// choice is a pivoted Cholesky factorisation of the geometry matrix.
func (p *pass) rebuild() bool {
	indices := slices.Concat(p.set[:1], p.oldPoints(p.set[:1]))
	if len(indices) < p.certificate.Size {
		return false
	}
	points := p.points(indices)
	covariance := p.swapper.geometryMatrix(points)
	nearness := make([]float64, len(points))
	for i, x := range points {
		radii := floats.Distance(x, points[0], 2) / p.request.Radius
		nearness[i] = math.Exp(-radii * radii / 2)
	}
	p.set = p.set[:0]
	for next := 0; next >= 0 && len(p.set) < p.certificate.Size; {
		p.set, nearness[next] = append(p.set, indices[next]), 0
		pivot, top := slices.Clone(covariance.Row(next)), 0.0
		variance := pivot[next]
		next = -1
		for i := range points {
			p.request.Kernels.Axpy(-pivot[i]/variance, pivot, covariance.Row(i))
			if score := covariance.At(i, i) * nearness[i]; score > top {
				next, top = i, score
			}
		}
	}
	return p.holds()
}

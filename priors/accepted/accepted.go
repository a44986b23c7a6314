package accepted

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
)

// Prior is the paper's accepted-model prior (§3.2.2): the transported mean
// (44)–(46) with the decaying precision (47). The method clips the precision.
//
// With the paper's settings, which are the defaults, every entry lies below the
// paper's w_min and is clipped to it. Raise Base for the others to have effect.
type Prior struct {
	// Mode is merged for the accepted model with a calibrated h_s, accepted for
	// the same with a fixed h_s, and wls for a mean fitted to the pool alone.
	Mode string `option:"prior_mode" choices:"merged,accepted,wls" help:"accepted model with calibration, without it, or a least-squares fit in its place"`
	// Base times h_s is w_base of (47). The default is 1e-6.
	Base float64 `option:"w_base" range:"(0,inf)" help:"precision of (47) for h_s = 1, before decay and clipping"`
	// Scale is h_s before calibration. The default is 0.3.
	Scale float64 `option:"hess_prior_scale" range:"(0,inf)" help:"h_s before calibration"`
	// Decay is α_d of (47). The default is 1.5; a negative one holds distant
	// pairs of variables to the mean most firmly.
	Decay float64 `option:"decay" help:"rate at which precision falls away from the Hessian's diagonal; negative makes it rise"`
	// Align is B, the default, to shift the gradient as in (45), or A not to.
	Align string `option:"wls_align" choices:"A,B" help:"B shifts the gradient to the new centre as in (45); A leaves it"`
	// PoolRadius limits the pool to this many radii. The default is 5.
	PoolRadius float64 `option:"pool_radius_ratio" range:"(0,inf)" help:"reach of the least-squares pool, in radii"`
	// MaxPool limits the pool's size. Zero means min(100, 10(n+1)).
	MaxPool int `option:"max_pool" range:"[0,100000]" help:"most points in the pool; 0 means min(100, 10(n+1))"`
	// MaxShift and MaxShrink are C_s and C_Δ of (73). Beyond either, the mean's
	// Hessian is zero (Remark 4.11). Both default to 100.
	MaxShift  float64 `option:"max_shift" range:"(0,inf]" help:"C_s of (73): drop the Hessian if the centre has moved more radii than this"`
	MaxShrink float64 `option:"max_shrink" range:"(0,inf]" help:"C_Δ of (73): drop the Hessian if the radius has shrunk by a larger factor"`

	prior framework.Prior
	pool  pool
}

// New returns the prior named accepted, with the settings of Table S2.
func New() *Prior {
	return &Prior{
		Mode: "merged", Base: 1e-6, Scale: 0.3, Decay: 1.5, Align: "B",
		PoolRadius: 5, MaxShift: 100, MaxShrink: 100,
	}
}

// Prior implements [framework.PriorSource].
func (p *Prior) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	p.setMean(request)
	scale := p.Scale
	if p.Mode != "accepted" {
		size := p.MaxPool
		if size == 0 {
			size = min(100, 10*(n+1))
		}
		p.pool.gather(request, p.PoolRadius, size)
		if p.Mode == "wls" {
			p.pool.fit(p.prior.Mean, request.Kernels)
		}
		scale *= p.pool.agreement(p.prior.Mean, request.Kernels)
	}
	p.setPrecision(n, scale*p.Base)
	return p.prior, nil
}

func (p *Prior) setMean(request *framework.PriorRequest) {
	transport(&p.prior, request)
	model := request.Accepted
	if model == nil {
		return
	}
	shift := 0.0
	for i, x := range request.Center {
		u := (x - model.Center[i]) / request.Radius
		shift += u * u
		if p.Align == "A" {
			p.prior.Mean[1+i] = request.Radius * model.Gradient[i]
		}
	}
	if math.Sqrt(shift) > p.MaxShift || request.AcceptedRadius > p.MaxShrink*request.Radius {
		clear(p.prior.Mean[1+len(request.Center):])
	}
}

// setPrecision writes (42) and (47), before clipping.
func (p *Prior) setPrecision(n int, base float64) {
	// A steep decay must not reach zero or infinity, which have other meanings.
	representable := func(w float64) float64 { return min(max(w, 1e-100), 1e100) }
	w := p.prior.Precision.Diagonal
	base = representable(base)
	fill(w[:1+2*n], base)
	// Row 0 has every distance from the diagonal; later rows repeat its start.
	first, rest := w[1+2*n:3*n], w[3*n:]
	for k := range first {
		first[k] = representable(base * math.Exp(-p.Decay*float64(k+1)))
	}
	for length := n - 2; length > 0; length-- {
		rest = rest[copy(rest, first[:length]):]
	}
}

// transport sizes a diagonal prior, and makes its mean the accepted model seen
// from the request's centre (44)–(46), or flat if there is none.
func transport(prior *framework.Prior, request *framework.PriorRequest) {
	q := framework.CoefficientCount(len(request.Center))
	prior.Mean, prior.Precision.Diagonal = zeros(prior.Mean, q), zeros(prior.Precision.Diagonal, q)
	if request.Accepted != nil {
		request.Accepted.Coefficients(prior.Mean, request.Center, request.Radius)
	}
	prior.Mean[0] = request.Value
}

// zeros returns n zeros in the storage of s.
func zeros(s []float64, n int) []float64 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func fill(s []float64, value float64) {
	for i := range s {
		s[i] = value
	}
}

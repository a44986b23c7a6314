package accepted

import (
	"math"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// Source is the paper's accepted-model prior (§3.2.2): the transported mean
// (44)–(46) with the decaying precision (47). The method clips the precision.
//
// With the paper's settings, which are the defaults, every entry lies below the
// paper's w_min and is clipped to it. Raise WBase for the others to have effect.
type Source struct {
	// PriorMode is merged for the accepted model with a calibrated h_s, accepted for
	// the same with a fixed h_s, and wls for a mean fitted to the pool alone.
	PriorMode string `option:"prior_mode" choices:"merged,accepted,wls" help:"accepted model with calibration, without it, or a least-squares fit in its place"`
	// WBase times h_s is w_base of (47). The default is 1e-6.
	WBase float64 `option:"w_base" range:"(0,inf)" help:"precision of (47) for h_s = 1, before decay and clipping"`
	// HessPriorScale is h_s before calibration. The default is 0.3.
	HessPriorScale float64 `option:"hess_prior_scale" range:"(0,inf)" help:"h_s before calibration"`
	// Decay is α_d of (47). The default is 1.5; a negative one holds distant
	// pairs of variables to the mean most firmly.
	Decay float64 `option:"decay" help:"rate at which precision falls away from the Hessian's diagonal; negative makes it rise"`
	// FreeSlope departs from (42), which gives the value and the slope w_base too.
	FreeSlope bool `option:"free_slope" help:"give the value and the slope no precision but what clipping adds, as least change does"`
	// WLSAlign is B, the default, to shift the gradient as in (45), or A not to.
	WLSAlign string `option:"wls_align" choices:"A,B" help:"B shifts the gradient to the new centre as in (45); A leaves it"`
	// PoolRadiusRatio limits the pool to this many radii. The default is 5.
	PoolRadiusRatio float64 `option:"pool_radius_ratio" range:"(0,inf)" help:"reach of the least-squares pool, in radii"`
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
func New() *Source {
	return &Source{
		PriorMode: "merged", WBase: 1e-6, HessPriorScale: 0.3, Decay: 1.5, WLSAlign: "B",
		PoolRadiusRatio: 5, MaxShift: 100, MaxShrink: 100,
	}
}

// Prior implements [framework.PriorSource].
func (s *Source) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	s.setMean(request)
	scale := s.HessPriorScale
	if s.PriorMode != "accepted" {
		size := s.MaxPool
		if size == 0 {
			size = min(100, 10*(n+1))
		}
		s.pool.gather(request, s.PoolRadiusRatio, size)
		if s.PriorMode == "wls" {
			s.pool.fit(s.prior.Mean, request.Kernels)
		}
		scale *= s.pool.agreement(s.prior.Mean, request.Kernels)
	}
	s.setPrecision(n, scale*s.WBase)
	return s.prior, nil
}

func (s *Source) setMean(request *framework.PriorRequest) {
	transport(&s.prior, request)
	model := request.Accepted
	if model == nil {
		return
	}
	shift := 0.0
	for i, x := range request.Center {
		u := (x - model.Center[i]) / request.Radius
		shift += u * u
		if s.WLSAlign == "A" {
			s.prior.Mean[1+i] = request.Radius * model.Gradient[i]
		}
	}
	if math.Sqrt(shift) > s.MaxShift || request.AcceptedRadius > s.MaxShrink*request.Radius {
		clear(s.prior.Mean[1+len(request.Center):])
	}
}

// setPrecision writes (42) and (47), before clipping.
func (s *Source) setPrecision(n int, base float64) {
	// A steep decay must not reach zero or infinity, which have other meanings.
	representable := func(w float64) float64 { return min(max(w, 1e-100), 1e100) }
	w := s.prior.Precision.Diagonal
	base = representable(base)
	vec.Fill(w[:1+2*n], base)
	if s.FreeSlope {
		clear(w[:1+n])
	}
	// Row 0 has every distance from the diagonal; later rows repeat its start.
	first, rest := w[1+2*n:3*n], w[3*n:]
	for k := range first {
		first[k] = representable(base * math.Exp(-s.Decay*float64(k+1)))
	}
	for length := n - 2; length > 0; length-- {
		rest = rest[copy(rest, first[:length]):]
	}
}

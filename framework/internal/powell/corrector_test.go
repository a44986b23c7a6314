package powell

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/oracle"
)

func newCorrector(t *testing.T) *mapCorrector {
	return newMAPCorrector(NewBUPNEWUOA(core.Parts{}).(*bupNEWUOA), oracle.NewRun(t, bowl, []float64{0, 0}))
}

// shareOf returns how much is taken of a MAP model with the given slope and
// curvature, where the least-change model has the slope (1, 0) and curvature 1.
func (c *mapCorrector) shareOf(slope [2]float64, curvature, rho float64) float64 {
	f := newFitter(c.run)
	f.coefficients = []float64{0, 1, 0, 1, 1, 0}
	c.coefficients = []float64{0, slope[0], slope[1], curvature, curvature, 0}
	return c.share(f, rho)
}

func TestCosineGateAdmitsOnlySlopesThatAgree(t *testing.T) {
	c := newCorrector(t)
	for cosine, want := range map[float64]float64{1: c.Tau, 0.31: c.Tau, 0.29: 0, -0.31: 0, -1: 0} {
		if got := c.shareOf([2]float64{cosine, math.Sqrt(1 - cosine*cosine)}, 1, 1); got != want {
			t.Errorf("at a cosine of %v the share is %v, not %v", cosine, got, want)
		}
	}
}

func TestNormGateAdmitsOnlySlopesOfLikeLength(t *testing.T) {
	c := newCorrector(t)
	for length, want := range map[float64]float64{0.09: 0, 0.11: c.Tau, 9: c.Tau, 11: 0} {
		if got := c.shareOf([2]float64{length, 0}, 1, 1); got != want {
			t.Errorf("at a length of %v the share is %v, not %v", length, got, want)
		}
	}
}

func TestEventSkipsTheCosineAndTheDecayButNotItsOwnGates(t *testing.T) {
	for _, e := range []struct {
		poorSteps              int
		slope, curvature, want float64
	}{{3, -1, 1, 0.3}, {2, -1, 1, 0}, {3, -6, 1, 0}, {3, -1, 11, 0}} {
		c := newCorrector(t)
		for range e.poorSteps {
			c.noteTrial(true)
		}
		if got := c.shareOf([2]float64{e.slope, 0}, e.curvature, c.run.FinalRadius); got != e.want {
			t.Errorf("%+v: the share is %v", e, got)
		}
	}
}

func TestTauFallsWithTheResolution(t *testing.T) {
	c := newCorrector(t)
	for schedule, shares := range map[string]map[float64]float64{
		"log":    {2: 1, 1: 1, 1e-2: 0.75, 1e-6: 0.25, 1e-8: 0},
		"linear": {2: 1, 1: 1, 0.75: 0.75, 0.25: 0.25, 1e-8: 0},
	} {
		c.RhoTauSchedule = schedule
		for rho, share := range shares {
			if got := c.strength(rho); math.Abs(got-share*c.Tau) > 1e-7 {
				t.Errorf("%s: at ρ = %v, τ is %v, not %v", schedule, rho, got, share*c.Tau)
			}
		}
	}
	if c.RhoTauDecay = false; c.strength(1e-8) != c.Tau {
		t.Error("τ falls though its decay is off")
	}
}

// carried is the prior (46) with a flat precision.
type carried struct{}

func (carried) Prior(request *core.PriorRequest) (core.Prior, error) {
	q := core.CoefficientCount(len(request.Center))
	prior := core.Prior{Mean: make([]float64, q), Precision: core.Precision{Diagonal: slices.Repeat([]float64{1}, q)}}
	request.Accepted.Coefficients(prior.Mean, request.Center, request.Radius)
	return prior, nil
}

func TestRecursionProjectsEachModelOntoTheNextSet(t *testing.T) {
	c := oracle.NewCase(t, "diagonal", 4, 1)
	run := &core.Run{Dim: c.N, History: c.History, Kernels: c.Kernels}
	method := NewBUPNEWUOA(core.Parts{Prior: carried{}}).(*bupNEWUOA)
	method.Recursive = true
	f := newFitter(run)
	f.corrector, f.reference = newMAPCorrector(method, run), core.NewModel(c.N)

	want, got := mat.NewVecDense(c.Q, nil), make([]float64, c.Q)
	fit := func() {
		if ok, err := f.fit(c.Set, c.Radius, c.Radius); !ok || err != nil {
			t.Fatalf("no model: %v", err)
		}
		f.model.Coefficients(got, c.Center, c.Radius)
	}
	fit()
	copy(want.RawVector().Data, got)
	for place := 1; place < len(c.Set); place++ {
		c.Set[place] = c.History.Append(c.Nearby(1), c.Random.NormFloat64())
		// With a flat precision, (37) adds the shortest change that interpolates.
		design, misses := mat.NewDense(len(c.Set), c.Q, nil), mat.NewVecDense(len(c.Set), nil)
		for k, index := range c.Set {
			features := c.Features(c.History.Point(index))
			design.SetRow(k, features.RawVector().Data)
			misses.SetVec(k, c.History.Value(index)-mat.Dot(features, want))
		}
		var change mat.VecDense
		if err := change.SolveVec(design, misses); err != nil {
			t.Fatal(err)
		}
		want.AddVec(want, &change)
		if fit(); !floats.EqualApprox(got, want.RawVector().Data, 1e-7) {
			t.Fatalf("model %d is %v, not %v", place, got, want.RawVector().Data)
		}
	}
}

func TestRecursionRefusesTheOptionsThatItWouldIgnore(t *testing.T) {
	for name, change := range map[string]func(*bupNEWUOA){
		"nothing":       func(*bupNEWUOA) {},
		"tau":           func(b *bupNEWUOA) { b.Tau = 1 },
		"use_map_model": func(b *bupNEWUOA) { b.UseMAPModel = false },
	} {
		method := NewBUPNEWUOA(core.Parts{}).(*bupNEWUOA)
		method.Recursive = true
		if change(method); (method.checkRecursive() == nil) != (name == "nothing") {
			t.Errorf("with %s changed: %v", name, method.checkRecursive())
		}
	}
}

package powell

import (
	"math"
	"testing"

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

package buptr

import (
	"slices"
	"testing"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/oracle"
	"github.com/buplab/buplab/framework/subproblem"
)

// loopOn returns the loop at the origin with Δ = 1 and a model that predicts a
// fall of 1 at (1, 0), where the objective falls by the given ratio.
func loopOn(t *testing.T, ratio float64) *loop {
	run := oracle.NewRun(t, func(x []float64) float64 { return -ratio * x[0] },
		[]float64{0, 0}, []float64{0.9, 0}, []float64{-0.5, 0}, []float64{0, 1}, []float64{0.2, -1})
	l := New(core.Parts{Subproblem: subproblem.NewCauchy()}).newLoop(run)
	l.set, l.model.Gradient[0] = []int{0, 1, 2, 3, 4}, -1
	return l
}

func TestRatioDecidesTheCentreAndTheRadius(t *testing.T) {
	for ratio, want := range map[float64]struct{ center, radius float64 }{
		-1: {0, 0.5}, 0.09: {0, 0.5}, 0.11: {1, 1}, 0.69: {1, 1}, 0.71: {1, 2},
	} {
		l := loopOn(t, ratio)
		if err := l.step(); err != nil || l.center()[0] != want.center || l.radius != want.radius {
			t.Errorf("at a ratio of %v the centre is %v and the radius %v, not %v; error %v", ratio, l.center(), l.radius, want, err)
		}
	}
}

func TestRadiusGrowsNoFurtherThanItsLimit(t *testing.T) {
	l := loopOn(t, 1)
	l.MaxGrowth = 1.5
	if err := l.step(); err != nil || l.radius != 1.5 {
		t.Errorf("the radius is %v; error %v", l.radius, err)
	}
}

func TestNewCentreReplacesThePointFarthestFromIt(t *testing.T) {
	l := loopOn(t, 1)
	l.moveCenter(l.run.History.Append([]float64{1, 0}, -1))
	// Point 4 is the farthest from the old centre, and point 2 from the new.
	if want := []int{5, 1, 0, 3, 4}; !slices.Equal(l.set, want) {
		t.Errorf("the set is %v, not %v", l.set, want)
	}
}

func TestModelIsCriticalIfItsSlopeIsSmallBesideTheRadius(t *testing.T) {
	l := loopOn(t, 1)
	l.critical() // a slope of 1 fixes κ_Δ at Criticality
	for _, c := range []struct {
		slope, radius float64
		want          bool
	}{{0.011, 1, false}, {0.009, 1, true}, {0.009, 0.5, false}} {
		if l.model.Gradient[0], l.radius = c.slope, c.radius; l.critical() != c.want {
			t.Errorf("%+v does not hold", c)
		}
	}
}

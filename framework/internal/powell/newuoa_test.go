package powell

import (
	"math"
	"slices"
	"testing"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/framework/internal/oracle"
	"github.com/buplab/buplab/framework/subproblem"
)

// bowl is 5 at the origin, and 0 at (1, 2).
func bowl(x []float64) float64 { return (x[0]-1)*(x[0]-1) + (x[1]-2)*(x[1]-2) }

// repairCounter leaves each set as it is.
type repairCounter struct{ calls int }

func (r *repairCounter) Repair(request *core.RepairRequest) ([]int, error) {
	r.calls++
	return request.Set, nil
}

// loopOn returns newuoa with a model of f on the points, at Δ = 1 and ρ = 0.01.
func loopOn(t *testing.T, f func([]float64) float64, points [][]float64) *loop {
	method := NewNEWUOA(core.Parts{Repair: new(repairCounter), Subproblem: subproblem.NewExact()}).(*newuoa)
	l := newLoop(method, oracle.NewRun(t, f, points...))
	l.radius, l.rho, l.set = 1, 0.01, nil
	for index := range points {
		l.set = append(l.set, index)
	}
	if err := l.fit(); err != nil {
		t.Fatal(err)
	}
	return l
}

func TestRadiusFollowsTheRatio(t *testing.T) {
	const length = 0.8
	for ratio, want := range map[float64]float64{-1: length / 2, 0.09: length / 2, 0.11: length, 0.69: length, 0.71: 2 * length} {
		l := loopOn(t, bowl, stencil([]float64{0, 0}, 1, 5))
		point := []float64{length, 1} // beside the lowest point, (0, 1)
		if ratio < 0 {
			point[0] = -length
		}
		gain := l.run.History.Value(l.set[0]) - bowl(point)
		got, err := l.try(guard.Step{Point: point, Length: length, Decrease: gain / ratio})
		if err != nil || l.radius != want || ratio > 0 && math.Abs(got-ratio) > 1e-12 {
			t.Errorf("at a ratio of %v, read as %v, the radius is %v, not %v; error %v", ratio, got, l.radius, want, err)
		}
	}
}

func TestOnlyAStepBelowEta1CallsForRepair(t *testing.T) {
	for ratio, want := range map[float64]int{0.09: 1, 0.11: 0} {
		design := stencil([]float64{0, 0}, 1, 5)
		var l *loop
		l = loopOn(t, func(x []float64) float64 {
			if l == nil {
				return bowl(x)
			}
			model := l.fitter.model
			return model.Value + ratio*(model.At(x)-model.Value)
		}, design)
		if err := l.iterate(); err != nil {
			t.Fatal(err)
		}
		if got := l.Repair.(*repairCounter).calls; got != want {
			t.Errorf("at a ratio of %v there are %d repairs, not %d", ratio, got, want)
		}
	}
}

func TestTrialReplacesTheDistantOrTheRedundantPoint(t *testing.T) {
	distant := append(stencil([]float64{0, 0}, 1, 4), []float64{0, -9})
	even := [][]float64{{0, 0}, {0, 1}, {-1, 0}, {1, 0}, {0, -1}}
	for name, c := range map[string]struct {
		points  [][]float64
		rho     float64
		trial   []float64
		dropped int
	}{
		"distant":   {distant, 0.01, []float64{0.5, 1.5}, 4},
		"redundant": {even, 10, []float64{1.01, 0.01}, 3}, // at this ρ no point is distant
	} {
		l := loopOn(t, bowl, c.points)
		l.rho = c.rho
		index := l.run.History.Append(c.trial, bowl(c.trial))
		if !l.admit(index) || !slices.Contains(l.set, index) || slices.Contains(l.set, c.dropped) {
			t.Errorf("%s: the set is %v, but %d should have replaced %d", name, l.set, index, c.dropped)
		}
	}
}

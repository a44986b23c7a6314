package problems

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestMoreWildResidualsSumToTheValue(t *testing.T) {
	// The column m of Moré and Wild's table of problems.
	counts := []int{
		45, 45, 35, 35, 35, 35, 2, 2, 3, 3, 4, 4, 2, 2, 15, 15, 11, 16, 31, 31, 31, 31, 31, 31, 10, 10, 20, 20,
		6, 7, 8, 9, 10, 11, 10, 33, 65, 65, 8, 12, 14, 16, 5, 6, 8, 5, 5, 8, 10, 12, 12, 8, 8,
	}
	for i, name := range Names("more-wild") {
		p, _ := New("more-wild", name, 0, 7)
		r, f := p.Residuals(p.Start), p.F(p.Start)
		if len(r) != counts[i] || math.Abs(floats.Dot(r, r)-f) > 1e-13*f {
			t.Errorf("problem %s has %d residuals with squares of %v; want %d and %v", name, len(r), floats.Dot(r, r), counts[i], f)
		}
	}
}

func TestConstrainedProblemsHaveTheirPublishedSolutions(t *testing.T) {
	published := map[string]struct {
		startValue float64
		solution   []float64
		active     int // inequalities
	}{
		"hs6":   {4.84, []float64{1, 1}, 0},
		"hs7":   {math.Log(5) - 2, []float64{0, math.Sqrt(3)}, 0},
		"hs10":  {-20, []float64{0, 1}, 1},
		"hs14":  {1, []float64{(math.Sqrt(7) - 1) / 2, (math.Sqrt(7) + 1) / 4}, 1},
		"hs21":  {-98.96, []float64{2, 0}, 0}, // from the start moved into the bounds
		"hs35":  {2.25, []float64{4.0 / 3, 7.0 / 9, 4.0 / 9}, 1},
		"hs39":  {-2, []float64{1, 1, 0, 0}, 0},
		"hs43":  {0, []float64{0, 1, 2, -1}, 2},
		"hs65":  {106 + 100.0/9, []float64{3.650461821, 3.65046168, 4.6204170507}, 1}, // likewise
		"hs71":  {16, []float64{1, 4.7429994, 3.8211503, 1.3794082}, 1},
		"hs76":  {-1.25, []float64{3.0 / 11, 23.0 / 11, 0, 6.0 / 11}, 1},
		"hs100": {714, []float64{2.330499, 1.951372, -0.4775414, 4.365726, -0.6244870, 1.038131, 1.594227}, 2},
	}
	const tolerance = 1e-4 // solutions are printed with seven digits
	for _, name := range Names(ConstrainedSuite) {
		p, _ := New(ConstrainedSuite, name, 0, 0)
		want := published[name]
		if math.Abs(p.F(p.Start)-want.startValue) > 1e-12 || math.Abs(p.F(want.solution)-p.Minimum) > tolerance {
			t.Errorf("%s: f is %v at the start and %v at the solution", name, p.F(p.Start), p.F(want.solution))
		}
		if p.Equations != nil && floats.Norm(p.Equations(want.solution), 2) > tolerance {
			t.Errorf("%s: the equations are %v at the solution", name, p.Equations(want.solution))
		}
		if p.Inequalities == nil {
			continue
		}
		values := p.Inequalities(want.solution)
		if floats.Min(values) < -tolerance || floats.Count(func(c float64) bool { return c < tolerance }, values) != want.active {
			t.Errorf("%s: the inequalities are %v at the solution, where %d should be active", name, values, want.active)
		}
	}
}

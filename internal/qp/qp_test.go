package qp

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/kernels"
)

// randomProblem has a known feasible point, at which about half the constraints
// are tight. Some rows repeat or add up earlier ones.
func randomProblem(random *rand.Rand, set *kernels.Set) *Problem {
	n, m := 1+random.IntN(8), random.IntN(20)
	normals := func(count int) (v []float64) {
		for range count {
			v = append(v, random.NormFloat64())
		}
		return v
	}
	p := &Problem{Hessian: kernels.NewMatrix(n, n), Shift: 0.01, Gradient: normals(n), Rows: kernels.NewMatrix(m, n)}
	set.Schur(p.Hessian, kernels.Matrix{Rows: n, Cols: 2, Stride: 2, Data: normals(2 * n)}, nil)
	p.Hessian.MirrorUpper()
	inside := normals(n)
	sides := func(value float64) (lower, upper float64) {
		gaps := []float64{0, 0, random.Float64(), math.Inf(1), math.Inf(1)}
		return value - gaps[1+random.IntN(4)], value + gaps[random.IntN(5)]
	}
	for k := range m {
		row := p.Rows.Row(k)
		copy(row, normals(n))
		if k > 0 && random.IntN(3) == 0 {
			floats.AddScaledTo(row, p.Rows.Row(random.IntN(k)), float64(random.IntN(2)), p.Rows.Row(random.IntN(k)))
		}
	}
	for k := range m {
		row := p.Rows.Row(k)
		floats.Scale(math.Pow(10, float64(random.IntN(7)-3)), row)
		lower, upper := sides(floats.Dot(row, inside))
		p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, upper)
	}
	for _, value := range inside[:n*random.IntN(2)] {
		lower, upper := sides(value)
		p.BoxLower, p.BoxUpper = append(p.BoxLower, lower), append(p.BoxUpper, upper)
	}
	return p
}

func TestSolutionsMeetTheKKTConditions(t *testing.T) {
	set, _ := kernels.New("")
	var s Solver
	for seed := range uint64(3000) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 1)), set)
		n := len(p.Gradient)
		x, multipliers := make([]float64, n), make([]float64, p.Rows.Rows+len(p.BoxLower))
		if err := s.Solve(x, p, set); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		s.Multipliers(multipliers)
		slope, size := floats.AddScaledTo(make([]float64, n), p.Gradient, p.Shift, x), 1.0
		for i := range slope {
			slope[i] += floats.Dot(p.Hessian.Row(i), x)
		}
		for k, multiplier := range multipliers {
			normal := make([]float64, n)
			if k < p.Rows.Rows {
				copy(normal, p.Rows.Row(k))
			} else {
				normal[k-p.Rows.Rows] = 1
			}
			lower, upper := p.sides(k)
			value, tolerance := floats.Dot(normal, x), 1e-7*floats.Norm(normal, 2)
			if value < lower-tolerance || value > upper+tolerance ||
				multiplier > 1e-12 && value < upper-tolerance || multiplier < -1e-12 && value > lower+tolerance {
				t.Fatalf("seed %d: constraint %d is %v in [%v, %v], with multiplier %v", seed, k, value, lower, upper, multiplier)
			}
			floats.AddScaled(slope, multiplier, normal)
			size += math.Abs(multiplier) * floats.Norm(normal, 2)
		}
		if floats.Norm(slope, 2) > 1e-9*size {
			t.Fatalf("seed %d: the Lagrangian's slope is %v", seed, slope)
		}
	}
}

func TestContradictionsAreFound(t *testing.T) {
	set, _ := kernels.New("")
	inf := math.Inf(1)
	// x ≥ 1, y ≥ 1 and x + y ≤ 1.
	p := &Problem{
		Rows:  kernels.Matrix{Rows: 1, Cols: 2, Stride: 2, Data: []float64{1, 1}},
		Lower: []float64{-inf}, Upper: []float64{1}, BoxLower: []float64{1, 1}, BoxUpper: []float64{inf, inf},
	}
	x := []float64{5, 3}
	if err := new(Projector).Project(x, p, set); !errors.Is(err, ErrInfeasible) || x[0] != 5 {
		t.Errorf("got %v, error %v", x, err)
	}
	p.Upper[0] = 4
	if err := new(Projector).Project(x, p, set); err != nil || !floats.EqualApprox(x, []float64{3, 1}, 1e-14) {
		t.Errorf("got %v, error %v", x, err)
	}
}

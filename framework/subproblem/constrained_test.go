package subproblem_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/subproblem"
	"github.com/buplab/buplab/kernels"
)

// randomConstrained returns a problem in any units with a feasible point in its
// ball. Many constraints pass through that point, and some are repeated.
func randomConstrained(random *rand.Rand, set *kernels.Set, convex bool) (*core.Subproblem, core.Linear) {
	n, m := 1+random.IntN(6), 1+random.IntN(8)
	radius, height := math.Pow(10, 6*random.NormFloat64()), math.Pow(10, 6*random.NormFloat64())
	model, inside := core.NewModel(n), make([]float64, n)
	for i := range n {
		model.Gradient[i], inside[i] = height*random.NormFloat64()/radius, radius*(random.Float64()-0.5)/math.Sqrt(float64(n))
		for j := i; j < n; j++ {
			model.Hessian.Set(i, j, height*random.NormFloat64()/radius/radius)
		}
		if convex {
			model.Hessian.Row(i)[i] = 4 * float64(n) * height / radius / radius
		}
	}
	model.Hessian.MirrorUpper()
	limits := core.Linear{Rows: kernels.NewMatrix(m, n)}
	for k := range m {
		for i := range n {
			limits.Rows.Set(k, i, random.NormFloat64())
		}
		copy(limits.Rows.Row(k), limits.Rows.Row(max(k-random.IntN(5)/4, 0)))
		value := floats.Dot(limits.Rows.Row(k), inside)
		limits.Lower = append(limits.Lower, value-[]float64{0, math.Inf(1), math.Inf(1), radius}[random.IntN(4)])
		limits.Upper = append(limits.Upper, value+[]float64{0, 0, radius / 3}[random.IntN(3)])
	}
	return &core.Subproblem{Model: model, Radius: radius, Kernels: set}, limits
}

// The Lagrangian's slope must be −λ·step for some λ ≥ 0, which for a convex model is
// zero inside the ball.
func TestConstrainedStepsMeetTheKKTConditions(t *testing.T) {
	set, _ := kernels.New("")
	for seed := range uint64(2000) {
		convex := seed%2 == 0
		problem, limits := randomConstrained(rand.New(rand.NewPCG(seed, 2)), set, convex)
		model, radius := problem.Model, problem.Radius
		step, multipliers := make([]float64, len(model.Gradient)), make([]float64, limits.Len())
		if found, err := subproblem.NewExact().SolveConstrained(step, multipliers, problem, limits); !found || err != nil {
			t.Fatalf("seed %d: no step, error %v", seed, err)
		}
		slope, size := make([]float64, len(step)), 0.0
		for i := range slope {
			slope[i] = model.Gradient[i] + floats.Dot(model.Hessian.Row(i), step)
			size += math.Abs(model.Gradient[i]) + radius*floats.Norm(model.Hessian.Row(i), 2)
		}
		for k, multiplier := range multipliers {
			value, slack := floats.Dot(limits.Rows.Row(k), step), 1e-7*radius
			if value < limits.Lower[k]-slack || value > limits.Upper[k]+slack ||
				multiplier > 1e-9*size && value < limits.Upper[k]-slack || multiplier < -1e-9*size && value > limits.Lower[k]+slack {
				t.Fatalf("seed %d: constraint %d is %v, with multiplier %v", seed, k, value, multiplier)
			}
			floats.AddScaled(slope, multiplier, limits.Rows.Row(k))
		}
		length := floats.Norm(step, 2)
		lambda := max(-floats.Dot(slope, step)/length/length, 0)
		if convex && length < 0.97*radius {
			lambda = 0
		}
		if floats.AddScaled(slope, lambda, step); length > 1.01*radius || floats.Norm(slope, 2) > 1e-6*size {
			t.Fatalf("seed %d: a step of %v radii leaves the slope %v of %v", seed, length/radius, slope, size)
		}
	}
}

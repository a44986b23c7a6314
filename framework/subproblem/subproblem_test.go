package subproblem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/kernels"
)

func solvers() map[string]core.SubproblemSolver {
	return map[string]core.SubproblemSolver{"cauchy": NewCauchy(), "cg": NewCG(), "exact": NewExact()}
}

var shapes = []string{"convex", "indefinite", "hard", "saddle", "linear", "singular", "ill-conditioned", "zero"}

func randomProblem(t testing.TB, rng *rand.Rand, n int, shape string) *core.Subproblem {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	random := mat.NewDense(n, n, nil)
	random.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, random)
	var qr mat.QR
	var axes mat.Dense
	qr.Factorize(random)
	qr.QTo(&axes)
	model := core.NewModel(n)
	for k := range n {
		curvature, slope := rng.NormFloat64(), rng.NormFloat64()
		switch {
		case shape == "convex":
			curvature = math.Exp(2 * curvature)
		case shape == "hard" && k == 0:
			curvature, slope = -5, 0
		case shape == "saddle":
			slope = 0
		case shape == "linear":
			curvature = 0
		case shape == "singular":
			curvature, slope = float64(k%2), slope*float64(k%2)
		case shape == "ill-conditioned":
			curvature = math.Pow(1e16, float64(k)/float64(max(n-1, 1))-0.5)
		case shape == "zero":
			curvature, slope = 0, 0
		}
		axis := mat.Col(nil, k, &axes)
		floats.AddScaled(model.Gradient, slope, axis)
		for i := range n {
			floats.AddScaled(model.Hessian.Row(i), curvature*axis[i], axis)
		}
	}
	model.Hessian.MirrorUpper()
	return &core.Subproblem{Model: model, Radius: math.Exp(2 * rng.NormFloat64()), Kernels: set}
}

func addBox(rng *rand.Rand, p *core.Subproblem) {
	side := func() float64 {
		return []float64{0, rng.Float64() * p.Radius / 2, rng.Float64(), math.Inf(1)}[rng.IntN(4)]
	}
	for range p.Model.Gradient {
		p.Box.Lower, p.Box.Upper = append(p.Box.Lower, -side()), append(p.Box.Upper, side())
	}
}

// solve returns a step that it has checked to be feasible.
func solve(t *testing.T, solver core.SubproblemSolver, p *core.Subproblem) []float64 {
	t.Helper()
	step := make([]float64, len(p.Model.Gradient))
	if err := solver.Solve(step, p); err != nil {
		t.Fatal(err)
	}
	if !(floats.Norm(step, 2) <= p.Radius*(1+1e-12)) || !p.Box.Contains(step) {
		t.Fatalf("%T: step %v leaves the radius %g or the box %v", solver, step, p.Radius, p.Box)
	}
	return step
}

// rounding bounds the error of a model's value in the ball.
func rounding(p *core.Subproblem) float64 {
	return 1e-14 * p.Radius * (floats.Norm(p.Model.Gradient, 2) + p.Radius*floats.Norm(p.Model.Hessian.Data, 2))
}

// dualMinimum finds the least value in the ball from an eigen-decomposition.
func dualMinimum(p *core.Subproblem) float64 {
	n := len(p.Model.Gradient)
	var eigen mat.EigenSym
	var axes mat.Dense
	var g mat.VecDense
	eigen.Factorize(mat.NewSymDense(n, p.Model.Hessian.Data), true)
	eigen.VectorsTo(&axes)
	g.MulVec(axes.T(), mat.NewVecDense(n, p.Model.Gradient))
	values := eigen.Values(nil)
	floor := max(0, -values[0])
	low, high, dual := 1e-40, 1e40, 0.0
	for range 100 {
		excess, squared := math.Sqrt(low*high), 0.0
		dual = -(floor + excess) * p.Radius * p.Radius / 2
		for i, v := range values {
			s := g.AtVec(i) / (v + floor + excess)
			squared += s * s
			dual -= s * g.AtVec(i) / 2
		}
		if squared > p.Radius*p.Radius {
			low = excess
		} else {
			high = excess
		}
	}
	return dual
}

func TestExactMatchesEigenDecomposition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, shape := range shapes {
		for _, tolerance := range []float64{0.01, 1e-8} {
			solver, shared := &Exact{Tolerance: tolerance}, new(core.Subproblem)
			const trials = 200
			for trial := range trials {
				*shared = *randomProblem(t, rng, 1+trial%12, shape) // so that warm starts mislead
				got, want := shared.Model.At(solve(t, solver, shared)), dualMinimum(shared)
				if got > want*(1-2*tolerance)+rounding(shared)+1e-30 {
					t.Fatalf("%s %d, tolerance %g: reached %g, want %g", shape, trial, tolerance, got, want)
				}
			}
			mean := float64(solver.factorizations) / trials
			t.Logf("%s, tolerance %g: %.1f factorisations", shape, tolerance, mean)
			if tolerance == 0.01 && shape != "singular" && mean > 6 {
				t.Errorf("%s: %.1f factorisations for each step", shape, mean)
			}
		}
	}
}

func TestStepsGiveCauchyDecreaseAtAnyRadius(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for name, solver := range solvers() {
		for trial := range 1500 {
			p := randomProblem(t, rng, 1+trial%7, shapes[trial%len(shapes)])
			p.Radius *= []float64{1e-150, 1e-20, 1, 1e20, 1e145}[trial%5]
			slope := floats.Norm(p.Model.Gradient, 2)
			want := slope / 2 * min(p.Radius, slope/(floats.Norm(p.Model.Hessian.Data, 2)+1e-300)) // (25)
			if got := -p.Model.At(solve(t, solver, p)); !(got >= want*(1-1e-9)) {
				t.Fatalf("%s, %s %d: decrease %g, want %g", name, shapes[trial%len(shapes)], trial, got, want)
			}
		}
	}
}

func TestBoundedStepsBeatTheProjectedPath(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for name, solver := range solvers() {
		for trial := range 800 {
			p := randomProblem(t, rng, 1+trial%9, shapes[trial%len(shapes)])
			addBox(rng, p)
			step := solve(t, solver, p)
			got := p.Model.At(step)
			for length := 1e-6; length < 1e6; length *= 1.5 {
				floats.ScaleTo(step, -length, p.Model.Gradient)
				p.Box.Project(step)
				if want := p.Model.At(step); floats.Norm(step, 2) <= p.Radius && got > want+rounding(p) {
					t.Fatalf("%s %d: reached %g, but the path reaches %g", name, trial, got, want)
				}
			}
		}
	}
}

// The oracle tries each variable free, at its lower and at its upper bound.
func TestExactSolvesConvexBoundedProblems(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	const n = 4
	for trial := range 200 {
		p := randomProblem(t, rng, n, "convex")
		addBox(rng, p)
		got := p.Model.At(solve(t, &Exact{Tolerance: 1e-10}, p))
		for face := range 81 {
			if step := faceMinimizer(t, p, face); step != nil && got > p.Model.At(step)*(1-1e-7) {
				t.Fatalf("trial %d: reached %g, but face %d reaches %g", trial, got, face, p.Model.At(step))
			}
		}
	}
}

// faceMinimizer reads face as one ternary digit for each variable. It returns
// nil if the minimiser on that face is not feasible.
func faceMinimizer(t *testing.T, p *core.Subproblem, face int) []float64 {
	var step []float64
	var free []int
	for i := range p.Model.Gradient {
		step = append(step, []float64{0, p.Box.Lower[i], p.Box.Upper[i]}[face%3])
		if face%3 == 0 {
			free = append(free, i)
		}
		face /= 3
	}
	room := p.Radius*p.Radius - floats.Dot(step, step)
	if room <= 0 {
		return nil
	}
	model := core.NewModel(len(free))
	for k, i := range free {
		model.Gradient[k] = p.Model.Gradient[i] + floats.Dot(p.Model.Hessian.Row(i), step)
		for l, j := range free {
			model.Hessian.Set(k, l, p.Model.Hessian.At(i, j))
		}
	}
	reduced := &core.Subproblem{Model: model, Radius: math.Sqrt(room), Kernels: p.Kernels}
	for k, s := range solve(t, &Exact{Tolerance: 1e-10}, reduced) {
		step[free[k]] = s
	}
	if !p.Box.Contains(step) {
		return nil
	}
	return step
}

func TestPowersOfTwoChangeNoBit(t *testing.T) {
	for _, factor := range []float64{0x1p-600, 0x1p-61, 2, 0x1p601} {
		rng := rand.New(rand.NewPCG(5, 5))
		for name, plain := range solvers() {
			other, p := solvers()[name], new(core.Subproblem)
			for trial := range 100 {
				if *p = *randomProblem(t, rng, 1+trial%7, shapes[trial%len(shapes)]); trial%3 == 0 {
					addBox(rng, p)
				}
				want := solve(t, plain, p)
				floats.Scale(factor, p.Model.Gradient)
				floats.Scale(factor, p.Model.Hessian.Data)
				if got := solve(t, other, p); !slices.Equal(got, want) {
					t.Fatalf("%s, factor %g: step %v, want %v", name, factor, got, want)
				}
			}
		}
	}
}

func TestReuseAllocatesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	p, step := randomProblem(t, rng, 10, "indefinite"), make([]float64, 10)
	addBox(rng, p)
	for name, solver := range solvers() {
		if count := testing.AllocsPerRun(5, func() { _ = solver.Solve(step, p) }); count > 0 {
			t.Errorf("%s allocates %v times", name, count)
		}
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for name, solver := range solvers() {
		noRadius, notFinite := randomProblem(t, rng, 2, "convex"), randomProblem(t, rng, 2, "convex")
		noRadius.Radius, notFinite.Model.Gradient[0] = 0, math.NaN()
		if step := make([]float64, 2); solver.Solve(step, noRadius) == nil || solver.Solve(step, notFinite) == nil {
			t.Errorf("%s accepts a zero radius or a NaN", name)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, name := range []string{"cauchy", "cg", "exact"} {
		for _, n := range []int{20, 50} {
			b.Run(fmt.Sprintf("%s/n=%d", name, n), func(b *testing.B) {
				rng := rand.New(rand.NewPCG(8, 8))
				solver, step, p := solvers()[name], make([]float64, n), new(core.Subproblem)
				var problems []*core.Subproblem
				for range 16 {
					problems = append(problems, randomProblem(b, rng, n, "convex"))
				}
				b.ResetTimer()
				for i := range b.N {
					*p = *problems[i%len(problems)]
					_ = solver.Solve(step, p)
				}
			})
		}
	}
}

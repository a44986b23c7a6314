package scenarios_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/framework"
)

// derivatives is a trusted prior that serves those of f.
type derivatives struct {
	f         func([]float64) float64
	withSlope bool
}

func (d derivatives) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n, f := len(request.Center), func(x []float64) float64 { return d.f(request.Space.ToUser(x)) }
	model, hessian := framework.NewModel(n), mat.NewSymDense(n, nil)
	copy(model.Center, request.Center)
	fd.Hessian(hessian, f, request.Center, &fd.Settings{Formula: fd.Central})
	mat.NewDense(n, n, model.Hessian.Data).Copy(hessian)
	prior := framework.Prior{Trusted: true, Mean: make([]float64, framework.CoefficientCount(n))}
	prior.Precision.Diagonal = slices.Repeat([]float64{1e12}, len(prior.Mean))
	if d.withSlope {
		fd.Gradient(model.Gradient, f, request.Center, &fd.Settings{Formula: fd.Central})
	} else {
		clear(prior.Precision.Diagonal[:1+n])
	}
	model.Coefficients(prior.Mean, request.Center, request.Radius)
	return prior, nil
}

// distorted is f with its variables stretched and shifted by about epsilon.
func distorted(problem problems.Problem, epsilon float64) func([]float64) float64 {
	return func(x []float64) float64 {
		random, y := rand.New(rand.NewPCG(1, 2)), slices.Clone(x)
		for i := range y {
			y[i] += epsilon * (x[i]*random.NormFloat64() + max(1, math.Abs(problem.Start[i]))*random.NormFloat64())
		}
		return 0.8*problem.F(y) + 1
	}
}

func cheapModel(f func([]float64) float64) buplab.Option {
	return buplab.WithCheapModel(func(x []float64) ([]float64, error) { return []float64{f(x)}, nil })
}

// knowledge is something that a user might know of a problem, or wrongly think so.
type knowledge struct {
	name   string
	most   float64 // of the evaluations without it, at n = 5
	option func(problem, unrelated problems.Problem) buplab.Option
}

var kindsOfKnowledge = []knowledge{
	{"gradient and Hessian", 0.4, func(p, _ problems.Problem) buplab.Option { return buplab.WithPriorSource(derivatives{p.F, true}) }},
	{"Hessian", 0.85, func(p, _ problems.Problem) buplab.Option { return buplab.WithPriorSource(derivatives{p.F, false}) }},
	{"wrong gradient and Hessian", 1.5, func(_, p problems.Problem) buplab.Option { return buplab.WithPriorSource(derivatives{p.F, true}) }},
	{"wrong Hessian", 1.3, func(_, p problems.Problem) buplab.Option { return buplab.WithPriorSource(derivatives{p.F, false}) }},
	{"cheap model, 0", 0.5, func(p, _ problems.Problem) buplab.Option { return cheapModel(distorted(p, 0)) }},
	{"cheap model, 0.02", 0.75, func(p, _ problems.Problem) buplab.Option { return cheapModel(distorted(p, 0.02)) }},
	{"cheap model, 0.1", 1, func(p, _ problems.Problem) buplab.Option { return cheapModel(distorted(p, 0.1)) }},
	{"unrelated cheap model", 1.3, func(_, p problems.Problem) buplab.Option { return cheapModel(p.F) }},
}

// worth returns the geometric mean of the evaluations to 1e-7 with the knowledge
// over those without, and the runs solved each way.
func (k knowledge) worth(tb testing.TB, suites []string, dims ...int) (ratio, solved, solvedWithout float64) {
	var logs, compared float64
	for _, suite := range suites {
		names := problems.Names(suite)
		for _, n := range dims {
			for at, name := range names {
				problem, unrelated := suiteProblem(tb, suite, name, n), suiteProblem(tb, suite, names[(at+5)%len(names)], n)
				without, with := hardships[0].cost(tb, problem), hardships[0].cost(tb, problem, k.option(problem, unrelated))
				solved, solvedWithout = solved+float64(min(with, 1)), solvedWithout+float64(min(without, 1))
				if with > 0 && without > 0 {
					logs, compared = logs+math.Log(float64(with)/float64(without)), compared+1
				}
			}
		}
	}
	return math.Exp(logs / compared), solved, solvedWithout
}

// BenchmarkKnowledge reports what each kind is worth on paper and rotated, at n = 10 and 20.
func BenchmarkKnowledge(b *testing.B) {
	for _, k := range kindsOfKnowledge {
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				ratio, solved, solvedWithout := k.worth(b, []string{"paper", "rotated"}, 10, 20)
				b.ReportMetric(ratio, "×evaluations")
				b.ReportMetric(solved, "solved")
				b.ReportMetric(solvedWithout, "solved-without")
			}
		})
	}
}

func TestGoodKnowledgeSavesMuchAndBadCostsLittle(t *testing.T) {
	for _, k := range kindsOfKnowledge {
		if ratio, solved, solvedWithout := k.worth(t, []string{"paper"}, 5); ratio > k.most || solved < solvedWithout-1 {
			t.Errorf("%s: %.2f of the evaluations, and %v solved against %v", k.name, ratio, solved, solvedWithout)
		}
	}
}

func TestAMinimumIsNotTakenOnAPriorsWord(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		// The prior is sure that the start is the minimum.
		t.run(bowl, []float64{0, 0}, buplab.WithPriorSource(derivatives{func(x []float64) float64 { return floats.Dot(x, x) }, true}))
		t.requireSolved(0)
		t.require(t.Trust != nil && t.Trust.Weight < 0.5, "little trust")
		t.run(rosenbrock, []float64{-1.2, 1}, buplab.WithPriorSource(derivatives{rosenbrock, true}), buplab.WithTarget(1e-12))
		t.requireSolved(0)
		t.require(t.Trust.Weight > 0.7 && t.Trust.ErrorRatio < 1, fmt.Sprintf("much trust and smaller errors, not %+v", *t.Trust))
	})
}

func TestACheapModelsFailuresDoNotEndTheRun(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		random := rand.New(rand.NewPCG(1, 2))
		for _, share := range []float64{0.1, 1} {
			calls := 0
			t.run(rosenbrock, []float64{-1.2, 1}, buplab.WithCheapModel(func(x []float64) ([]float64, error) {
				if calls++; random.Float64() < share {
					return nil, buplab.Fatal(errors.New("no mesh"))
				}
				return []float64{2 * rosenbrock(x)}, nil
			}))
			t.requireSolved(0)
			t.requireOnlyWarning("no mesh")
			t.require(t.CheapCalls == calls && t.Evaluations == len(t.points), "the calls counted apart")
		}
	})
}

func TestACheapModelServesResidualsAndConstraints(t *testing.T) {
	valley := func(x []float64) []float64 {
		return []float64{30 * (x[1] - math.Sin(3*x[0])), 3 - x[0], math.Exp(x[2]) - 2}
	}
	coarse := func(x []float64) []float64 { return valley([]float64{1.003 * x[0], x[1] + 0.01, x[2]}) }
	x0 := []float64{-1, 1, 1}
	plain, helped := fit(t, valley, x0, buplab.WithTarget(1e-12)), fit(t, valley, x0, buplab.WithTarget(1e-12), buplab.WithCheapModel(vector(coarse)))
	if helped.Status != buplab.StatusTarget || helped.Evaluations > plain.Evaluations*3/4 || math.Abs(helped.Trust.Weight-1) > 0.2 {
		t.Errorf("%d evaluations without it, and with it %+v, %+v", plain.Evaluations, helped, helped.Trust)
	}
	constrained := solveHS71(t, hs71, buplab.WithCheapModel(vector(func(x []float64) []float64 { return hs71([]float64{x[0] + 0.02, x[1], 1.02 * x[2], x[3]}) })))
	if math.Abs(constrained.F-17.0140173) > 1e-6 || constrained.Violation > 1e-8 || strings.Contains(fmt.Sprint(constrained.Warnings), "cheap") {
		t.Errorf("%+v", constrained)
	}
}

package buptr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/framework/internal/buptr"
	"github.com/buplab/buplab/framework/subproblem"
	"github.com/buplab/buplab/internal/run/driver"
	"github.com/buplab/buplab/priors/gp"
	"github.com/buplab/buplab/repair"
)

// notedPrior keeps the last diagonal precision that its source gave.
type notedPrior struct {
	source   framework.PriorSource
	diagonal []float64
	calls    int
}

func (p *notedPrior) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	prior, err := p.source.Prior(request)
	p.diagonal = slices.Clone(prior.Precision.Diagonal)
	p.calls++
	return prior, err
}

// leastEigenvalue computes λ_min of (49) from its definition.
func leastEigenvalue(method *buptr.Method, w []float64, history *framework.History, set []int, radius float64) float64 {
	b := mat.NewDense(len(set), len(w), nil)
	for i, index := range set {
		u := slices.Clone(history.Point(index))
		floats.Sub(u, history.Point(set[0]))
		floats.Scale(1/radius, u)
		framework.Features(b.RawRowView(i), u)
		for k, weight := range w {
			b.Set(i, k, b.At(i, k)/math.Sqrt(min(max(weight, method.WMin), method.WMax)))
		}
	}
	var svd mat.SVD
	svd.Factorize(b, mat.SVDNone)
	return math.Pow(svd.Values(nil)[len(set)-1], 2)
}

func checkCertified(t *testing.T, method *buptr.Method, w []float64, run *framework.Run, set []int, problem *framework.Subproblem) {
	model := problem.Model
	if len(set) != 2*run.Dim+1 || !slices.Equal(run.History.Point(set[0]), model.Center) {
		t.Fatalf("the set %v is not 2n+1 points with the centre first", set)
	}
	spread := 0.0
	for _, index := range set {
		spread = max(spread, math.Abs(run.History.Value(index)))
	}
	for _, index := range set {
		x := run.History.Point(index)
		if radii := floats.Distance(x, model.Center, 2) / problem.Radius; radii > 1.00001*method.Trim {
			t.Fatalf("a point lies %g radii from the centre", radii)
		}
		if miss := math.Abs(model.At(x) - run.History.Value(index)); miss > 1e-6*spread {
			t.Fatalf("the model misses a value by %g", miss)
		}
	}
	least := leastEigenvalue(method, w, run.History, set, problem.Radius)
	if threshold := method.Mu / method.WMax / float64(4*run.Dim+3); least < threshold {
		t.Fatalf("λ_min = %g is below μ = %g", least, threshold)
	}
	if math.Abs(run.Trace.LambdaMin/least-1) > 1e-5 {
		t.Fatalf("the trace gives λ_min = %g, not %g", run.Trace.LambdaMin, least)
	}
}

func checkCauchyDecrease(t *testing.T, problem *framework.Subproblem, step []float64) {
	n := len(step)
	g, s := mat.NewVecDense(n, problem.Model.Gradient), mat.NewVecDense(n, step)
	h := mat.NewDense(n, n, problem.Model.Hessian.Data)
	var svd mat.SVD
	svd.Factorize(h, mat.SVDNone)
	slope := mat.Norm(g, 2)
	decrease, least := -mat.Dot(g, s)-mat.Inner(s, h, s)/2, slope/2*min(problem.Radius, slope/svd.Values(nil)[0])
	if decrease < least*(1-1e-9) {
		t.Fatalf("the step predicts %g, but (25) asks for %g", decrease, least)
	}
}

func TestEveryStepOfAlgorithm1MeetsTheAssumptions(t *testing.T) {
	keepSet := repairFunc(func(request *framework.RepairRequest) ([]int, error) { return request.Set, nil })
	for name, change := range map[string]func(*buptr.Method){
		"default":        func(*buptr.Method) {},
		"gp":             func(m *buptr.Method) { m.Prior = gp.New() },
		"strict":         func(m *buptr.Method) { m.Mu, m.WMin, m.Trim = 1, 30, 3 },
		"critical":       func(m *buptr.Method) { m.Criticality, m.Subproblem = 30, subproblem.NewCG() },
		"variance":       func(m *buptr.Method) { m.Repair = repair.NewVariance() },
		"no repair done": func(m *buptr.Method) { m.Repair, m.Subproblem = keepSet, subproblem.NewCauchy() },
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(4) {
				method := newAlgorithm1()
				change(method)
				watchAssumptions(t, method, seed)
			}
		})
	}
}

func watchAssumptions(t *testing.T, method *buptr.Method, seed uint64) {
	random, x0 := rand.New(rand.NewPCG(seed, 1)), make([]float64, 2+seed)
	for i := range x0 {
		x0[i] = random.NormFloat64()
	}
	prior := &notedPrior{source: method.Prior}
	method.Prior = prior
	steps, costs := 0, map[int]int{}
	watched := method.Watched(func(run *framework.Run, set []int, problem *framework.Subproblem, step []float64) {
		steps++
		checkCertified(t, method, prior.diagonal, run, set, problem)
		checkCauchyDecrease(t, problem, step)
	})
	// The prior is asked once for each repair pass.
	result := driveTR(t, watched, valley, x0, driver.Settings{Seed: seed, Budget: new(400), Observer: func(e driver.Event) bool {
		if e.Kind == framework.KindRepair || e.Kind == framework.KindCriticality {
			costs[prior.calls]++
		}
		return false
	}})
	if steps < 10 || len(costs) == 0 {
		t.Fatalf("only %d steps and %d repairs", steps, len(costs))
	}
	total := 0
	for _, cost := range costs {
		if total += cost; cost > repair.NewCertified().Attempts+2*len(x0) {
			t.Fatalf("one repair cost %d evaluations at n = %d, against (62)", cost, len(x0))
		}
	}
	if total += result.ByKind[framework.KindDesign] + result.ByKind[framework.KindTrial]; total != result.Evaluations {
		t.Fatalf("the kinds of (26) add up to %d of %d evaluations", total, result.Evaluations)
	}
}

package scenarios_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/repair"
)

// hardship changes a problem for the worse.
type hardship struct {
	name     string
	radius   float64
	spread   float64 // between the largest and the smallest variable's unit
	failures float64 // the share of evaluations that fail at random
}

var hardships = []hardship{
	{"none", 1, 1, 0}, {"radius×100", 100, 1, 0}, {"radius÷100", 0.01, 1, 0},
	{"scales 1e4", 1, 1e4, 0}, {"20% failures", 1, 1, 0.2},
}

// cost returns the evaluations to a relative error of 1e-7, or 0 if it is not reached.
func (h hardship) cost(tb testing.TB, problem problems.Problem, options ...buplab.Option) int {
	n, random := len(problem.Start), rand.New(rand.NewPCG(1, 2))
	units, start, plain := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range units {
		units[i] = math.Pow(h.spread, float64(i)/float64(n-1)-0.5)
		start[i] = problem.Start[i] / units[i]
	}
	target := problem.Minimum + 1e-7*(problem.F(problem.Start)-problem.Minimum)
	result, err := buplab.Minimize(tb.Context(), func(x []float64) (float64, error) {
		if random.Float64() < h.failures {
			return math.NaN(), nil
		}
		for i := range x {
			plain[i] = x[i] * units[i]
		}
		return problem.F(plain), nil
	}, start, append(options, buplab.WithRadius(h.radius), buplab.WithTarget(target))...)
	if err != nil {
		tb.Fatal(err)
	}
	if result.Status != buplab.StatusTarget {
		return 0
	}
	return result.Evaluations
}

func suiteProblem(tb testing.TB, suite, name string, n int) problems.Problem {
	problem, err := problems.New(suite, name, n, 42)
	if err != nil {
		tb.Fatal(err)
	}
	return problem
}

// BenchmarkHardship reports what each hardship costs bup in evaluations, over
// paper and rotated at n = 10, with and without its change of units.
func BenchmarkHardship(b *testing.B) {
	for _, h := range hardships {
		for _, rescale := range []string{"true", "false"} {
			b.Run(fmt.Sprintf("%s/rescale=%s", h.name, rescale), func(b *testing.B) {
				for b.Loop() {
					var solved, compared, logs float64
					for _, suite := range []string{"paper", "rotated"} {
						for _, name := range problems.Names(suite) {
							problem := suiteProblem(b, suite, name, 10)
							easy, hard := hardships[0].cost(b, problem), h.cost(b, problem, buplab.WithOption("rescale", rescale))
							solved += float64(min(hard, 1))
							if easy > 0 && hard > 0 {
								compared, logs = compared+1, logs+math.Log(float64(hard)/float64(easy))
							}
						}
					}
					b.ReportMetric(solved, "solved-of-34")
					b.ReportMetric(math.Exp(logs/compared), "×evaluations")
				}
			})
		}
	}
}

func TestHardshipsCostBUPLittle(t *testing.T) {
	for _, name := range []string{"engval1", "seqprocess", "edensch"} {
		problem := suiteProblem(t, "rotated", name, 5)
		easy := hardships[0].cost(t, problem)
		for _, h := range hardships {
			if hard := h.cost(t, problem); hard == 0 || hard > 4*easy {
				t.Errorf("%s with %s: %d evaluations, against %d without", name, h.name, hard, easy)
			}
		}
	}
}

// The limits lie between the ratios that bup reaches, 0.27 and 0.46, and those
// with evidence=false, 0.35 and 0.71.
func TestBUPNeedsHalfOfNEWUOAsEvaluations(t *testing.T) {
	for suite, limit := range map[string]float64{"paper": 0.32, "rotated": 0.54} {
		var logs, compared float64
		for _, name := range problems.Names(suite) {
			problem := suiteProblem(t, suite, name, 10)
			ours, theirs := hardships[0].cost(t, problem), hardships[0].cost(t, problem, buplab.WithMethod("newuoa"))
			if ours > 0 && theirs > 0 {
				compared, logs = compared+1, logs+math.Log(float64(ours)/float64(theirs))
			}
		}
		if ratio := math.Exp(logs / compared); ratio > limit || compared < 14 {
			t.Errorf("%s: the evaluation ratio is %.2f over %v problems", suite, ratio, compared)
		}
	}
}

// Such a quadratic has 2n + 1 coefficients, of 861 in all.
func TestBUPFindsThatAQuadraticIsSeparable(t *testing.T) {
	const n = 40
	problem := problems.Problem{Start: make([]float64, n), F: func(x []float64) (sum float64) {
		for i := range x {
			sum += float64(i+1) * (x[i] - math.Sin(float64(i))) * (x[i] - math.Sin(float64(i)))
		}
		return sum
	}}
	if cost := hardships[0].cost(t, problem); cost == 0 || cost > 7*n/2 {
		t.Errorf("%d evaluations", cost)
	}
}

// twoWells has a local minimum near (1, 0), and the global one near (−1, 0).
func twoWells(x []float64) float64 {
	well := x[0]*x[0] - 1
	return well*well + 0.3*x[0] + x[1]*x[1]
}

func TestRestartsFollowABudgetOrATarget(t *testing.T) {
	wells := func(x []float64) (float64, error) { return twoWells(x), nil }
	for name, c := range map[string]struct {
		options []buplab.Option
		side    float64
	}{
		"unasked":      {nil, 1},
		"budget":       {[]buplab.Option{buplab.WithBudget(1500)}, -1},
		"target":       {[]buplab.Option{buplab.WithTarget(-0.3)}, -1},
		"switched off": {[]buplab.Option{buplab.WithBudget(1500), buplab.WithRestarts(false)}, 1},
	} {
		result, err := buplab.Minimize(t.Context(), wells, []float64{1.1, 0.1}, c.options...)
		if err != nil || math.Abs(result.X[0]-c.side) > 0.1 || result.Status == buplab.StatusBudget {
			t.Errorf("%s: ended %s at %v, error %v", name, result.Status, result.X, err)
		}
	}
}

func TestBUPWalksRoundAWall(t *testing.T) {
	for _, penalty := range []float64{math.NaN(), 1e10} {
		// The way from the start to the minimum at (4, 0) leads through a disc.
		result, err := buplab.Minimize(t.Context(), func(x []float64) (float64, error) {
			if math.Hypot(x[0]-2, x[1]) < 1 {
				return penalty, nil
			}
			return (x[0]-4)*(x[0]-4) + x[1]*x[1], nil
		}, []float64{0, 0.3})
		if err != nil || result.F > 1e-8 {
			t.Errorf("with %v in the disc: f = %v at %v, error %v", penalty, result.F, result.X, err)
		}
	}
}

// thinning is a repair strategy that drops a point from the set that another
// has repaired.
type thinning struct {
	framework.RepairStrategy
	dropped int
}

func (s *thinning) Repair(request *framework.RepairRequest) ([]int, error) {
	set, err := s.RepairStrategy.Repair(request)
	if len(set) > 8 {
		s.dropped++
		set = append([]int{set[0]}, set[2:]...)
	}
	return set, err
}

func TestBUPTakesASetThatLostPoints(t *testing.T) {
	strategy := &thinning{RepairStrategy: repair.NewVariance()}
	if hardships[0].cost(t, suiteProblem(t, "paper", "engval1", 5), buplab.WithRepairStrategy(strategy)) == 0 || strategy.dropped == 0 {
		t.Errorf("unsolved, or nothing dropped (%d)", strategy.dropped)
	}
}

func TestRestartsWorkAfterAChangeOfUnits(t *testing.T) {
	result, err := buplab.Minimize(t.Context(), func(x []float64) (float64, error) {
		return twoWells(x) + 1e8*x[2]*x[2], nil
	}, []float64{1.1, 0.1, 0.001}, buplab.WithRestarts(true), buplab.WithOption("restart_patience", "60"))
	if err != nil || result.X[0] > 0 {
		t.Errorf("ended at %v, error %v", result.X, err)
	}
}

func TestNoiseThatHidesTheFirstRadius(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	result, err := buplab.Minimize(t.Context(), func(x []float64) (float64, error) {
		return (x[0]*x[0] + 3*x[1]*x[1]) * (1 + 0.01*random.NormFloat64()), nil
	}, []float64{2000, 2000}, buplab.WithAutoNoise(), buplab.WithRadius(1))
	if err != nil || math.Hypot(result.X[0], result.X[1]) > 100 {
		t.Errorf("ended at %v, error %v", result.X, err)
	}
}

func TestNoisyRestartsKeepTheBestEstimate(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	result, err := buplab.Minimize(t.Context(), func(x []float64) (float64, error) {
		return x[0]*x[0] + 3*x[1]*x[1] + 0.1*random.NormFloat64(), nil
	}, []float64{2, 2}, buplab.WithNoise(0.1), buplab.WithRestarts(true), buplab.WithHessian([][]float64{{2, 0}, {0, 6}}))
	if err != nil || math.Hypot(result.X[0], result.X[1]) > 0.15 {
		t.Errorf("ended at %v, error %v", result.X, err)
	}
}

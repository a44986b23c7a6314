package scenarios_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab"
)

func vector(f func([]float64) []float64) buplab.VectorObjective {
	return func(x []float64) ([]float64, error) { return f(x), nil }
}

// decay is the misfit of x₁·exp(−x₂t) + x₃ to 25 scattered measurements.
func decay(x []float64) (residuals []float64) {
	random := rand.New(rand.NewPCG(1, 2))
	for k := range 25 {
		t := 40 * float64(k)
		measured := 3e-6*math.Exp(-4e-3*t) + 5e-7 + 5e-8*random.NormFloat64()
		residuals = append(residuals, x[0]*math.Exp(-x[1]*t)+x[2]-measured)
	}
	return residuals
}

var decayStart = []float64{1e-6, 1e-2, 1e-6}

func fit(t *testing.T, f func([]float64) []float64, x0 []float64, options ...buplab.Option) buplab.Result {
	t.Helper()
	result, err := buplab.LeastSquares(t.Context(), vector(f), x0, options...)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestStandardErrorsAreThoseOfTheDenseJacobian(t *testing.T) {
	for name, option := range map[string]buplab.Option{
		"plain": nil, "fast": buplab.WithMethod("bup-fast"), "log": buplab.WithLog(0, 1), "workers": buplab.WithWorkers(3),
		"restarts": buplab.WithRestarts(true), "cg": buplab.WithSubproblem("cg"),
	} {
		result := fit(t, decay, decayStart, option)
		jacobian, ones := mat.NewDense(25, 3, nil), []float64{1, 1, 1}
		fd.Jacobian(jacobian, func(y, u []float64) { copy(y, decay(floats.MulTo(make([]float64, 3), u, result.X))) },
			ones, &fd.JacobianSettings{Formula: fd.Central})
		var information, covariance mat.Dense
		information.Mul(jacobian.T(), jacobian)
		if err := covariance.Inverse(&information); err != nil || result.StandardErrors == nil {
			t.Fatalf("%s: %+v, %v", name, result, err)
		}
		for i, x := range result.X {
			if want := x * math.Sqrt(covariance.At(i, i)*result.F/22); math.Abs(result.StandardErrors[i]/want-1) > 0.005 {
				t.Errorf("%s: error %d is %v, want %v", name, i, result.StandardErrors[i], want)
			}
		}
		if want := covariance.At(0, 1) / math.Sqrt(covariance.At(0, 0)*covariance.At(1, 1)); math.Abs(result.Correlations[0][1]-want) > 0.005 {
			t.Errorf("%s: the correlation is %v, want %v", name, result.Correlations[0][1], want)
		}
		if !slices.Equal(result.Residuals, decay(result.X)) || result.Warnings != nil || result.Undetermined != nil {
			t.Errorf("%s: %+v", name, result)
		}
	}
}

func TestResidualsSaveEvaluations(t *testing.T) {
	apart := fit(t, decay, decayStart)
	summed, _ := buplab.Minimize(t.Context(), infallible(func(x []float64) float64 { return square(floats.Norm(decay(x), 2)) }), decayStart)
	if apart.Evaluations > summed.Evaluations*4/5 || math.Abs(apart.F/summed.F-1) > 1e-8 {
		t.Errorf("%v in %d evaluations, against %v in %d", apart.F, apart.Evaluations, summed.F, summed.Evaluations)
	}
	if other := fit(t, decay, decayStart, buplab.WithPrior("gp")); !strings.Contains(fmt.Sprint(other.Warnings), "only the sum") {
		t.Errorf("a scalar prior drew the warnings %q", other.Warnings)
	}
}

func TestErrorsAreWithheldWhereTheyWouldMislead(t *testing.T) {
	// Only the product of the first and the fourth parameter matters, and the fifth not at all.
	redundant := fit(t, func(x []float64) []float64 { return decay([]float64{x[0] * x[3], x[1], x[2]}) }, append(slices.Clone(decayStart), 2, 7))
	plain := fit(t, decay, decayStart)
	if !slices.Equal(redundant.Undetermined, []int{0, 3, 4}) || !math.IsNaN(redundant.StandardErrors[0]) ||
		math.Abs(redundant.StandardErrors[1]/plain.StandardErrors[1]-1) > 0.01 {
		t.Errorf("without full rank: %+v", redundant)
	}
	bounded := fit(t, decay, decayStart, buplab.WithBounds([]float64{0, 0, 8e-7}, nil))
	if !math.IsNaN(bounded.StandardErrors[2]) || !(bounded.StandardErrors[0] > 0) || bounded.Undetermined != nil {
		t.Errorf("on a bound: %+v", bounded)
	}
	if short := fit(t, decay, decayStart, buplab.WithBudget(8)); short.StandardErrors != nil || len(short.Residuals) != 25 {
		t.Errorf("before converging: %+v", short)
	}
}

func TestAwkwardFits(t *testing.T) {
	// Brown and Dennis's function has large residuals at its minimum, 85822.2.
	large := fit(t, func(x []float64) (r []float64) {
		for k := range 20 {
			t := float64(k+1) / 5
			r = append(r, square(x[0]+t*x[1]-math.Exp(t))+square(x[2]+x[3]*math.Sin(t)-math.Cos(t)))
		}
		return r
	}, []float64{25, 5, -5, -1})
	if math.Abs(large.F-85822.2016) > 1e-3 || large.Evaluations > 120 {
		t.Errorf("large residuals: %v in %d evaluations", large.F, large.Evaluations)
	}
	few := fit(t, func(x []float64) []float64 { return []float64{floats.Dot(x, x) - 1, x[0] - x[3]} }, []float64{1, 2, 3, 4})
	if few.F > 1e-16 || few.StandardErrors != nil || len(few.Undetermined) != 4 {
		t.Errorf("fewer residuals than variables: %+v", few)
	}
	failing := fit(t, func(x []float64) []float64 { return []float64{math.Log(x[0] / 1e-3), x[1] - 2} }, []float64{1, 0})
	if failing.F > 1e-16 || failing.Failed == 0 {
		t.Errorf("with NaN in one residual: %+v", failing)
	}
}

func TestAChangingNumberOfResidualsGivesBothCounts(t *testing.T) {
	calls := 0
	result, err := buplab.LeastSquares(t.Context(), vector(func(x []float64) []float64 {
		calls++
		return decay(x)[:25-calls/6]
	}), decayStart)
	if !strings.Contains(fmt.Sprint(err), "24 residuals, but 25") || len(result.Residuals) != 25 {
		t.Errorf("%+v, error %v", result, err)
	}
}

func TestAFitResumesAndWarmStartsAndAsks(t *testing.T) {
	var points, outputs [][]float64
	noted := func(x []float64) []float64 {
		points, outputs = append(points, slices.Clone(x)), append(outputs, decay(x))
		return decay(x)
	}
	whole := fit(t, noted, decayStart)

	journal := buplab.WithJournal(filepath.Join(t.TempDir(), "fit.jsonl"), "decay")
	fit(t, decay, decayStart, journal, buplab.WithBudget(9), buplab.WithRestarts(false))
	if resumed := fit(t, decay, decayStart, journal); resumed.Replayed != 9 || !slices.Equal(resumed.StandardErrors, whole.StandardErrors) {
		t.Errorf("resumed: %+v", resumed)
	}
	if warm := fit(t, decay, decayStart, buplab.WithWarmStartOutputs(points, outputs)); warm.Evaluations >= whole.Evaluations || warm.F > whole.F {
		t.Errorf("warm: %+v", warm)
	}

	session, err := buplab.NewAskTell(decayStart, buplab.WithResiduals())
	for err == nil && !session.Done() {
		x, _ := session.Ask()
		err = session.TellOutputs(x, decay(x), nil)
	}
	if asked, _ := session.Finish(); err != nil || !slices.Equal(asked.X, whole.X) {
		t.Errorf("asked: %+v, error %v", asked, err)
	}
}

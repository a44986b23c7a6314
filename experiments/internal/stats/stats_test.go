package stats

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// scipyValues is what testdata/scipy_values.py prints.
type scipyValues struct {
	Wilson []struct {
		Successes, Trials int
		Low, High         float64
	}
	Paired []struct {
		Name             string
		X, Y             []float64
		P, Delta, Median float64
	}
	Bootstrap struct {
		Clusters        [][]float64
		Mean, Low, High float64
	}
	Costs struct {
		Hits, Performance, Data [][]float64
		Dims                    []int
		Points                  []float64
		Ratio                   float64
		Solved                  [3]int
	}
}

func scipy(t *testing.T) scipyValues {
	t.Helper()
	data, err := os.ReadFile("testdata/scipy.json")
	if err != nil {
		t.Fatal(err)
	}
	var values scipyValues
	if err := json.Unmarshal(data, &values); err != nil {
		t.Fatal(err)
	}
	for _, hits := range values.Costs.Hits {
		for i, hit := range hits {
			if hit == 0 {
				hits[i] = math.Inf(1)
			}
		}
	}
	return values
}

func expect(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !scalar.EqualWithinRel(got, want, 1e-10) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestWilsonMatchesSciPy(t *testing.T) {
	for _, want := range scipy(t).Wilson {
		got := Wilson(want.Successes, want.Trials)
		if !floats.EqualApprox([]float64{got.Low, got.High}, []float64{want.Low, want.High}, 1e-12) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestRankStatisticsMatchSciPy(t *testing.T) {
	for _, want := range scipy(t).Paired {
		t.Run(want.Name, func(t *testing.T) {
			expect(t, "Wilcoxon", Wilcoxon(want.X, want.Y), want.P)
			expect(t, "CliffsDelta", CliffsDelta(want.X, want.Y), want.Delta)
			expect(t, "Median", Median(want.X), want.Median)
		})
	}
}

func TestClusterBootstrapMatchesSciPy(t *testing.T) {
	// The two draw different resamples; this is about three standard errors.
	const samplingError = 0.0035
	want := scipy(t).Bootstrap
	got := ClusterBootstrap(want.Clusters, rand.New(rand.NewPCG(1, 2)))
	expect(t, "mean", got.Estimate, want.Mean)
	if math.Abs(got.Low-want.Low) > samplingError || math.Abs(got.High-want.High) > samplingError {
		t.Errorf("got %+v, want [%v, %v]", got, want.Low, want.High)
	}
}

func TestEvaluationRatioMatchesSciPy(t *testing.T) {
	want := scipy(t).Costs
	got := EvaluationRatio(want.Hits[0], want.Hits[1])
	expect(t, "mean", got.Mean, want.Ratio)
	if counts := [3]int{got.Solved, got.BaselineSolved, got.BothSolved}; counts != want.Solved {
		t.Errorf("counts = %v, want %v", counts, want.Solved)
	}
}

func TestProfilesMatchSciPy(t *testing.T) {
	want := scipy(t).Costs
	for solver, performance := range PerformanceProfiles(want.Hits) {
		data := DataProfile(want.Hits[solver], want.Dims)
		for i, point := range want.Points {
			expect(t, "performance profile", shareAt(performance, point), want.Performance[solver][i])
			expect(t, "data profile", shareAt(data, point), want.Data[solver][i])
		}
	}
}

func shareAt(profile Profile, point float64) float64 {
	var share float64
	for i, at := range profile.At {
		if at <= point {
			share = profile.Share[i]
		}
	}
	return share
}

// SciPy has no Holm correction, so these follow from its definition.
func TestHolmKeepsOrderAndStaysBelowOne(t *testing.T) {
	got := Holm([]float64{0.04, 0.01, 0.6, 0.011, 0.7})
	if want := []float64{0.12, 0.05, 1, 0.05, 1}; !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDegenerateSamples(t *testing.T) {
	unsolved := []float64{math.Inf(1), math.Inf(1)}
	expect(t, "p of equal samples", Wilcoxon(unsolved, unsolved), 1)
	expect(t, "p against failures", Wilcoxon([]float64{1, 2}, unsolved), 0.5)
	expect(t, "median with a failure", Median([]float64{1, math.Inf(1), 3}), 3)
	for what, value := range map[string]float64{
		"median of nothing":         Median(nil),
		"ratio with nothing solved": EvaluationRatio([]float64{1, 2}, unsolved).Mean,
		"interval of one cluster":   ClusterBootstrap([][]float64{{0, 1}}, nil).Low,
	} {
		if !math.IsNaN(value) {
			t.Errorf("%s = %v, want NaN", what, value)
		}
	}
}

// With no true effect, a claim at the 5% level must be made about one time in
// twenty, however many runs share their problem's luck.
func TestPairedEffectKeepsItsLevel(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const trials = 200
	var excluded, claimed int
	for range trials {
		clusters := make([][]float64, 17)
		for i := range clusters {
			luck := random.NormFloat64()
			for range 10 {
				clusters[i] = append(clusters[i], luck+0.1*random.NormFloat64())
			}
		}
		if effect := PairedEffect(clusters); effect.Sign() != 0 {
			excluded++
			if effect.P < 0.05 {
				claimed++
			}
		}
	}
	if excluded < trials/50 || excluded > trials/8 || claimed > trials/12 {
		t.Errorf("of %d intervals %d exclude 0, and the test agrees with %d", trials, excluded, claimed)
	}
}

func TestRatioProfileKeepsRunsThatOneSolves(t *testing.T) {
	never := math.Inf(1)
	got := RatioProfile([]float64{never, 30, never, 5, 10}, []float64{7, 10, never, never, 20})
	if want := []float64{0, 0.5, 3, never}; !floats.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

package completion

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/oracle"
	"github.com/buplab/buplab/kernels"
)

func (c *completionCase) clip(t *testing.T, low, top float64) {
	clip := Clipper{Kernels: c.Kernels, Bounds: ClipBounds{low, top}}
	var err error
	if c.Precision, err = clip.Clip(c.Precision, c.N); err != nil {
		t.Fatal(err)
	}
	c.completion.SetPrecision(c.Precision, c.Center, c.Radius)
}

func (c *completionCase) geometryMatrix() *mat.Dense {
	points, m := make([][]float64, len(c.Set)), kernels.NewMatrix(len(c.Set), len(c.Set))
	for i, index := range c.Set {
		points[i] = c.History.Point(index)
	}
	c.completion.GeometryMatrix(m, points)
	m.MirrorUpper()
	return mat.NewDense(m.Rows, m.Cols, m.Data)
}

// useFallbackSet makes (59) the case's set, and returns its certificate.
func (c *completionCase) useFallbackSet(t *testing.T, threshold float64) *Certificate {
	certificate := &Certificate{Completion: c.completion, Threshold: threshold, Reach: c.Radius, Size: 2*c.N + 1}
	var err error
	c.Set, err = certificate.Fallback(&core.RepairRequest{
		Set: c.Set, History: c.History, Radius: c.Radius,
		Evaluate: func(x []float64) (int, error) { return c.History.Append(x, 0), nil },
	})
	if err != nil {
		t.Fatal(err)
	}
	return certificate
}

func TestHardModelsInterpolate(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		model := core.NewModel(c.N)
		model.SetCoefficients(c.complete(t, c.Mean, nil), c.Center, c.Radius)
		for _, index := range c.Set {
			wantClose(t, "value", []float64{model.At(c.History.Point(index))}, []float64{c.History.Value(index)})
		}
	})
}

// With zero values, completing v gives P·v of (102).
func TestProjectorIsIdempotentAndNonExpansive(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		zeros := core.NewHistory(c.N)
		for i := range c.History.Len() {
			zeros.Append(c.History.Point(i), 0)
		}
		c.History = zeros
		projected := c.complete(t, c.Mean, nil)
		wantClose(t, "Lemma B.1", c.complete(t, projected, nil), projected)
		w := oracle.DenseW(c.Precision, c.N)
		before, after := mat.NewVecDense(c.Q, c.Mean), mat.NewVecDense(c.Q, projected)
		if mat.Inner(after, w, after) > mat.Inner(before, w, before) {
			t.Fatal("Lemma B.2: the projection is longer than the vector")
		}
	})
}

func TestSoftTendsToHard(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		hard := c.complete(t, c.Mean, nil)
		gap := func(r float64) float64 { return floats.Distance(c.complete(t, c.Mean, c.evenNoise(r)), hard, 2) }
		if far, near := gap(1e-6), gap(1e-8); math.Abs(far/near-100) > 5 {
			t.Fatalf("the gap is %g at R = 1e-6 and %g at 1e-8, but should be proportional to R", far, near)
		}
	})
}

func TestFallbackSpectrumIsThatOfAppendixC(t *testing.T) {
	for n := 1; n <= 12; n++ {
		c := newCompletionCase(t, "diagonal", n, 1)
		c.clip(t, 1, 1)
		certificate := c.useFallbackSet(t, 0)
		sum := float64(4*n + 3)
		low, top := (sum-math.Sqrt(sum*sum-8))/4, (sum+math.Sqrt(sum*sum-8))/4
		want := slices.Concat([]float64{low}, slices.Repeat([]float64{0.5}, n-1), slices.Repeat([]float64{2}, n), []float64{top})
		wantClose(t, "spectrum", denseSpectrum(c.geometryMatrix()), want)
		lambdaMin, condition := certificate.Spectrum(c.History, c.Set)
		wantClose(t, "λ_min and κ_geo", []float64{lambdaMin, condition}, []float64{low, top / low})
	}
}

func TestFallbackSetIsCertifiedForAnyClippedPrecision(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		c.clip(t, 0.2, 0.5)
		if !c.useFallbackSet(t, FallbackBound(c.N, 0.5)).Holds(c.History, c.Set) {
			t.Fatal("Lemma 4.13: λ_min is below μ₀")
		}
	})
}

func TestCertificateTestsTheLeastEigenvalueAndTheReach(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		c.clip(t, 0.1, 100)
		a := c.designMatrix()
		least := denseSpectrum(denseProduct(a, oracle.Inverse(oracle.DenseW(c.Precision, c.N)), a.T()))[0]
		holds := func(threshold, reach float64, size int) bool {
			certificate := Certificate{Completion: c.completion, Threshold: threshold, Reach: reach * c.Radius, Size: size}
			return certificate.Holds(c.History, c.Set)
		}
		got := []bool{
			holds(0.999*least, 9, len(c.Set)), holds(1.001*least, 9, len(c.Set)),
			holds(0, 0.1, len(c.Set)), holds(0, 9, len(c.Set)+1),
		}
		if want := []bool{true, false, false, false}; !slices.Equal(got, want) {
			t.Fatalf("poised, not poised, far, short: got %v, want %v", got, want)
		}
	})
}

func TestGeometryMatrixIsSandwiched(t *testing.T) {
	const low, top = 0.5, 3
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		c.clip(t, low, top)
		a, m := c.designMatrix(), c.geometryMatrix()
		var below, above mat.Dense
		below.Scale(1.0/top, denseProduct(a, a.T()))
		below.Sub(m, &below)
		above.Scale(1/low, denseProduct(a, a.T()))
		above.Sub(&above, m)
		if gap := min(denseSpectrum(&below)[0], denseSpectrum(&above)[0]); gap < -1e-10 {
			t.Fatalf("(52) fails by %g", -gap)
		}
	})
}

// Lemma 4.12, for f(x) = Σ exp(xᵢ − cᵢ) around c, with a prior that is just
// accurate enough for (70).
func TestGradientErrorFallsInProportionToTheRadius(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		c.clip(t, 0.1, 100)
		shape, first := c.History, c.Radius
		errorAt := func(radius float64) float64 {
			c.History, c.Radius = core.NewHistory(c.N), radius
			for _, index := range c.Set {
				x, value := make([]float64, c.N), 0.0
				for i, center := range c.Center {
					x[i] = center + (shape.Point(index)[i]-center)*radius/first
					value += math.Exp(x[i] - center)
				}
				c.History.Append(x, value)
			}
			mean := floats.ScaleTo(make([]float64, c.Q), radius*radius, c.Mean)
			mean[0] = float64(c.N)
			floats.AddConst(radius, mean[1:1+c.N])
			model := core.NewModel(c.N)
			model.SetCoefficients(c.complete(t, mean, nil), c.Center, radius)
			return floats.Distance(model.Gradient, slices.Repeat([]float64{1}, c.N), 2)
		}
		// For n = 1 the set determines the quadratic, and the error falls faster.
		coarse, fine := errorAt(1e-3), errorAt(1e-4)
		if ratio := coarse / fine; ratio < 9 || c.N > 1 && ratio > 11 {
			t.Fatalf("the error is %g at Δ = 1e-3 and %g at 1e-4", coarse, fine)
		}
	})
}

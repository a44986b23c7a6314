package framework

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/kernels"
)

func (c *completionCase) clip(t *testing.T, low, top float64) {
	clip := clipper{kernels: c.kernels, low: low, top: top}
	var err error
	if c.precision, err = clip.clip(c.precision, c.n); err != nil {
		t.Fatal(err)
	}
	c.completion.SetPrecision(c.precision, c.center, c.radius)
}

func (c *completionCase) geometryMatrix() *mat.Dense {
	points, m := make([][]float64, len(c.set)), kernels.NewMatrix(len(c.set), len(c.set))
	for i, index := range c.set {
		points[i] = c.history.Point(index)
	}
	c.completion.GeometryMatrix(m, points)
	m.MirrorUpper()
	return mat.NewDense(m.Rows, m.Cols, m.Data)
}

// useFallbackSet makes (59) the case's set, and returns its certificate.
func (c *completionCase) useFallbackSet(t *testing.T, threshold float64) *Certificate {
	certificate := &Certificate{Completion: c.completion, Threshold: threshold, Reach: c.radius, Size: 2*c.n + 1}
	var err error
	c.set, err = certificate.Fallback(&RepairRequest{
		Set: c.set, History: c.history, Radius: c.radius,
		Evaluate: func(x []float64) (int, error) { return c.history.Append(x, 0), nil },
	})
	if err != nil {
		t.Fatal(err)
	}
	return certificate
}

func TestHardModelsInterpolate(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		model := NewModel(c.n)
		model.SetCoefficients(c.complete(t, c.mean, nil), c.center, c.radius)
		for _, index := range c.set {
			wantClose(t, "value", []float64{model.At(c.history.Point(index))}, []float64{c.history.Value(index)})
		}
	})
}

// With zero values, completing v gives P·v of (102).
func TestProjectorIsIdempotentAndNonExpansive(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		clear(c.history.values)
		projected := c.complete(t, c.mean, nil)
		wantClose(t, "Lemma B.1", c.complete(t, projected, nil), projected)
		w := denseW(c.precision, c.n)
		before, after := mat.NewVecDense(c.q, c.mean), mat.NewVecDense(c.q, projected)
		if mat.Inner(after, w, after) > mat.Inner(before, w, before) {
			t.Fatal("Lemma B.2: the projection is longer than the vector")
		}
	})
}

func TestSoftTendsToHard(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		hard := c.complete(t, c.mean, nil)
		gap := func(r float64) float64 { return floats.Distance(c.complete(t, c.mean, c.evenNoise(r)), hard, 2) }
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
		lambdaMin, condition := certificate.Spectrum(c.history, c.set)
		wantClose(t, "λ_min and κ_geo", []float64{lambdaMin, condition}, []float64{low, top / low})
	}
}

func TestFallbackSetIsCertifiedForAnyClippedPrecision(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		c.clip(t, 0.2, 0.5)
		if !c.useFallbackSet(t, fallbackBound(c.n, 0.5)).Holds(c.history, c.set) {
			t.Fatal("Lemma 4.13: λ_min is below μ₀")
		}
	})
}

func TestCertificateTestsTheLeastEigenvalueAndTheReach(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		c.clip(t, 0.1, 100)
		a := c.designMatrix()
		least := denseSpectrum(denseProduct(a, denseInverse(denseW(c.precision, c.n)), a.T()))[0]
		holds := func(threshold, reach float64, size int) bool {
			certificate := Certificate{Completion: c.completion, Threshold: threshold, Reach: reach * c.radius, Size: size}
			return certificate.Holds(c.history, c.set)
		}
		got := []bool{
			holds(0.999*least, 9, len(c.set)), holds(1.001*least, 9, len(c.set)),
			holds(0, 0.1, len(c.set)), holds(0, 9, len(c.set)+1),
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
		shape, first := c.history, c.radius
		errorAt := func(radius float64) float64 {
			c.history, c.radius = NewHistory(c.n), radius
			for _, index := range c.set {
				x, value := make([]float64, c.n), 0.0
				for i, center := range c.center {
					x[i] = center + (shape.Point(index)[i]-center)*radius/first
					value += math.Exp(x[i] - center)
				}
				c.history.Append(x, value)
			}
			mean := floats.ScaleTo(make([]float64, c.q), radius*radius, c.mean)
			mean[0] = float64(c.n)
			floats.AddConst(radius, mean[1:1+c.n])
			model := NewModel(c.n)
			model.SetCoefficients(c.complete(t, mean, nil), c.center, radius)
			return floats.Distance(model.Gradient, slices.Repeat([]float64{1}, c.n), 2)
		}
		// For n = 1 the set determines the quadratic, and the error falls faster.
		coarse, fine := errorAt(1e-3), errorAt(1e-4)
		if ratio := coarse / fine; ratio < 9 || c.n > 1 && ratio > 11 {
			t.Fatalf("the error is %g at Δ = 1e-3 and %g at 1e-4", coarse, fine)
		}
	})
}

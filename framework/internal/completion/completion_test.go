package completion

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/oracle"
	"github.com/buplab/buplab/kernels"
)

// completionCase is a random problem, and a completion to solve it with.
type completionCase struct {
	*oracle.Case
	completion *Completion
}

func forEachCompletion(t *testing.T, check func(t *testing.T, c *completionCase)) {
	oracle.ForEach(t, func(t *testing.T, c *oracle.Case) { check(t, &completionCase{c, New(c.Kernels)}) })
}

func newCompletionCase(t testing.TB, form string, n int, seed uint64) *completionCase {
	c := oracle.NewCase(t, form, n, seed)
	return &completionCase{c, New(c.Kernels)}
}

func denseProduct(factors ...mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Product(factors...)
	return &product
}

func denseSpectrum(a mat.Matrix) []float64 {
	order, _ := a.Dims()
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(order, mat.DenseCopyOf(a).RawMatrix().Data), false)
	return eigen.Values(nil)
}

func (c *completionCase) designMatrix() *mat.Dense {
	a := mat.NewDense(len(c.Set), c.Q, nil)
	for i, index := range c.Set {
		a.SetRow(i, c.Features(c.History.Point(index)).RawVector().Data)
	}
	return a
}

// inverseKKT inverts [W Aᵀ; A −R], the optimality conditions of (32), (38) and
// (115). Its leading block is the posterior covariance.
func (c *completionCase) inverseKKT(noise []float64) *mat.Dense {
	q, size := c.Q, c.Q+len(c.Set)
	system, a := mat.NewDense(size, size, nil), c.designMatrix()
	system.Copy(oracle.DenseW(c.Precision, c.N))
	system.Slice(q, size, 0, q).(*mat.Dense).Copy(a)
	system.Slice(0, q, q, size).(*mat.Dense).Copy(a.T())
	for i, variance := range noise {
		system.Set(q+i, q+i, -variance)
	}
	return oracle.Inverse(system)
}

func (c *completionCase) complete(t testing.TB, mean, noise []float64) []float64 {
	c.completion.SetPrecision(c.Precision, c.Center, c.Radius)
	if !c.completion.Factor(c.History, c.Set, noise) {
		t.Fatal("a poised set was refused")
	}
	coefficients := slices.Clone(mean)
	c.completion.Complete(coefficients)
	return coefficients
}

func (c *completionCase) evenNoise(variance float64) []float64 {
	return slices.Repeat([]float64{variance}, len(c.Set))
}

func wantClose(t *testing.T, name string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-7) {
		t.Fatalf("%s:\n got %v\nwant %v", name, got, want)
	}
}

func TestCompletionSolvesTheOptimalityConditions(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		exactCenter := c.evenNoise(0.3)
		exactCenter[0] = 0
		for name, noise := range map[string][]float64{"hard": nil, "soft": c.evenNoise(0.3), "exact centre": exactCenter} {
			right := denseProduct(oracle.DenseW(c.Precision, c.N), mat.NewVecDense(c.Q, c.Mean)).RawMatrix().Data
			for _, index := range c.Set {
				right = append(right, c.History.Value(index))
			}
			want := denseProduct(c.inverseKKT(noise), mat.NewVecDense(len(right), right)).RawMatrix().Data
			wantClose(t, name, c.complete(t, c.Mean, noise), want[:c.Q])
		}
	})
}

func TestPosteriorMatchesTheInverseOfTheOptimalityConditions(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		c.complete(t, c.Mean, nil)
		inverse, size, unit := c.inverseKKT(nil), c.Q+len(c.Set), c.completion.unit
		x := c.Nearby(1)
		phi := c.Features(x)
		variance := mat.Inner(phi, inverse.Slice(0, c.Q, 0, c.Q), phi)
		got := make([]float64, len(c.Set))
		wantClose(t, "variance", []float64{LagrangeValues(c.completion, got, x), unit * c.completion.Variance(x)}, []float64{variance, variance})
		wantClose(t, "Lagrange values", got, denseProduct(inverse.Slice(c.Q, size, 0, c.Q), phi).RawMatrix().Data)

		InverseDiagonal(c.completion, got)
		coefficients := make([]float64, c.Q)
		for j := range got {
			wantClose(t, "diagonal of the inverse", got[j:j+1], []float64{-inverse.At(c.Q+j, c.Q+j)})
			c.completion.lagrangeFunction(coefficients, j)
			wantClose(t, "Lagrange function", coefficients, inverse.RawRowView(c.Q + j)[:c.Q])
		}

		slope := kernels.NewMatrix(c.N, c.N)
		c.completion.SlopeCovariance(slope)
		floats.Scale(unit, slope.Data)
		wantClose(t, "slope covariance", slope.Data, mat.DenseCopyOf(inverse.Slice(1, 1+c.N, 1, 1+c.N)).RawMatrix().Data)
	})
}

func TestCompletionAllocatesNothingWhenReused(t *testing.T) {
	for _, form := range oracle.Forms {
		c := newCompletionCase(t, form, 6, 1)
		clip := Clipper{Kernels: c.Kernels, Bounds: ClipBounds{0.1, 100}}
		x, values, slope := c.Nearby(1), make([]float64, len(c.Set)), kernels.NewMatrix(c.N, c.N)
		allocations := testing.AllocsPerRun(3, func() {
			clipped, _ := clip.Clip(c.Precision, c.N)
			for _, w := range [...]core.Precision{c.Precision, clipped} {
				c.completion.SetPrecision(w, c.Center, c.Radius)
				c.completion.Factor(c.History, c.Set, nil)
				c.completion.Complete(c.Mean)
				LagrangeValues(c.completion, values, x)
				InverseDiagonal(c.completion, values)
				c.completion.SlopeCovariance(slope)
			}
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", form, allocations)
		}
	}
}

func TestClippingImposesTheSpectralBounds(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		for _, clip := range []Clipper{
			{Bounds: ClipBounds{0.1, 100}}, {Bounds: ClipBounds{0.9, 1.1}}, {Bounds: ClipBounds{2, 2}}, {Bounds: ClipBounds{1e-3, 1e-2}}, {Bounds: ClipBounds{50, 900}},
			{Bounds: ClipBounds{0.9, 1.1}, DiagonalOnly: true},
		} {
			clip.Kernels = c.Kernels
			clipped, err := clip.Clip(c.Precision, c.N)
			if err == nil {
				err = core.Prior{Mean: c.Mean, Precision: clipped}.Check(c.N, c.Kernels)
			}
			if err != nil {
				t.Fatal(err)
			}
			spectrum := denseSpectrum(oracle.DenseW(clipped, c.N))
			if spectrum[0] < clip.Bounds.WMin*(1-1e-9) || spectrum[c.Q-1] > clip.Bounds.WMax*(1+1e-9) {
				t.Fatalf("spectrum [%v, %v] is outside [%v, %v]", spectrum[0], spectrum[c.Q-1], clip.Bounds.WMin, clip.Bounds.WMax)
			}
			if wantDense := c.Precision.Dense != nil && !clip.DiagonalOnly; (clipped.Dense != nil) != wantDense {
				t.Fatalf("dense = %v, want %v", clipped.Dense != nil, wantDense)
			}
		}
	})
}

func TestClippingKeepsWhatIsWithinTheBounds(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		clip := Clipper{Kernels: c.Kernels, Bounds: ClipBounds{1e-9, 1e9}}
		clipped, err := clip.Clip(c.Precision, c.N)
		if err != nil {
			t.Fatal(err)
		}
		wantClose(t, "precision", oracle.DenseW(clipped, c.N).RawMatrix().Data, oracle.DenseW(c.Precision, c.N).RawMatrix().Data)
	})
}

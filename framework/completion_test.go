package framework

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// completionCase is a random completion problem, with its dense matrices.
type completionCase struct {
	random     *rand.Rand
	kernels    *kernels.Set
	n, q       int
	center     []float64
	radius     float64
	history    *History
	set        []int
	mean       []float64
	precision  Precision
	completion *Completion
}

var precisionForms = []string{"diagonal", "banded", "metric", "sum", "dense"}

// forEachCompletion runs check on seeded problems with every form of precision.
func forEachCompletion(t *testing.T, check func(t *testing.T, c *completionCase)) {
	for _, form := range precisionForms {
		for _, n := range []int{1, 2, 3, 7} {
			t.Run(fmt.Sprintf("%s/n=%d", form, n), func(t *testing.T) {
				for seed := range uint64(5) {
					check(t, newCompletionCase(t, form, n, seed))
				}
			})
		}
	}
}

func newCompletionCase(t testing.TB, form string, n int, seed uint64) *completionCase {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	c := &completionCase{random: rand.New(rand.NewPCG(seed, uint64(n))), kernels: set, n: n, q: CoefficientCount(n)}
	c.center, c.radius, c.mean = c.normals(n), math.Exp(c.random.NormFloat64()), c.normals(c.q)
	c.history = NewHistory(n)
	c.set = []int{c.history.Append(c.center, c.random.NormFloat64())}
	for i := range 2 * n {
		x := c.nearby(0.2)
		x[i/2] += c.radius * float64(1-2*(i%2))
		c.set = append(c.set, c.history.Append(x, c.random.NormFloat64()))
	}
	c.precision = c.randomPrecision(form)
	c.completion = NewCompletion(set)
	return c
}

func (c *completionCase) normals(count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = c.random.NormFloat64()
	}
	return values
}

func (c *completionCase) nearby(spread float64) []float64 {
	return floats.AddScaledTo(make([]float64, c.n), c.center, spread*c.radius, c.normals(c.n))
}

func (c *completionCase) randomPrecision(form string) Precision {
	definite := func(order int) []float64 {
		root, product := mat.NewDense(order, order, c.normals(order*order)), mat.NewDense(order, order, nil)
		product.Mul(root, root.T())
		product.Scale(1/float64(order), product)
		for i := range order {
			product.Set(i, i, product.At(i, i)+0.05)
		}
		return product.RawMatrix().Data
	}
	diagonal := c.normals(c.q)
	for i, v := range diagonal {
		diagonal[i] = math.Exp(v)
	}
	switch form {
	case "banded":
		for i := range c.n {
			for j := i + 2; j < c.n; j++ {
				diagonal[HessianIndex(c.n, i, j)] = 0.7
			}
		}
	case "metric":
		return Precision{Metric: definite(c.n)}
	case "sum":
		return Precision{Metric: definite(c.n), Diagonal: diagonal}
	case "dense":
		return Precision{Dense: definite(c.q)}
	}
	return Precision{Diagonal: diagonal}
}

// denseW expands a precision to q×q from its definition.
func denseW(w Precision, n int) *mat.Dense {
	q := CoefficientCount(n)
	if w.Dense != nil {
		return mat.NewDense(q, q, slices.Clone(w.Dense))
	}
	full, covariance := mat.NewDense(q, q, nil), mat.NewDense(q-1-n, q-1-n, nil)
	for i, weight := range w.Diagonal {
		if i <= n {
			full.Set(i, i, weight)
		} else {
			covariance.Set(i-1-n, i-1-n, 1/weight)
		}
	}
	for ij := range w.Metric {
		for kl := range w.Metric {
			if i, j, k, l := ij/n, ij%n, kl/n, kl%n; i <= j && k <= l {
				a, b := HessianIndex(n, i, j)-1-n, HessianIndex(n, k, l)-1-n
				covariance.Set(a, b, covariance.At(a, b)+2*(w.Metric[i*n+k]*w.Metric[j*n+l]+w.Metric[i*n+l]*w.Metric[j*n+k]))
			}
		}
	}
	full.Slice(1+n, q, 1+n, q).(*mat.Dense).Copy(denseInverse(covariance))
	return full
}

func denseInverse(a mat.Matrix) *mat.Dense {
	var inverse mat.Dense
	if err := inverse.Inverse(a); err != nil {
		panic(err)
	}
	return &inverse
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

func (c *completionCase) features(x []float64) *mat.VecDense {
	u, phi := make([]float64, c.n), make([]float64, c.q)
	vec.Displacement(u, x, c.center, c.radius)
	Features(phi, u)
	return mat.NewVecDense(c.q, phi)
}

func (c *completionCase) designMatrix() *mat.Dense {
	a := mat.NewDense(len(c.set), c.q, nil)
	for i, index := range c.set {
		a.SetRow(i, c.features(c.history.Point(index)).RawVector().Data)
	}
	return a
}

// inverseKKT inverts [W Aᵀ; A −R], the optimality conditions of (32), (38) and
// (115). Its leading block is the posterior covariance.
func (c *completionCase) inverseKKT(noise []float64) *mat.Dense {
	q, size := c.q, c.q+len(c.set)
	system, a := mat.NewDense(size, size, nil), c.designMatrix()
	system.Copy(denseW(c.precision, c.n))
	system.Slice(q, size, 0, q).(*mat.Dense).Copy(a)
	system.Slice(0, q, q, size).(*mat.Dense).Copy(a.T())
	for i, variance := range noise {
		system.Set(q+i, q+i, -variance)
	}
	return denseInverse(system)
}

func (c *completionCase) complete(t testing.TB, mean, noise []float64) []float64 {
	c.completion.SetPrecision(c.precision, c.center, c.radius)
	if !c.completion.Factor(c.history, c.set, noise) {
		t.Fatal("a poised set was refused")
	}
	coefficients := slices.Clone(mean)
	c.completion.Complete(coefficients)
	return coefficients
}

func (c *completionCase) evenNoise(variance float64) []float64 {
	return slices.Repeat([]float64{variance}, len(c.set))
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
			right := denseProduct(denseW(c.precision, c.n), mat.NewVecDense(c.q, c.mean)).RawMatrix().Data
			right = append(right, c.history.values...)
			want := denseProduct(c.inverseKKT(noise), mat.NewVecDense(len(right), right)).RawMatrix().Data
			wantClose(t, name, c.complete(t, c.mean, noise), want[:c.q])
		}
	})
}

func TestPosteriorMatchesTheInverseOfTheOptimalityConditions(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		c.complete(t, c.mean, nil)
		inverse, size, unit := c.inverseKKT(nil), c.q+len(c.set), c.completion.unit
		x := c.nearby(1)
		phi := c.features(x)
		variance := mat.Inner(phi, inverse.Slice(0, c.q, 0, c.q), phi)
		got := make([]float64, len(c.set))
		wantClose(t, "variance", []float64{c.completion.lagrange(got, x), unit * c.completion.Variance(x)}, []float64{variance, variance})
		wantClose(t, "Lagrange values", got, denseProduct(inverse.Slice(c.q, size, 0, c.q), phi).RawMatrix().Data)

		c.completion.inverseDiagonal(got)
		coefficients := make([]float64, c.q)
		for j := range got {
			wantClose(t, "diagonal of the inverse", got[j:j+1], []float64{-inverse.At(c.q+j, c.q+j)})
			c.completion.lagrangeFunction(coefficients, j)
			wantClose(t, "Lagrange function", coefficients, inverse.RawRowView(c.q + j)[:c.q])
		}

		slope := kernels.NewMatrix(c.n, c.n)
		c.completion.SlopeCovariance(slope)
		floats.Scale(unit, slope.Data)
		wantClose(t, "slope covariance", slope.Data, mat.DenseCopyOf(inverse.Slice(1, 1+c.n, 1, 1+c.n)).RawMatrix().Data)
	})
}

func TestCompletionAllocatesNothingWhenReused(t *testing.T) {
	for _, form := range precisionForms {
		c := newCompletionCase(t, form, 6, 1)
		clip := clipper{kernels: c.kernels, low: 0.1, top: 100}
		x, values, slope := c.nearby(1), make([]float64, len(c.set)), kernels.NewMatrix(c.n, c.n)
		allocations := testing.AllocsPerRun(3, func() {
			clipped, _ := clip.clip(c.precision, c.n)
			for _, w := range [...]Precision{c.precision, clipped} {
				c.completion.SetPrecision(w, c.center, c.radius)
				c.completion.Factor(c.history, c.set, nil)
				c.completion.Complete(c.mean)
				c.completion.lagrange(values, x)
				c.completion.inverseDiagonal(values)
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
		for _, clip := range []clipper{
			{low: 0.1, top: 100}, {low: 0.9, top: 1.1}, {low: 2, top: 2}, {low: 1e-3, top: 1e-2}, {low: 50, top: 900},
			{low: 0.9, top: 1.1, diagonalOnly: true},
		} {
			clip.kernels = c.kernels
			clipped, err := clip.clip(c.precision, c.n)
			if err == nil {
				err = Prior{c.mean, clipped}.Check(c.n, c.kernels)
			}
			if err != nil {
				t.Fatal(err)
			}
			spectrum := denseSpectrum(denseW(clipped, c.n))
			if spectrum[0] < clip.low*(1-1e-9) || spectrum[c.q-1] > clip.top*(1+1e-9) {
				t.Fatalf("spectrum [%v, %v] is outside [%v, %v]", spectrum[0], spectrum[c.q-1], clip.low, clip.top)
			}
			if wantDense := c.precision.Dense != nil && !clip.diagonalOnly; (clipped.Dense != nil) != wantDense {
				t.Fatalf("dense = %v, want %v", clipped.Dense != nil, wantDense)
			}
		}
	})
}

func TestClippingKeepsWhatIsWithinTheBounds(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		clip := clipper{kernels: c.kernels, low: 1e-9, top: 1e9}
		clipped, err := clip.clip(c.precision, c.n)
		if err != nil {
			t.Fatal(err)
		}
		wantClose(t, "precision", denseW(clipped, c.n).RawMatrix().Data, denseW(c.precision, c.n).RawMatrix().Data)
	})
}

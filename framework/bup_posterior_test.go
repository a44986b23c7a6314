package framework

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/kernels"
)

// softCase is a posterior, half fitted and half appended, beside its dense form.
type softCase struct {
	*completionCase
	posterior *softPosterior
	quadratic *mat.Dense // the prior covariance of the Hessian block
	system    *mat.Dense // the inverse of [K U; Uᵀ −Λ]
}

func newSoftCase(t *testing.T, c *completionCase) *softCase {
	for range c.n + 2 {
		c.set = append(c.set, c.history.Append(c.nearby(0.7), c.random.NormFloat64()))
	}
	if c.precision.Dense != nil { // the oracle has no terms between slope and Hessian
		for i := range c.q * c.q {
			if (i/c.q <= c.n) != (i%c.q <= c.n) {
				c.precision.Dense[i] = 0
			}
		}
	}
	p := new(softPosterior)
	p.init(newBUP(Parts{}), &Run{Dim: c.n, History: c.history, Kernels: c.kernels, Noise: 0.3, Rand: c.random})
	p.forget()
	p.setPrior(Prior{c.mean, c.precision}, c.center, c.radius)
	fitted := len(c.set) - c.n
	if err := p.fit(c.set[:fitted], c.n); err != nil {
		t.Fatal(err)
	}
	for _, index := range c.set[fitted:] {
		p.add(index)
	}
	p.meanKept, p.viewRadius = 1, c.radius

	s := &softCase{completionCase: c, posterior: p}
	s.quadratic = denseInverse(denseW(c.precision, c.n).Slice(1+c.n, c.q, 1+c.n, c.q))
	count := len(c.set)
	system := mat.NewDense(count+1+c.n, count+1+c.n, nil)
	for i, index := range c.set {
		for j, entry := range s.column(c.history.Point(index)) {
			system.Set(i, j, entry)
			system.Set(j, i, entry)
		}
		system.Set(i, i, system.At(i, i)+p.noise)
	}
	for i, precision := range p.kernel.slopePrecision {
		system.Set(count+1+i, count+1+i, -precision)
	}
	s.system = denseInverse(system)
	return s
}

// kernelAt is the covariance of docs/method.md, written out term by term.
func (s *softCase) kernelAt(x, y []float64) float64 {
	n, k, weights := s.n, &s.posterior.kernel, firstWeights()
	fx, fy := s.features(x), s.features(y)
	u, v := fx.RawVector().Data[1:1+n], fy.RawVector().Data[1:1+n]
	hx, hy := fx.SliceVec(1+n, s.q), fy.SliceVec(1+n, s.q)
	sum := mat.Inner(hx, s.quadratic, hy) / curvatureVariance(s.precision, n)

	t := floats.Dot(u, v)
	if s.precision.Metric != nil {
		metric := mat.NewDense(n, n, s.precision.Metric)
		t = mat.Inner(mat.NewVecDense(n, u), metric, mat.NewVecDense(n, v)) * float64(n) / mat.Trace(metric)
	}
	sum += t * t * t * (weights[metricCube] + weights[metricFourth]*t)

	hessian := mat.NewVecDense(s.q-1-n, s.mean[1+n:])
	meanSquare := (2*mat.Dot(hessian, hessian) - floats.Dot(s.mean[1+n:1+2*n], s.mean[1+n:1+2*n])) / float64(n)
	sum += rescaleVariance*mat.Dot(hx, hessian)*mat.Dot(hy, hessian)/meanSquare + identityVariance*floats.Dot(u, u)*floats.Dot(v, v)

	sparse := k.weights[len(k.quadratic.weights)+2:]
	for i := range k.singles {
		sum += sparse[2*i]*u[i]*v[i]*u[i]*v[i]*u[i]*v[i] + sparse[2*i+1]*math.Pow(u[i]*v[i], 4)
	}
	for c, pair := range k.pairs {
		a, b := u[pair.i]*v[pair.i], u[pair.j]*v[pair.j]
		sum += sparse[2*k.singles+2*c] * (a*a*b + a*b*b)
	}
	return sum
}

func (s *softCase) column(x []float64) (column []float64) {
	for _, index := range s.set {
		column = append(column, s.kernelAt(x, s.history.Point(index)))
	}
	return append(column, s.features(x).RawVector().Data[:1+s.n]...)
}

func (s *softCase) priorAt(x []float64) float64 {
	return floats.Dot(s.features(x).RawVector().Data[1:], s.mean[1:])
}

func (s *softCase) meanAt(x []float64) float64 {
	column := s.column(x)
	residuals := make([]float64, len(column))
	for i, index := range s.set {
		residuals[i] = s.history.Value(index) - s.priorAt(s.history.Point(index))
	}
	return s.priorAt(x) + mat.Inner(mat.NewVecDense(len(column), column), s.system, mat.NewVecDense(len(column), residuals))
}

func wantNear(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if floats.Distance(got, want, 2) > tolerance*(1+floats.Norm(want, 2)) {
		t.Fatalf("%s:\n got %v\nwant %v", name, got, want)
	}
}

func TestSoftModelIsTheTaylorExpansionOfTheDensePosterior(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		s, model, x := newSoftCase(t, c), NewModel(c.n), c.nearby(0.5)
		if err := s.posterior.expand(model, x); err != nil {
			t.Fatal(err)
		}
		settings := &fd.Settings{Formula: fd.Central, Step: 1e-4 * c.radius}
		wantNear(t, "value", []float64{model.Value}, []float64{s.meanAt(x)}, 1e-6)
		wantNear(t, "gradient", model.Gradient, fd.Gradient(nil, s.meanAt, x, settings), 1e-5)

		// One random direction tests the whole Hessian, at a fraction of the cost.
		direction := c.normals(c.n)
		along := func(step float64) float64 { return s.meanAt(floats.AddScaledTo(slices.Clone(x), x, step, direction)) }
		bend := mat.Inner(mat.NewVecDense(c.n, direction), mat.NewDense(c.n, c.n, model.Hessian.Data), mat.NewVecDense(c.n, direction))
		wantNear(t, "Hessian", []float64{bend}, []float64{fd.Derivative(along, 0, &fd.Settings{Formula: fd.Central2nd, Step: 1e-3 * c.radius})}, 1e-3)
	})
}

func TestSoftGeometryIsTheDensePosteriorCovariance(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		s, x := newSoftCase(t, c), c.nearby(0.8)
		column := s.column(x)
		vector := mat.NewVecDense(len(column), column)
		want := s.kernelAt(x, x) - mat.Inner(vector, s.system, vector) + s.posterior.noise
		wantNear(t, "variance", []float64{s.posterior.Variance(x)}, []float64{want}, 1e-6)

		slope, first := kernels.NewMatrix(c.n, c.n), len(c.set)+1
		s.posterior.SlopeCovariance(slope)
		var dense mat.Dense
		dense.Scale(-1, s.system.Slice(first, first+c.n, first, first+c.n))
		wantNear(t, "slope covariance", slope.Data, dense.RawMatrix().Data, 1e-6)
	})
}

func TestSharesOfThePartsAddUpToTheKernel(t *testing.T) {
	forEachCompletion(t, func(t *testing.T, c *completionCase) {
		s, count := newSoftCase(t, c), len(c.set)
		alpha, want := c.normals(count), 0.0
		for i, index := range c.set {
			want += alpha[i] * floats.Dot(alpha, s.column(c.history.Point(index))[:count])
		}
		shares := s.posterior.shares(kernels.Matrix{Rows: 1, Cols: count, Stride: count, Data: alpha})
		wantNear(t, "αᵀKα", []float64{floats.Sum(shares[:])}, []float64{want}, 1e-9)
	})
}

func TestScatterIgnoresAParabola(t *testing.T) {
	// 1, −4, 6, −4, 1 is orthogonal to every cubic on five even steps.
	steps, values := []float64{0, 1, 2, 3, 4}, []float64{1, -4, 6, -4, 1}
	for i, step := range steps {
		values[i] += 5 + step*(3-7*step)
	}
	wantNear(t, "σ", []float64{scatter(steps, values)}, []float64{math.Sqrt(70.0 / 2)}, 1e-12)
}

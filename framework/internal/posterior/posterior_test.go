package posterior

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/covariance"
	"github.com/buplab/buplab/framework/internal/oracle"
	"github.com/buplab/buplab/kernels"
)

// softCase is a posterior, half fitted and half appended, beside its dense form.
type softCase struct {
	*oracle.Case
	posterior *Posterior
	quadratic *mat.Dense // the prior covariance of the Hessian block
	system    *mat.Dense // the inverse of [K U; Uᵀ −Λ]
}

func newSoftCase(t *testing.T, c *oracle.Case) *softCase {
	for range c.N + 2 {
		c.Set = append(c.Set, c.History.Append(c.Nearby(0.7), c.Random.NormFloat64()))
	}
	if c.Precision.Dense != nil { // the oracle has no terms between slope and Hessian
		for i := range c.Q * c.Q {
			if (i/c.Q <= c.N) != (i%c.Q <= c.N) {
				c.Precision.Dense[i] = 0
			}
		}
	}
	run := &core.Run{Dim: c.N, History: c.History, Kernels: c.Kernels, Noise: 0.3, Rand: c.Random}
	p := New(run, Options{Trend: true, SparseRemainder: true, Evidence: true})
	p.Forget()
	p.SetPrior(core.Prior{Mean: c.Mean, Precision: c.Precision}, c.Center, c.Radius)
	fitted := len(c.Set) - c.N
	if err := p.Refit(c.Set[:fitted], c.N); err != nil {
		t.Fatal(err)
	}
	for _, index := range c.Set[fitted:] {
		p.Add(index)
	}
	p.Objective.meanKept, p.ViewRadius = 1, c.Radius

	s := &softCase{Case: c, posterior: p}
	s.quadratic = oracle.Inverse(oracle.DenseW(c.Precision, c.N).Slice(1+c.N, c.Q, 1+c.N, c.Q))
	count := len(c.Set)
	system := mat.NewDense(count+1+c.N, count+1+c.N, nil)
	for i, index := range c.Set {
		for j, entry := range s.column(c.History.Point(index)) {
			system.Set(i, j, entry)
			system.Set(j, i, entry)
		}
		system.Set(i, i, system.At(i, i)+p.noise)
	}
	for i, precision := range p.kernel.slopePrecision {
		system.Set(count+1+i, count+1+i, -precision)
	}
	s.system = oracle.Inverse(system)
	return s
}

// kernelAt is the covariance of docs/method.md, written out term by term.
func (s *softCase) kernelAt(x, y []float64) float64 {
	n, k, weights := s.N, &s.posterior.kernel, firstWeights()
	fx, fy := s.Features(x), s.Features(y)
	u, v := fx.RawVector().Data[1:1+n], fy.RawVector().Data[1:1+n]
	hx, hy := fx.SliceVec(1+n, s.Q), fy.SliceVec(1+n, s.Q)
	sum := mat.Inner(hx, s.quadratic, hy) / covariance.CurvatureVariance(s.Precision, n)

	t := floats.Dot(u, v)
	if s.Precision.Metric != nil {
		metric := mat.NewDense(n, n, s.Precision.Metric)
		t = mat.Inner(mat.NewVecDense(n, u), metric, mat.NewVecDense(n, v)) * float64(n) / mat.Trace(metric)
	}
	sum += t * t * t * (weights[metricCube] + weights[metricFourth]*t)

	hessian := mat.NewVecDense(s.Q-1-n, s.Mean[1+n:])
	meanSquare := (2*mat.Dot(hessian, hessian) - floats.Dot(s.Mean[1+n:1+2*n], s.Mean[1+n:1+2*n])) / float64(n)
	sum += rescaleVariance*mat.Dot(hx, hessian)*mat.Dot(hy, hessian)/meanSquare + identityVariance*floats.Dot(u, u)*floats.Dot(v, v)

	sparse := k.weights[len(k.quadratic.Weights)+2:]
	for i := range k.singles {
		sum += sparse[2*i]*u[i]*v[i]*u[i]*v[i]*u[i]*v[i] + sparse[2*i+1]*math.Pow(u[i]*v[i], 4)
	}
	for c, pair := range k.pairs {
		a, b := u[pair.I]*v[pair.I], u[pair.J]*v[pair.J]
		sum += sparse[2*k.singles+2*c] * (a*a*b + a*b*b)
	}
	return sum
}

func (s *softCase) column(x []float64) (column []float64) {
	for _, index := range s.Set {
		column = append(column, s.kernelAt(x, s.History.Point(index)))
	}
	return append(column, s.Features(x).RawVector().Data[:1+s.N]...)
}

func (s *softCase) priorAt(x []float64) float64 {
	return floats.Dot(s.Features(x).RawVector().Data[1:], s.Mean[1:])
}

func (s *softCase) meanAt(x []float64) float64 {
	column := s.column(x)
	residuals := make([]float64, len(column))
	for i, index := range s.Set {
		residuals[i] = s.History.Value(index) - s.priorAt(s.History.Point(index))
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
	oracle.ForEach(t, func(t *testing.T, c *oracle.Case) {
		s, model, x := newSoftCase(t, c), core.NewModel(c.N), c.Nearby(0.5)
		if err := s.posterior.Objective.Expand(model, x); err != nil {
			t.Fatal(err)
		}
		settings := &fd.Settings{Formula: fd.Central, Step: 1e-4 * c.Radius}
		wantNear(t, "value", []float64{model.Value}, []float64{s.meanAt(x)}, 1e-6)
		wantNear(t, "gradient", model.Gradient, fd.Gradient(nil, s.meanAt, x, settings), 1e-5)

		// One random direction tests the whole Hessian, at a fraction of the cost.
		direction := c.Normals(c.N)
		along := func(step float64) float64 { return s.meanAt(floats.AddScaledTo(slices.Clone(x), x, step, direction)) }
		bend := mat.Inner(mat.NewVecDense(c.N, direction), mat.NewDense(c.N, c.N, model.Hessian.Data), mat.NewVecDense(c.N, direction))
		wantNear(t, "Hessian", []float64{bend}, []float64{fd.Derivative(along, 0, &fd.Settings{Formula: fd.Central2nd, Step: 1e-3 * c.Radius})}, 1e-3)
	})
}

func TestSoftGeometryIsTheDensePosteriorCovariance(t *testing.T) {
	oracle.ForEach(t, func(t *testing.T, c *oracle.Case) {
		s, x := newSoftCase(t, c), c.Nearby(0.8)
		column := s.column(x)
		vector := mat.NewVecDense(len(column), column)
		want := s.kernelAt(x, x) - mat.Inner(vector, s.system, vector) + s.posterior.noise
		wantNear(t, "variance", []float64{s.posterior.Variance(x)}, []float64{want}, 1e-6)

		slope, first := kernels.NewMatrix(c.N, c.N), len(c.Set)+1
		s.posterior.SlopeCovariance(slope)
		var dense mat.Dense
		dense.Scale(-1, s.system.Slice(first, first+c.N, first, first+c.N))
		wantNear(t, "slope covariance", slope.Data, dense.RawMatrix().Data, 1e-6)
	})
}

func TestSharesOfThePartsAddUpToTheKernel(t *testing.T) {
	oracle.ForEach(t, func(t *testing.T, c *oracle.Case) {
		s, count := newSoftCase(t, c), len(c.Set)
		alpha, want := c.Normals(count), 0.0
		for i, index := range c.Set {
			want += alpha[i] * floats.Dot(alpha, s.column(c.History.Point(index))[:count])
		}
		shares := s.posterior.shares(kernels.Matrix{Rows: 1, Cols: count, Stride: count, Data: alpha})
		wantNear(t, "αᵀKα", []float64{floats.Sum(shares[:])}, []float64{want}, 1e-9)
	})
}

package gp

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

func smooth(x []float64) float64 { return math.Sin(x[0]+2*x[1]) + x[1]*x[2] + math.Exp(x[2]) }

// newRequest samples f at the centre and at count points about spread from it.
func newRequest(t *testing.T, f func([]float64) float64, count int, spread float64) *framework.PriorRequest {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	center, random := []float64{0.3, -0.4, 0.1}, rand.New(rand.NewPCG(1, uint64(count)))
	history := framework.NewHistory(3)
	history.Append(center, f(center))
	for range count {
		x := slices.Clone(center)
		for i := range x {
			x[i] += spread * random.NormFloat64()
		}
		history.Append(x, f(x))
	}
	return &framework.PriorRequest{Center: center, Radius: spread, Value: f(center), History: history, Kernels: set}
}

func ask(t *testing.T, source *Source, request *framework.PriorRequest) framework.Prior {
	t.Helper()
	prior, err := source.Prior(request)
	if err == nil {
		err = prior.Check(len(request.Center), request.Kernels)
	}
	if err != nil {
		t.Fatal(err)
	}
	return prior
}

// correlation is each kernel in its textbook form, for a distance r in length scales.
func correlation(kernel string, r float64) float64 {
	if kernel == "matern" {
		t := math.Sqrt(7) * r
		return (1 + t + 2*t*t/5 + t*t*t/15) * math.Exp(-t)
	}
	return math.Exp(-r * r / 2)
}

// differences returns points round the centre, and the matrix that takes values
// there to the scaled gradient and Hessian by central differences of step h.
func differences(request *framework.PriorRequest, h float64) ([][]float64, *mat.Dense) {
	const n, order = 3, 9
	var points [][]float64
	weights := mat.NewDense(order, 2*n+4*(order-n), nil)
	add := func(coefficient int, weight float64, i int, di float64, j int, dj float64) {
		x := slices.Clone(request.Center)
		x[i] += di * h * request.Radius
		x[j] += dj * h * request.Radius
		weights.Set(coefficient-1, len(points), weight)
		points = append(points, x)
	}
	for i := range n {
		for _, a := range []float64{1, -1} {
			add(1+i, a/(2*h), i, a, i, 0)
			for j := i; j < n; j++ {
				add(framework.HessianIndex(n, i, j), a/(4*h*h), i, a, j, 1)
				add(framework.HessianIndex(n, i, j), -a/(4*h*h), i, a, j, -1)
			}
		}
	}
	return points, weights
}

// differencedPosterior conditions the process densely, and differences the
// posterior mean and covariance of its values.
func differencedPosterior(t *testing.T, source *Source, request *framework.PriorRequest) (mean, covariance *mat.Dense) {
	var data [][]float64
	var values []float64
	extent := 0.0
	for i := range request.History.Len() {
		data, values = append(data, request.History.Point(i)), append(values, request.History.Value(i)-request.Value)
		extent = max(extent, floats.Distance(data[i], request.Center, 2))
	}
	between := func(rows, columns [][]float64) *mat.Dense {
		k := mat.NewDense(len(rows), len(columns), nil)
		k.Apply(func(i, j int, _ float64) float64 {
			return correlation(source.Kernel, floats.Distance(rows[i], columns[j], 2)/(source.LengthScale*extent))
		}, k)
		return k
	}
	stencil, weights := differences(request, 0.005)
	var inverse, cross, explained, fit mat.Dense
	if err := inverse.Inverse(between(data, data)); err != nil {
		t.Fatal(err)
	}
	y := mat.NewVecDense(len(values), values)
	offsets := mat.NewDense(len(data), 3, slices.Concat(data...))
	offsets.Apply(func(_, j int, x float64) float64 { return x - request.Center[j] }, offsets)
	var slope, plane mat.VecDense
	if err := slope.SolveVec(offsets, y); err != nil {
		t.Fatal(err)
	}
	plane.MulVec(offsets, &slope)
	y.SubVec(y, &plane)
	mean, covariance = new(mat.Dense), new(mat.Dense)
	cross.Mul(weights, between(stencil, data))
	mean.Product(&cross, &inverse, y)
	floats.AddScaled(mean.RawMatrix().Data[:3], request.Radius, slope.RawVector().Data)
	explained.Product(&cross, &inverse, cross.T())
	covariance.Product(weights, between(stencil, stencil), weights.T())
	covariance.Sub(covariance, &explained)
	fit.Product(y.T(), &inverse, y)
	covariance.Scale(fit.At(0, 0)/float64(len(values)), covariance)
	return mean, covariance
}

func TestMomentsMatchFiniteDifferences(t *testing.T) {
	for _, kernel := range []string{"squared-exponential", "matern"} {
		request := newRequest(t, smooth, 9, 0.5)
		source := func(precision string) *Source {
			return &Source{Kernel: kernel, Precision: precision, PoolRadiusRatio: 100, LengthScale: 0.5}
		}
		mean, covariance := differencedPosterior(t, source(""), request)
		diagonal, gradient := ask(t, source("diagonal"), request), ask(t, source("gradient"), request)
		var full mat.Dense
		if err := full.Inverse(mat.NewDense(10, 10, ask(t, source("dense"), request).Precision.Dense).Slice(1, 10, 1, 10)); err != nil {
			t.Fatal(err)
		}
		if want := mean.RawMatrix().Data; !floats.EqualApprox(diagonal.Mean[1:], want, 1e-4) || diagonal.Mean[0] != request.Value {
			t.Errorf("%s: mean %v, want %v", kernel, diagonal.Mean, want)
		}
		for a := range 9 {
			if got, want := 1/diagonal.Precision.Diagonal[1+a], covariance.At(a, a); math.Abs(got/want-1) > 0.01 {
				t.Errorf("%s: variance %d is %g, want %g", kernel, a, got, want)
			}
			for b := range 9 {
				if math.Abs(full.At(a, b)-covariance.At(a, b)) > 0.01*math.Sqrt(covariance.At(a, a)*covariance.At(b, b)) {
					t.Errorf("%s: covariance (%d, %d) is %g, want %g", kernel, a, b, full.At(a, b), covariance.At(a, b))
				}
			}
		}
		if w := gradient.Precision.Diagonal; !slices.Equal(gradient.Mean, diagonal.Mean) ||
			!floats.EqualApprox(w[1:4], diagonal.Precision.Diagonal[1:4], 1e-9) || slices.Max(w[4:]) > 1e-100 {
			t.Errorf("%s: the gradient form gives %v", kernel, gradient)
		}
	}
}

func TestMeanRecoversTheDerivativesAtAnyRadius(t *testing.T) {
	for _, radius := range []float64{1e-1, 1e-3, 1e-5} {
		request := newRequest(t, smooth, 39, radius)
		stencil, weights := differences(request, 1e-4/radius)
		values := make([]float64, len(stencil))
		for i, x := range stencil {
			values[i] = smooth(x)
		}
		var want mat.VecDense
		want.MulVec(weights, mat.NewVecDense(len(values), values))
		got := ask(t, New(), request).Mean[1:]
		// This is (122), with a Hessian that is right to a tenth.
		if miss := floats.Distance(got, want.RawVector().Data, 2); miss > 0.1*radius*radius {
			t.Errorf("radius %g: the coefficients miss by %g·Δ²", radius, miss/radius/radius)
		}
	}
}

func TestRefitFindsNoiseAndKeepsItsSchedule(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	clean := newRequest(t, smooth, 39, 0.2)
	noisy := newRequest(t, func(x []float64) float64 { return smooth(x) + 0.05*random.NormFloat64() }, 39, 0.2)
	source := New()
	source.RefitInterval = 3
	var nuggets []float64
	for _, request := range []*framework.PriorRequest{clean, noisy, noisy, noisy} {
		ask(t, source, request)
		nuggets = append(nuggets, source.process.nugget)
	}
	if nuggets[0] > 1e-8 || nuggets[2] != nuggets[0] || nuggets[3] < 1e-6 {
		t.Errorf("the nugget should rise at the fourth call, not as in %v", nuggets)
	}
}

func TestPoolHoldsTheNearestPoints(t *testing.T) {
	request, source := newRequest(t, smooth, 99, 1), New()
	for radius, want := range map[float64]int{10: 40, 1e-3: 7} {
		request.Radius = radius
		before := slices.Clone(ask(t, source, request).Mean)
		request.History.Append([]float64{9, 9, 9}, 1e9)
		if after := ask(t, source, request).Mean; source.process.points.Rows != want || !slices.Equal(before, after) {
			t.Errorf("radius %g: %d points, want %d; a far point changed %v to %v", radius, source.process.points.Rows, want, before, after)
		}
	}
}

func TestPriorStaysSound(t *testing.T) {
	clustered := newRequest(t, smooth, 12, 0.3)
	for i := range 25 {
		x := slices.Clone(clustered.Center)
		x[i%3] += float64(i/3) * 1e-13
		clustered.History.Append(x, smooth(x))
	}
	tinyRadius := newRequest(t, smooth, 12, 0.3)
	tinyRadius.Radius = 1e-300
	for name, request := range map[string]*framework.PriorRequest{
		"clustered":   clustered,
		"tiny radius": tinyRadius,
		"one point":   newRequest(t, smooth, 0, 1),
		"constant":    newRequest(t, func([]float64) float64 { return 2 }, 20, 1),
		"huge":        newRequest(t, func(x []float64) float64 { return 1.7e308 * math.Sin(9*x[0]) }, 20, 1),
		"minute":      newRequest(t, func(x []float64) float64 { return 1e-300 * smooth(x) }, 20, 1),
	} {
		for _, precision := range []string{"diagonal", "dense", "gradient"} {
			t.Run(name+"/"+precision, func(t *testing.T) {
				source := New()
				source.Precision = precision
				mean := ask(t, source, request).Mean
				if slope := mean[1] / request.Radius; name == "clustered" && math.Abs(slope-math.Cos(-0.5)) > 0.1 {
					t.Errorf("the slope is %g, want %g", slope, math.Cos(-0.5))
				}
			})
		}
	}
}

func TestDensePrecisionRefusesManyVariables(t *testing.T) {
	source := New()
	source.Precision = "dense"
	if _, err := source.Prior(&framework.PriorRequest{Center: make([]float64, 51)}); err == nil || !strings.Contains(err.Error(), "use diagonal") {
		t.Errorf("got %v, want advice", err)
	}
}

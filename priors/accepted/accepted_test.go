package accepted_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
	"github.com/buplab/buplab/priors/accepted"
)

// sampledQuadratic returns a request whose accepted model is the objective
// itself, with 6n evaluations around a new centre.
func sampledQuadratic(t *testing.T, n int, coupled bool) *framework.PriorRequest {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(uint64(n), 1))
	model, center := framework.NewModel(n), make([]float64, n)
	for i := range n {
		model.Gradient[i], center[i] = rng.NormFloat64(), rng.NormFloat64()
		for j := i; j < n && (coupled || j == i); j++ {
			model.Hessian.Set(i, j, rng.NormFloat64())
		}
	}
	model.Hessian.MirrorUpper()
	history, x := framework.NewHistory(n), make([]float64, n)
	history.Append(center, model.At(center))
	for range 6 * n {
		for i := range x {
			x[i] = center[i] + rng.Float64() - 0.5
		}
		history.Append(x, model.At(x))
	}
	return &framework.PriorRequest{
		Center: center, Radius: 0.5, Value: model.At(center), History: history,
		Accepted: model, AcceptedRadius: 1, Kernels: set,
	}
}

func checkedPrior(t *testing.T, source framework.PriorSource, request *framework.PriorRequest) framework.Prior {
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

// largestMiss compares a prior's mean with every value in the history.
func largestMiss(prior framework.Prior, request *framework.PriorRequest) (miss float64) {
	mean := framework.NewModel(len(request.Center))
	mean.SetCoefficients(prior.Mean, request.Center, request.Radius)
	for i := range request.History.Len() {
		miss = max(miss, math.Abs(mean.At(request.History.Point(i))-request.History.Value(i)))
	}
	return miss
}

func TestTransportKeepsTheQuadratic(t *testing.T) {
	for _, source := range []framework.PriorSource{accepted.New(), accepted.NewLeastChange()} {
		for n := 1; n <= 6; n++ {
			request := sampledQuadratic(t, n, true)
			if miss := largestMiss(checkedPrior(t, source, request), request); miss > 1e-12 {
				t.Errorf("%T, n = %d: the mean misses by %g", source, n, miss)
			}
			request.Accepted = nil
			if prior := checkedPrior(t, source, request); prior.Mean[0] != request.Value || floats.Norm(prior.Mean[1:], 1) != 0 {
				t.Errorf("%T: the first mean is %v", source, prior.Mean)
			}
		}
	}
}

func TestPrecisionFollowsEquation47(t *testing.T) {
	const n = 5
	for _, decay := range []float64{1.5, 0, -2} {
		source := accepted.New()
		source.PriorMode, source.Decay = "accepted", decay
		w := checkedPrior(t, source, sampledQuadratic(t, n, true)).Precision.Diagonal
		for i := range n {
			for j := i; j < n; j++ {
				want := 0.3e-6 * math.Exp(-decay*float64(j-i))
				if got := w[framework.HessianIndex(n, i, j)]; math.Abs(got/want-1) > 1e-14 || w[1+i] != w[1+n] {
					t.Errorf("decay %g, entry (%d, %d): got %g, want %g", decay, i, j, got, want)
				}
			}
		}
	}
}

func TestExtremeDecayStillGivesAPrior(t *testing.T) {
	for _, decay := range []float64{1e300, -1e300} {
		source := accepted.New()
		source.Decay = decay
		if w := checkedPrior(t, source, sampledQuadratic(t, 4, true)).Precision.Diagonal; math.IsInf(floats.Sum(w), 0) {
			t.Errorf("decay %g: got %v", decay, w)
		}
	}
}

// A Hessian c times the truth has the relative error (c − 1)/c.
func TestCalibrationIsTheInverseSquaredRelativeError(t *testing.T) {
	for factor, want := range map[float64]float64{1: 100, 2: 4, -1: 0.25, 1e-3: 0.01} {
		request := sampledQuadratic(t, 4, true)
		model, coefficients := request.Accepted, make([]float64, framework.CoefficientCount(4))
		model.Coefficients(coefficients, request.Center, 1)
		model.SetCoefficients(coefficients, request.Center, 1)
		floats.Scale(factor, model.Hessian.Data)
		if got := checkedPrior(t, accepted.New(), request).Precision.Diagonal[1] / 0.3e-6; math.Abs(got/want-1) > 1e-9 {
			t.Errorf("Hessian times %g: calibration %g, want %g", factor, got, want)
		}
	}
}

func TestLeastSquaresMeanRecoversASeparableQuadratic(t *testing.T) {
	source, request := accepted.New(), sampledQuadratic(t, 5, false)
	source.PriorMode, request.Accepted = "wls", nil
	if miss := largestMiss(checkedPrior(t, source, request), request); miss > 1e-5 {
		t.Errorf("the mean misses by %g", miss)
	}
}

func TestHessianIsDroppedWhenTransportIsUnsound(t *testing.T) {
	const n = 3
	for name, spoil := range map[string]func(*framework.PriorRequest){
		"far centre":    func(r *framework.PriorRequest) { r.Accepted.Center[0] += 101 },
		"shrunk radius": func(r *framework.PriorRequest) { r.AcceptedRadius = 101 * r.Radius },
	} {
		request := sampledQuadratic(t, n, true)
		spoil(request)
		if mean := checkedPrior(t, accepted.New(), request).Mean; floats.Norm(mean[1+n:], 1) != 0 || mean[1] == 0 {
			t.Errorf("%s: the mean is %v", name, mean)
		}
	}
}

// At the least change, the change is orthogonal to every other way to interpolate.
func TestClassicalCompletionsMinimizeTheirNorms(t *testing.T) {
	const n = 4
	for offDiagonal, source := range map[float64]framework.PriorSource{1: accepted.NewMinFrobenius(), 2: accepted.NewLeastChange()} {
		request := sampledQuadratic(t, n, true)
		truth := make([]float64, framework.CoefficientCount(n))
		request.Accepted.Coefficients(truth, request.Center, request.Radius)
		request.Accepted.Hessian.Set(0, 0, 7)
		prior := checkedPrior(t, source, request)
		completion := framework.NewCompletion(request.Kernels)
		completion.SetPrecision(prior.Precision, request.Center, request.Radius)
		if !completion.Factor(request.History, []int{0, 1, 2, 3, 4, 5, 6, 7, 8}, nil) {
			t.Fatal("the set is degenerate")
		}
		fitted := append([]float64(nil), prior.Mean...)
		completion.Complete(fitted)
		product := 0.0
		for k := 1 + n; k < len(truth); k++ {
			term := (fitted[k] - prior.Mean[k]) * (truth[k] - fitted[k])
			if k > 2*n {
				term *= offDiagonal
			}
			product += term
		}
		if math.Abs(product) > 1e-9 || offDiagonal == 1 && floats.Norm(prior.Mean[1+n:], 1) != 0 {
			t.Errorf("%T: inner product %g, mean %v", source, product, prior.Mean)
		}
	}
}

package accepted

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

func learnFrom(t *testing.T, hessian *mat.SymDense) framework.Prior {
	n := hessian.SymmetricDim()
	set, _ := kernels.New("")
	model := framework.NewModel(n)
	mat.NewDense(n, n, model.Hessian.Data).Copy(hessian)
	prior, err := NewLearned().Prior(&framework.PriorRequest{Center: make([]float64, n), Radius: 1, Accepted: model, Kernels: set})
	if err == nil {
		err = prior.Check(n, set)
	}
	if err != nil {
		t.Fatal(err)
	}
	return prior
}

func TestLearnedMetricIsAPowerOfTheHessian(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 10; n++ {
		hessian := mat.NewSymDense(n, nil)
		for i := range n * n {
			hessian.SetSym(i/n, i%n, random.NormFloat64())
		}
		var eigen mat.EigenSym
		var vectors, want mat.Dense
		eigen.Factorize(hessian, true)
		eigen.VectorsTo(&vectors)
		values := eigen.Values(nil)
		mean := floats.Norm(values, 1) / float64(n)
		for i, value := range values {
			values[i] = math.Pow(math.Abs(value)/mean+metricFloor, 0.7)
		}
		floats.Scale(metricScale*float64(n)/floats.Sum(values), values)
		want.Product(&vectors, mat.NewDiagDense(n, values), vectors.T())
		if got := mat.NewDense(n, n, learnFrom(t, hessian).Precision.Metric); !mat.EqualApprox(got, &want, 1e-10) {
			t.Errorf("n = %d: got\n%v\nwant\n%v", n, mat.Formatted(got), mat.Formatted(&want))
		}
	}
}

func TestLearnedDiagonalFindsAShuffledChain(t *testing.T) {
	const n = 20
	random := rand.New(rand.NewPCG(3, 4))
	hessian, order := mat.NewSymDense(n, nil), random.Perm(n)
	for i := range n * n {
		hessian.SetSym(i/n, i%n, 1e-3*random.NormFloat64())
	}
	for i := range n - 1 {
		hessian.SetSym(order[i], order[i+1], 1)
	}
	precision := learnFrom(t, hessian).Precision.Diagonal
	trusted := slices.Sorted(slices.Values(precision[1+2*n:]))
	if free := slices.Index(trusted, math.Inf(1)); free < couplings*n || free >= couplings*n+n {
		t.Errorf("%d entries off the diagonal have a variance, want %v and the neighbours", free, couplings*n)
	}
	for i := range n - 1 {
		if math.IsInf(precision[framework.HessianIndex(n, i, i+1)], 1) {
			t.Errorf("variable %d may not interact with the next", i)
		}
	}
	for i := range n - 1 {
		if precision[framework.HessianIndex(n, order[i], order[i+1])] > trusted[n-2] {
			t.Errorf("link %d is not among the least trusted entries", i)
		}
	}
}

func TestLearnedPriorWithoutCurvatureIsRound(t *testing.T) {
	if got := learnFrom(t, mat.NewSymDense(2, nil)).Precision.Metric; !floats.EqualApprox(got, []float64{metricScale, 0, 0, metricScale}, 1e-15) {
		t.Errorf("the metric is %v", got)
	}
}

package powell

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/oracle"
	"github.com/buplab/buplab/internal/vec"
)

// powellsChange solves Powell's linear system for the least change in the
// Frobenius norm, Σ λₖ sₖ sₖᵀ, that makes a model interpolate the history.
func powellsChange(t *testing.T, old *core.Model, history *core.History) *mat.Dense {
	n, m := len(old.Center), history.Len()
	system, misses := mat.NewSymDense(m+1+n, nil), mat.NewVecDense(m+1+n, nil)
	point := func(k int) mat.Vector { return mat.NewVecDense(n, history.Point(k)) }
	for k := range m {
		for l := range m {
			product := mat.Dot(point(k), point(l))
			system.SetSym(k, l, product*product/2)
		}
		system.SetSym(k, m, 1)
		for i, x := range history.Point(k) {
			system.SetSym(k, m+1+i, x)
		}
		misses.SetVec(k, history.Value(k)-old.At(history.Point(k)))
	}
	var lambda mat.VecDense
	if err := lambda.SolveVec(system, misses); err != nil {
		t.Fatal(err)
	}
	change := mat.NewDense(n, n, nil)
	for k := range m {
		change.RankOne(change, lambda.AtVec(k), point(k), point(k))
	}
	return change
}

func TestHessianChangesLeastInTheFrobeniusNorm(t *testing.T) {
	for seed := range uint64(8) {
		c := oracle.NewCase(t, "diagonal", 2+int(seed%4), seed)
		old := core.NewModel(c.N)
		old.SetCoefficients(c.Mean, c.Center, c.Radius)
		f := newFitter(&core.Run{Dim: c.N, History: c.History, Kernels: c.Kernels})
		f.model.CopyFrom(old)
		f.modelRadius = c.Radius
		if ok, err := f.fit(c.Set, c.Radius, c.Radius); !ok || err != nil {
			t.Fatalf("no model: %v", err)
		}
		want := powellsChange(t, old, c.History)
		want.Add(want, mat.NewDense(c.N, c.N, old.Hessian.Data))
		if miss := vec.Distance(f.model.Hessian.Data, want.RawMatrix().Data); miss > 1e-6*math.Max(1, mat.Norm(want, 2)) {
			t.Errorf("seed %d: the Hessian is %g from Powell's", seed, miss)
		}
	}
}

package kernels_test

import (
	"testing"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/kernels"
)

func TestWholeSolve(t *testing.T) {
	valley := func(x []float64) (f float64, _ error) {
		for i, v := range x[1:] {
			f += 10*(v-x[i]*x[i])*(v-x[i]*x[i]) + (1-x[i])*(1-x[i])
		}
		return f, nil
	}
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		result, err := buplab.Minimize(t.Context(), valley, make([]float64, 6),
			buplab.WithKernels(set.Name()), buplab.WithTarget(1e-10), buplab.WithBudget(500))
		if err != nil || result.Status != buplab.StatusTarget || result.Kernels != set.Name() {
			t.Errorf("got %+v and the error %v", result, err)
		}
	})
}

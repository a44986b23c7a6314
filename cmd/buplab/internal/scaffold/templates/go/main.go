// This program is a prior for buplab. It carries the accepted model forward.
package main

import (
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/plugins"
)

func main() { plugins.Serve(&source{Memory: 1}) }

// source is the prior. Each run has its own, so it may keep state between calls.
// A tagged field is an option: --option prior.memory=0.5.
type source struct {
	Memory float64 `option:"memory" range:"[0,1]" help:"share of the accepted Hessian that is kept"`
}

// Prior returns a belief about the q coefficients of a quadratic around
// request.Center: the value, Radius times the gradient, then Radius² times the
// Hessian, whose entries framework.HessianIndex finds.
//
// request.History holds every evaluation so far.
func (s *source) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	q := framework.CoefficientCount(n)

	mean := make([]float64, q)
	if request.Accepted != nil {
		request.Accepted.Coefficients(mean, request.Center, request.Radius)
	}
	mean[0] = request.Value

	// The higher a coefficient's precision, the closer it stays to the mean.
	// Zero, for the value and the slope, leaves them to the data.
	precision := make([]float64, q)
	for i := 1 + n; i < q; i++ {
		mean[i] *= s.Memory
		precision[i] = 1
	}
	return framework.Prior{Mean: mean, Precision: framework.Precision{Diagonal: precision}}, nil
}

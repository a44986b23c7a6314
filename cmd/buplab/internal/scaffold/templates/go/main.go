// This program is a prior for buplab. It carries the accepted model forward, as
// the default prior does, so any difference in results is due to your changes.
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

// Abilities admits logarithmic variables and linear equalities. That is safe as
// long as the user's variables come only from request.Space.ToUser.
func (*source) Abilities() framework.Abilities { return framework.Abilities{Mapped: true} }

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
	for i := 1 + n; i < q; i++ {
		mean[i] *= s.Memory
	}

	// The half that is left out, here the precision, comes from the default prior.
	// For your own, set Precision.Diagonal to q numbers: the higher one is, the closer
	// its coefficient stays to the mean. Give the value and the slope zero.
	return framework.Prior{Mean: mean}, nil
}

package buplab

import (
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/accepted"
)

// wholePrior lets a source give only a mean or only a precision.
type wholePrior struct {
	own, learned framework.PriorSource
}

// withWholePrior returns parts with the caller's own prior, if there is one,
// completed by learned as the method would use it. That also stands in for a
// trusted prior that is in doubt.
func (c *config) withWholePrior(parts framework.Parts, s slot) framework.Parts {
	if c.prior.own == nil {
		return parts
	}
	learned := accepted.NewLearned()
	if s.part == "learned" {
		_ = configure(learned, s.presetList()) // the catalogue's own settings are valid
	}
	parts.Prior, parts.Fallback = wholePrior{parts.Prior, learned}, learned
	return parts
}

// Prior implements [framework.PriorSource].
func (w wholePrior) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	prior, err := w.own.Prior(request)
	lacksMean, lacksPrecision := len(prior.Mean) == 0, prior.Precision.Empty()
	if isHalf := lacksMean != lacksPrecision; err != nil || !isHalf {
		return prior, err
	}
	if prior.Trusted {
		return prior, prior.Check(len(request.Center), request.Kernels)
	}
	learned, err := w.learned.Prior(request)
	if lacksMean {
		prior.Mean = learned.Mean
	} else {
		prior.Precision = learned.Precision
	}
	return prior, err
}

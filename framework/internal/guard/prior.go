package guard

import (
	"fmt"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/priorcheck"
	"github.com/buplab/buplab/kernels"
)

// Prior asks a source for priors on behalf of a loop, and lets only
// sound ones through.
type Prior struct {
	Source  core.PriorSource
	request core.PriorRequest
	scratch kernels.Matrix
}

// At returns the prior around the history's point center.
func (c *Prior) At(run *core.Run, center int, radius float64, accepted *core.Model, acceptedRadius float64) (core.Prior, error) {
	c.request = core.PriorRequest{
		Center: run.History.Point(center), Radius: radius, Value: run.History.Value(center),
		History: run.History, Accepted: accepted, AcceptedRadius: acceptedRadius,
		Space: run.Space, Box: run.Box, Noise: run.Noise, Seed: run.Seed, Kernels: run.Kernels,
	}
	prior, err := c.Source.Prior(&c.request)
	if err == nil {
		err = priorcheck.Check(prior.Mean, priorcheck.Precision(prior.Precision), run.Dim, run.Kernels, &c.scratch)
	}
	if err != nil {
		return core.Prior{}, fmt.Errorf("prior: %w", err)
	}
	return prior, nil
}

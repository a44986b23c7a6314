package trial

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
)

// cheapModel returns the cheap model of a run, in the solver's units, or nil. Its
// calls meet no noise and no failures, and do not score. release ends its program.
func (r *Runner) cheapModel(ctx context.Context, d *disguise, run sweepfile.Run) (cheap buplab.VectorObjective, release func(), err error) {
	p, random, release := d.problem, stream(run, "/cheap model"), func() {}
	var model buplab.VectorObjective
	switch run.Solver.CheapModel() {
	case "":
		return nil, release, nil
	case sweepfile.OwnModel:
		own, err := r.ownProgram(ctx, run.Problem, run.Problem.CheapModel)
		if err != nil {
			return nil, nil, err
		}
		model, release = own.Outputs, own.Close
	case sweepfile.UnrelatedModel:
		model = unrelated(p, random)
	default:
		// A user's program may not survive a point outside its bounds.
		model = distorted(p, run.Solver.Number(sweepfile.CheapModel), run.Problem.Command != nil, random)
	}
	return func(y []float64) ([]float64, error) {
		outputs, err := p.roles.finite(model(d.point(y)))
		return d.convert(outputs), err
	}, release, nil
}

// distorted returns 0.8·f(x∘(1 + εa) + ε·s∘b) + 1 for each output f, where a and b
// are standard normal and s = max(1, |x₀|).
func distorted(p *problem, epsilon float64, withinBounds bool, random *rand.Rand) buplab.VectorObjective {
	stretch, shift := make([]float64, len(p.start)), make([]float64, len(p.start))
	for i, start := range p.start {
		stretch[i] = 1 + epsilon*random.NormFloat64()
		shift[i] = epsilon * max(1, math.Abs(start)) * random.NormFloat64()
	}
	return func(x []float64) ([]float64, error) {
		moved := make([]float64, len(x))
		for i := range x {
			moved[i] = x[i]*stretch[i] + shift[i]
		}
		if withinBounds {
			p.clamp(moved)
		}
		outputs, err := p.f(moved)
		for i := range outputs {
			outputs[i] = 0.8*outputs[i] + 1
		}
		return outputs, err
	}
}

// unrelated returns a bowl about a random point near the start, for each output.
// It is as high at the start as that output is large.
func unrelated(p *problem, random *rand.Rand) buplab.VectorObjective {
	center, sizes := slices.Clone(p.start), make([]float64, len(p.start))
	for i, start := range p.start {
		sizes[i] = max(1, math.Abs(start))
		center[i] += sizes[i] * random.NormFloat64()
	}
	bowl := func(x []float64) (height float64) {
		for i := range x {
			offset := (x[i] - center[i]) / sizes[i]
			height += offset * offset
		}
		return height
	}
	return func(x []float64) ([]float64, error) {
		outputs, share := make([]float64, len(p.atStart)), bowl(x)/bowl(p.start)
		for i, v := range p.atStart {
			outputs[i] = share * max(1, math.Abs(v))
		}
		return outputs, nil
	}
}

package trial

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/splitmix"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/run/program"
)

// A problem is what one run minimises, without noise or hardship.
type problem struct {
	box
	start   []float64
	minimum float64 // NaN if none is known
	roles   roles
	f       buplab.VectorObjective
	close   func()

	atStart []float64
}

// outputs returns the numbers at x, which are all NaN if there is an error. The
// start, whose numbers the score needed first, is not paid for twice.
func (p *problem) outputs(x []float64) ([]float64, error) {
	if p.atStart != nil && slices.Equal(x, p.start) {
		return slices.Clone(p.atStart), nil
	}
	return p.roles.finite(p.f(x))
}

// measure returns the value at x, and how far x breaks a constraint or a bound.
func (p *problem) measure(x, outputs []float64) (f, violation float64) {
	f, violation = p.roles.measure(outputs)
	return f, max(violation, p.excess(x))
}

func (r *Runner) open(ctx context.Context, run sweepfile.Run) (p *problem, err error) {
	// Relative noise falls on each residual, even for a solver that sees only their sum.
	asFit := run.Needs().Residuals || r.Sweep.RelativeNoise && run.Noise > 0
	switch {
	case run.Problem.Command != nil:
		p, err = r.openOwn(ctx, run.Problem, run.Seed)
	case run.Problem.SIF != nil:
		p = openSIF(run.Problem, run.Seed, asFit)
	default:
		p, err = r.openBuiltIn(run, asFit)
	}
	if err != nil {
		return nil, err
	}
	if run.Problem.NoMinimum {
		p.minimum = math.NaN()
	}
	p.clamp(p.start)
	if p.atStart, err = p.outputs(p.start); err != nil {
		p.close()
		return nil, fmt.Errorf("the starting point has no value to measure errors by: %w", err)
	}
	return p, nil
}

func (r *Runner) openBuiltIn(run sweepfile.Run, asFit bool) (*problem, error) {
	b, err := problems.New(run.Suite, run.Problem.Name, run.N, run.Seed)
	if err != nil {
		return nil, err
	}
	if math.IsNaN(b.Minimum) {
		b.Minimum = r.minima.of(b.Name, run.N)
	}
	p := &problem{box: box{b.Lower, b.Upper}, start: b.Start, minimum: b.Minimum, close: func() {}}
	p.roles, p.f = b.Outputs(asFit)
	return p, nil
}

func openSIF(entry *sweepfile.Problem, seed uint64, asFit bool) *problem {
	s := entry.SIF
	p := &problem{start: slices.Clone(s.Start), minimum: entry.Minimum, close: func() {}}
	if entry.Has.Bounds {
		p.box = box{s.Lower, s.Upper}
	}
	p.roles, p.f = s.Outputs(asFit)
	// The variables come in all sizes, so a seed moves each by a share of its own.
	shares := make([]float64, len(p.start))
	splitmix.Perturb(shares, seed, 0.1)
	for i, share := range shares {
		p.start[i] += share * cmp.Or(math.Abs(p.start[i]), 1)
	}
	return p
}

// openOwn starts no process: the first evaluation does.
func (r *Runner) openOwn(ctx context.Context, entry *sweepfile.Problem, seed uint64) (*problem, error) {
	own, err := r.ownProgram(ctx, entry, entry.Command)
	if err != nil {
		return nil, err
	}
	p := &problem{
		box: box{entry.Lower, entry.Upper}, start: slices.Clone(entry.X0), minimum: entry.Minimum,
		roles: roles{buplab.RoleValue}, f: own.Outputs, close: own.Close,
	}
	if entry.Roles != nil {
		p.roles = entry.Roles
	}
	splitmix.Perturb(p.start, seed, 0.1*cmp.Or(r.Sweep.Radius, 1))
	return p, nil
}

func (r *Runner) ownProgram(ctx context.Context, entry *sweepfile.Problem, command []string) (*program.Program, error) {
	return program.New(ctx, program.Config{
		Command: command, Protocol: entry.Protocol, Count: len(entry.Roles), Timeout: entry.EvalTimeout, Dir: r.Dir,
	})
}

// A box bounds the variables. Both sides are nil, or neither.
type box struct{ lower, upper []float64 }

func (b box) clamp(x []float64) {
	for i := range b.lower {
		x[i] = min(max(x[i], b.lower[i]), b.upper[i])
	}
}

// excess returns the most by which x passes a bound.
func (b box) excess(x []float64) (largest float64) {
	for i := range b.lower {
		largest = max(largest, b.lower[i]-x[i], x[i]-b.upper[i])
	}
	return largest
}

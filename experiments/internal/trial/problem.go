package trial

import (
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

// A problem is the noise-free objective of one run.
type problem struct {
	start               []float64
	startValue, minimum float64
	f                   buplab.Objective
	close               func()
}

// value returns f(x), or NaN if there is none. The start, whose value the score
// needed first, is not paid for twice.
func (p *problem) value(x []float64) (float64, error) {
	if slices.Equal(x, p.start) {
		return p.startValue, nil
	}
	return finite(p.f(x))
}

func finite(f float64, err error) (float64, error) {
	if err == nil && (math.IsNaN(f) || math.IsInf(f, 0)) {
		err = fmt.Errorf("the value is %v", f)
	}
	if err != nil {
		return math.NaN(), err
	}
	return f, nil
}

func (r *Runner) open(ctx context.Context, run sweepfile.Run) (p *problem, err error) {
	if run.Problem.Command != nil {
		p, err = r.openOwn(ctx, run.Problem, run.Seed)
	} else {
		p, err = r.openBuiltIn(run)
	}
	if err != nil {
		return nil, err
	}
	if p.startValue, err = finite(p.f(p.start)); err != nil {
		p.close()
		return nil, fmt.Errorf("the starting point has no value to measure errors by: %w", err)
	}
	return p, nil
}

func (r *Runner) openBuiltIn(run sweepfile.Run) (*problem, error) {
	p, err := problems.New(run.Suite, run.Problem.Name, run.N, run.Seed)
	if err != nil {
		return nil, err
	}
	if math.IsNaN(p.Minimum) {
		p.Minimum = r.minima.of(p.Name, run.N)
	}
	f := func(x []float64) (float64, error) { return p.F(x), nil }
	return &problem{start: p.Start, minimum: p.Minimum, f: f, close: func() {}}, nil
}

// openOwn starts no process: the first evaluation does.
func (r *Runner) openOwn(ctx context.Context, p *sweepfile.Problem, seed uint64) (*problem, error) {
	own, err := program.New(ctx, program.Config{Command: p.Command, Protocol: p.Protocol, Timeout: p.EvalTimeout, Dir: r.Dir})
	if err != nil {
		return nil, err
	}
	start := slices.Clone(p.X0)
	splitmix.Perturb(start, seed, 0.1*r.Sweep.Radius)
	return &problem{start: start, minimum: p.Minimum, f: own.Evaluate, close: own.Close}, nil
}

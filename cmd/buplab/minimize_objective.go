package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/run/program"
)

// maxDim keeps a mistyped --dim from filling the memory before the library refuses it.
const maxDim = 2000

// objective is what "buplab minimize" minimises.
type objective struct {
	name     string // tells its journal from another's
	evaluate buplab.Objective
	start    []float64 // its own, if it has one
	close    func()
}

// dimension returns the number of variables that --x0 and --dim ask for, or zero.
func (f *minimizeFlags) dimension() (int, error) {
	switch dim := int(f.dim); {
	case f.given("dim") && (dim < 1 || dim > maxDim):
		return 0, fmt.Errorf("--dim must be from 1 to %d, not %d", maxDim, dim)
	case f.given("dim") && len(f.x0) > 1 && len(f.x0) != dim:
		return 0, fmt.Errorf("--dim is %d, but --x0 has %d numbers", dim, len(f.x0))
	case len(f.x0) > maxDim:
		return 0, fmt.Errorf("--x0 has %d variables, but the limit is %d", len(f.x0), maxDim)
	default:
		return cmp.Or(dim, len(f.x0)), nil
	}
}

func (f *minimizeFlags) objective(ctx context.Context, command []string, dim int, notify func(string)) (*objective, error) {
	switch {
	case len(command) > 0 && f.problem != "":
		return nil, fmt.Errorf("there is both a --problem and a program, %s; give one", program.Quote(command))
	case f.problem != "":
		return f.testProblem(dim)
	case len(command) == 0:
		return nil, errors.New("there is nothing to minimise; try one of\n" +
			"  buplab minimize --x0 1,2,3 -- PROGRAM [ARG...]\n  buplab minimize --problem rosenbrock --dim 10 --target 1e-12")
	}
	if err := f.needs("--problem", "suite"); err != nil {
		return nil, err
	}
	p, err := program.New(ctx, program.Config{
		Command: command, Protocol: f.protocol, Timeout: time.Duration(f.evalTimeout), Notify: notify,
	})
	if err != nil {
		return nil, err
	}
	return &objective{name: program.Quote(command), evaluate: p.Evaluate, close: p.Close}, nil
}

func (f *minimizeFlags) testProblem(dim int) (*objective, error) {
	if err := f.needs("a program", "protocol", "eval-timeout"); err != nil {
		return nil, err
	}
	problem, err := problems.New(strings.ToLower(f.suite), strings.ToLower(f.problem), cmp.Or(dim, 10), f.seed)
	if err != nil {
		return nil, err
	}
	if dim != 0 && dim != len(problem.Start) {
		return nil, fmt.Errorf("problem %s has %d variables, not %d", problem.Name, len(problem.Start), dim)
	}
	return &objective{
		name:     fmt.Sprintf("problem %s of suite %s", problem.Name, problem.Suite),
		evaluate: func(x []float64) (float64, error) { return problem.F(x), nil },
		start:    problem.Start, close: func() {},
	}, nil
}

// start returns x0, and the warm start if there is one.
func (f *minimizeFlags) start(o *objective, dim int) (x0 []float64, warmStart buplab.Option, err error) {
	if x0 = f.x0.spread(dim); x0 == nil {
		x0 = o.start
	}
	if f.warmStart == "" && x0 == nil {
		return nil, nil, errors.New("--x0 is missing: give the starting point, as in --x0 1,2,3")
	} else if f.warmStart == "" {
		return x0, nil, nil
	}
	points, values, err := buplab.ReadEvaluations(f.warmStart)
	if err != nil {
		return nil, nil, fmt.Errorf("--warm-start: %w", err)
	}
	n := len(points[0])
	if want := cmp.Or(len(x0), dim, n); want != n {
		return nil, nil, fmt.Errorf("--warm-start: %s has %d variables, but x0 has %d; "+
			"in a CSV file with other columns, name the variables x1, x2, ... and the value f", f.warmStart, n, want)
	}
	if x0 == nil {
		x0 = lowestWithin(points, values, f.lower.spread(n), f.upper.spread(n))
	}
	if x0 == nil {
		return nil, nil, fmt.Errorf("--x0 is missing, and %s has no value within the bounds to start from", f.warmStart)
	}
	return x0, buplab.WithWarmStart(points, values), nil
}

func lowestWithin(points [][]float64, values, lower, upper []float64) (best []float64) {
	lowest := math.Inf(1)
	for k, x := range points {
		inside := !math.IsInf(values[k], 0)
		for i, v := range x {
			inside = inside && (i >= len(lower) || lower[i] <= v) && (i >= len(upper) || v <= upper[i])
		}
		if inside && values[k] < lowest {
			best, lowest = slices.Clone(x), values[k]
		}
	}
	return best
}

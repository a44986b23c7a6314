package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/experiments/problems/sif"
	"github.com/buplab/buplab/internal/run/program"
	"github.com/buplab/buplab/internal/run/spec"
)

// objective is what "buplab minimize" minimises.
type objective struct {
	spec.Problem
	evaluate buplab.VectorObjective
	close    func()
}

func openObjective(ctx context.Context, run *spec.Run, notify func(string)) (*objective, error) {
	if err := run.CheckObjective(); err != nil {
		return nil, err
	}
	switch {
	case run.Problem != "":
		o, err := testProblem(run)
		return o, run.Fault("problem", err)
	case run.SIF != "":
		o, err := sifProblem(run)
		return o, run.Fault("sif", err)
	case len(run.Command) == 0:
		return nil, errors.New("there is nothing to minimise; try one of\n" +
			"  buplab minimize --x0 1,2,3 -- PROGRAM [ARG...]\n  buplab minimize --problem rosenbrock --dim 10 --target 1e-12")
	}
	p, err := run.OpenProgram(ctx, notify)
	if err != nil {
		return nil, err
	}
	return &objective{Problem: spec.Problem{Name: program.Quote(run.Command)}, evaluate: p.Outputs, close: p.Close}, nil
}

func testProblem(run *spec.Run) (*objective, error) {
	dim, err := run.Dimension()
	if err != nil {
		return nil, err
	}
	problem, err := problems.New(strings.ToLower(run.Suite), strings.ToLower(run.Problem), cmp.Or(dim, 10), run.Seed())
	if err != nil {
		return nil, err
	}
	if dim != 0 && dim != len(problem.Start) {
		return nil, fmt.Errorf("problem %s has %d variables, not %d", problem.Name, len(problem.Start), dim)
	}
	o := &objective{close: func() {}, Problem: spec.Problem{
		Name: fmt.Sprintf("problem %s of suite %s", problem.Name, problem.Suite),
		X0:   problem.Start, Lower: problem.Lower, Upper: problem.Upper,
	}}
	if run.IsFit() && problem.Residuals == nil {
		return nil, fmt.Errorf("problem %s has no residuals to fit; those of the suite more-wild do", problem.Name)
	}
	o.Outputs, o.evaluate = problem.Outputs(run.IsFit())
	return o, nil
}

func sifProblem(run *spec.Run) (*objective, error) {
	problem, err := sif.Load(run.SIF, run.SIFParams...)
	if err != nil {
		return nil, err
	}
	if run.IsFit() && problem.Residuals == 0 {
		return nil, fmt.Errorf("the objective of %s is not a sum of squares, so it has no residuals to fit", problem.Name)
	}
	o := &objective{close: func() {}, Problem: spec.Problem{
		Name: strings.Join(append([]string{"SIF problem", problem.Name}, run.SIFParams...), " "),
		X0:   problem.Start, Lower: problem.Lower, Upper: problem.Upper, Names: problem.Variables,
	}}
	o.Outputs, o.evaluate = problem.Outputs(run.IsFit())
	return o, nil
}

package spec

import (
	"context"
	"io"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/run/program"
)

// A Plan is a run that has been checked, and is ready to begin. It must be closed.
type Plan struct {
	// Problem is the one given to Prepare, with what the user has said on top.
	Problem
	*Method
	// Journal is the journal's path, if there is one.
	Journal string
	// Fallback is the prior that takes over if the plugin fails.
	Fallback string
	// Feasibility is the largest violation that counts as none.
	Feasibility float64
	// CouldRestart is true if the method can make restarts, and they are off only
	// because the user has said nothing.
	CouldRestart bool
	// Notes are for the user to read before the run.
	Notes []string

	cheapProgram *program.Program
}

// Close ends the processes that the plan has started.
func (p *Plan) Close() {
	p.Method.Close()
	if p.cheapProgram != nil {
		p.cheapProgram.Close()
	}
}

const defaultFeasibility = 1e-8

// Seed returns the run's seed, which also moves a test problem's start.
func (r *Run) Seed() uint64 { return r.seed }

// IsFit reports whether the key residuals is set.
func (r *Run) IsFit() bool { return r.residuals }

// Prepare checks the whole run, and evaluates nothing. A plugin prints to log.
func (r *Run) Prepare(ctx context.Context, problem Problem, log io.Writer) (*Plan, error) {
	if err := r.checkFiles(); err != nil {
		return nil, err
	}
	plan := &Plan{Problem: problem, Journal: r.journal, Fallback: r.pluginFallback, Feasibility: defaultFeasibility}
	settings, err := r.describeProblem(plan)
	if err != nil {
		return nil, err
	}
	if err := r.openCheapModel(ctx, plan, log); err != nil {
		return nil, r.faultf("cheap-model", ": %w", err)
	} else if plan.Cheap != nil {
		settings = append(settings, setting{"cheap-model", buplab.WithCheapModel(plan.Cheap)})
	}
	if plan.Method, err = r.StartMethod(ctx, log); err != nil {
		return nil, err
	}
	plan.settings = append(plan.settings, settings...)
	if err := buplab.Check(plan.X0, plan.Options()...); err != nil {
		defer plan.Close()
		return nil, r.locate(err, plan)
	}
	plan.CouldRestart = !slices.ContainsFunc([]string{"restarts", "budget", "target"}, r.given) &&
		buplab.Check(plan.X0, append(plan.Options(), buplab.WithRestarts(true))...) == nil
	return plan, nil
}

// Package trial carries out single runs of a sweep, and scores them.
//
// A run depends on nothing but its own settings: it has its own solver, its own
// processes and its own stream of noise. That is why a sweep's results do not
// depend on how its runs are shared out.
package trial

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/cutest"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
	"github.com/buplab/buplab/internal/results"
)

// A Runner carries out the runs of one sweep. It is safe for concurrent use.
type Runner struct {
	Sweep *sweepfile.Sweep
	// Dir is the absolute path of the folder in which users' programs run.
	Dir string

	// Warnings holds what [Runner.Check] found amiss, but could work around.
	Warnings []string
	// Skips says which solvers cannot take which problems.
	Skips []string

	minima  minima
	plugins map[string]pluginSetup // by the solver's name
	excuses map[challenge]string
}

// A task is all that a solver is given. By default it does not say which problem it is.
type task struct {
	box
	x0                  []float64
	roles               roles
	budget              int
	radius, finalRadius float64 // 0 leaves one to the solver
	seed                uint64
	noise               float64

	// suite and problem are empty unless the solver's entry has reveal_problem.
	suite, problem string

	evaluate, cheap buplab.VectorObjective // cheap may be nil
	// reached reports whether the sweep's stop_at has ended the run.
	reached func() bool
}

func (r *Runner) newTask(run sweepfile.Run, x0 []float64) task {
	t := task{
		x0: x0, roles: roles{buplab.RoleValue}, budget: r.Sweep.Budget * (run.N + 1),
		radius: r.Sweep.Radius, finalRadius: r.Sweep.FinalRadius, seed: run.Seed, noise: run.Noise,
	}
	if run.Solver.RevealProblem {
		t.suite, t.problem = run.Suite, run.Problem.Name
	}
	return t
}

// Run carries out a run. Whatever goes wrong is recorded in the result, which
// means nothing if ctx has ended.
func (r *Runner) Run(ctx context.Context, run sweepfile.Run) results.Run {
	result := results.Run{
		Index: run.Index, Solver: run.Solver.Name, Suite: run.Suite, Problem: run.Problem.Name,
		N: run.N, Seed: run.Seed, Noise: run.Noise, RelError: math.NaN(),
	}
	if run.Problem.SIF != nil {
		result.Kind = cutest.KindOf(run.Problem.SIF)
	} else if run.Problem.Has.Constraints {
		result.Kind = cutest.Constrained
	}
	if r.Sweep.RelativeNoise && run.Noise > 0 {
		result.Suite += results.RelativeNoise
	}
	if excuse := r.excuses[challenge{run.Solver.Name, run.Needs()}]; excuse != "" {
		result.Status, result.Error = results.Skipped, excuse
		return result
	}
	began := time.Now()
	if err := r.fill(ctx, run, &result); err != nil {
		result.Status, result.Error = results.Failed, fmt.Sprintf("%.2000s", err)
	}
	result.Seconds = time.Since(began).Round(time.Microsecond).Seconds()
	return result
}

func (r *Runner) fill(ctx context.Context, run sweepfile.Run, result *results.Run) error {
	p, err := r.open(ctx, run)
	if err != nil {
		return err
	}
	defer p.close()

	d, values := r.disguise(p, run), results.NewValues(p.measure(p.start, p.atStart))
	if math.IsNaN(p.minimum) {
		result.Values = values
	} else {
		defer result.Score(values, p.minimum)
	}
	var best []float64
	t := r.newTask(run, slices.Clone(d.start))
	t.box, t.roles = d.box, d.roles
	t.evaluate = func(y []float64) ([]float64, error) {
		x := d.point(y)
		outputs, err := d.outputs(x)
		result.Evaluations++
		if f, violation := p.measure(x, outputs); values.Add(result.Evaluations, f, violation) {
			best = append(best[:0], x...)
		}
		return d.show(outputs), err
	}
	cheap, release, err := r.cheapModel(ctx, d, run)
	if err != nil {
		return err
	}
	defer release()
	if cheap != nil {
		t.cheap = func(y []float64) ([]float64, error) {
			result.CheapCalls++
			return cheap(y)
		}
	}
	t.reached = func() bool {
		return run.Noise == 0 && r.Sweep.StopAt > 0 && values.Error(values.Best(), p.minimum) < r.Sweep.StopAt
	}
	solve := r.solveByMethod
	if run.Solver.Command != nil {
		solve = r.solveByProgram
	}
	answer, status, err := solve(ctx, run.Solver, t)
	if err != nil {
		return err
	}
	if result.Status = string(status); t.reached() {
		result.Status = string(buplab.StatusTarget)
	}
	x := d.point(answer)
	if t.reached() || slices.Equal(x, best) {
		values.SetAnswer(values.Best(), 0)
		return nil
	}
	outputs, err := p.outputs(x)
	if err != nil {
		return fmt.Errorf("the point that the solver returned has no value: %w", err)
	}
	values.SetAnswer(p.measure(x, outputs))
	return nil
}

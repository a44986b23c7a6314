// Package trial carries out single runs of a sweep, and scores them.
//
// A run depends on nothing but its own settings: it has its own solver, its own
// processes and its own stream of noise. That is why a sweep's results do not
// depend on how its runs are shared out.
package trial

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/buplab/buplab"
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

	minima  minima
	plugins map[string]pluginSetup // by the solver's name
}

// A task is all that a solver is given. By default it does not say which problem it is.
type task struct {
	x0                  []float64
	budget              int
	radius, finalRadius float64
	seed                uint64
	noise               float64

	// suite and problem are empty unless the solver's entry has reveal_problem.
	suite, problem string

	evaluate buplab.Objective
	// reached reports whether the sweep's stop_at has ended the run.
	reached func() bool
}

func (r *Runner) newTask(run sweepfile.Run, x0 []float64) task {
	t := task{
		x0: x0, budget: r.Sweep.Budget * (run.N + 1),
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

	score := newScore(p.startValue, p.minimum)
	t := r.newTask(run, slices.Clone(p.start))
	t.evaluate = observed(p, score, run)
	t.reached = func() bool {
		return run.Noise == 0 && r.Sweep.StopAt > 0 && score.relative(score.bestF) < r.Sweep.StopAt
	}
	solve := r.solveByMethod
	if run.Solver.Command != nil {
		solve = r.solveByProgram
	}
	x, status, err := solve(ctx, run.Solver, t)

	result.Evaluations, result.Curve = score.evaluations, score.finalCurve()
	if run.Noise == 0 {
		result.Hits = score.hits
	}
	if err != nil {
		return err
	}
	if t.reached() {
		x, status = score.bestX, buplab.StatusTarget
	}
	f := score.bestF
	if !slices.Equal(x, score.bestX) {
		if f, err = p.value(x); err != nil {
			return fmt.Errorf("the point that the solver returned has no value: %w", err)
		}
	}
	result.Status, result.RelError = string(status), score.relative(f)
	return nil
}

// observed returns the objective as the solver sees it: scored, and then with
// noise added. All solvers meet the same stream of noise, which sharpens their
// comparison.
func observed(p *problem, score *score, run sweepfile.Run) buplab.Objective {
	name := fnv.New64a()
	fmt.Fprint(name, run.Problem.Name, "/", run.N)
	random := rand.New(rand.NewPCG(run.Seed, name.Sum64()))
	return func(x []float64) (float64, error) {
		f, err := p.value(x)
		score.add(x, f)
		if run.Noise > 0 {
			f += run.Noise * random.NormFloat64()
		}
		return f, err
	}
}

package trial

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
	"github.com/buplab/buplab/internal/run/spec"
)

// solveByMethod runs one of buplab's methods, and returns its answer.
func (r *Runner) solveByMethod(ctx context.Context, s *sweepfile.Solver, t task) ([]float64, buplab.Status, error) {
	options, release, err := r.methodOptions(ctx, s, t)
	if err != nil {
		return nil, "", err
	}
	defer release()
	if r.Sweep.StopAt > 0 {
		// A target would tell the method f*; an observer tells it nothing.
		options = append(options, buplab.WithObserver(func(buplab.Event) bool { return t.reached() }))
	}
	result, err := buplab.MinimizeOutputs(ctx, t.evaluate, t.x0, options...)
	if err == nil {
		err = r.verifyImports(s) // a plugin may import a module late
	}
	return result.X, result.Status, err
}

// methodOptions translates a solver entry. It starts the entry's plugin, if there
// is one, which release ends. A plugin gets no fallback, so that no other prior's
// work is credited to it.
func (r *Runner) methodOptions(ctx context.Context, s *sweepfile.Solver, t task) (options []buplab.Option, release func(), err error) {
	run, err := describe(s, t.noise)
	if err != nil {
		return nil, nil, err
	}
	method, err := run.StartMethod(ctx, nil)
	if err != nil {
		return nil, nil, err
	}
	options = append(method.Options(), t.options()...)
	if s.Settings["plugin"] == "" {
		return options, func() {}, nil
	}
	plugin, err := r.startPlugin(ctx, s, t)
	if err != nil {
		return nil, nil, err
	}
	return append(options, buplab.WithPriorSource(plugin)), plugin.Close, nil
}

func (t task) options() []buplab.Option {
	options := []buplab.Option{buplab.WithBudget(t.budget), buplab.WithSeed(t.seed), buplab.WithThreads(1), buplab.WithOutputs(t.roles...)}
	if t.lower != nil {
		options = append(options, buplab.WithBounds(t.lower, t.upper))
	}
	if t.cheap != nil {
		options = append(options, buplab.WithCheapModel(t.cheap))
	}
	if t.radius > 0 {
		options = append(options, buplab.WithRadius(t.radius))
	}
	if t.finalRadius > 0 {
		options = append(options, buplab.WithFinalRadius(t.finalRadius))
	}
	return options
}

// describe says of a solver what flags would. Its plugin is left out: a sweep
// starts that itself, to pin it and to tell it the problem.
func describe(s *sweepfile.Solver, noise float64) (*spec.Run, error) {
	run := spec.New()
	var errs []error
	for _, key := range []string{"method", "prior", "repair", "subproblem", "restarts"} {
		if value, given := s.Settings[key]; given {
			errs = append(errs, run.Set(key, value))
		}
	}
	for _, key := range slices.Sorted(maps.Keys(s.Options)) {
		if ofPlugin := s.Settings["plugin"] != "" && strings.HasPrefix(key, "prior."); !ofPlugin {
			errs = append(errs, run.Set("option", key+"="+s.Options[key]))
		}
	}
	if told := s.ToldOf(noise); told != 0 {
		errs = append(errs, run.Set("noise", fmt.Sprint(told)))
	}
	return run, errors.Join(errs...)
}

// path resolves a path that the sweep file gives.
func (r *Runner) path(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(r.Dir, path)
}

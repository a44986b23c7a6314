package trial

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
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
	options = append(settingOptions(s.Settings, t.noise), t.options()...)
	hasPlugin := s.Settings["plugin"] != ""
	for _, key := range slices.Sorted(maps.Keys(s.Options)) {
		if ofPlugin := hasPlugin && strings.HasPrefix(key, "prior."); !ofPlugin {
			options = append(options, buplab.WithOption(key, s.Options[key]))
		}
	}
	if !hasPlugin {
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
	if t.radius > 0 {
		options = append(options, buplab.WithRadius(t.radius))
	}
	if t.finalRadius > 0 {
		options = append(options, buplab.WithFinalRadius(t.finalRadius))
	}
	return options
}

func settingOptions(settings map[string]string, noise float64) []buplab.Option {
	var options []buplab.Option
	for key, with := range map[string]func(string) buplab.Option{
		"method":     buplab.WithMethod,
		"prior":      buplab.WithPrior,
		"repair":     buplab.WithRepair,
		"subproblem": buplab.WithSubproblem,
		"restarts":   func(value string) buplab.Option { return buplab.WithRestarts(value == "true") },
	} {
		if value, given := settings[key]; given {
			options = append(options, with(value))
		}
	}
	switch told := settings["noise"]; {
	case noise > 0 && told == sweepfile.NoiseKnown:
		options = append(options, buplab.WithNoise(noise))
	case noise > 0 && told == sweepfile.NoiseAuto:
		options = append(options, buplab.WithAutoNoise())
	}
	return options
}

// path resolves a path that the sweep file gives.
func (r *Runner) path(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(r.Dir, path)
}

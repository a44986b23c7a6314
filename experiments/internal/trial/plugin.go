package trial

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
	"github.com/buplab/buplab/priors/plugins"
)

// pluginSetup is what [Runner.Check] found out about one solver's plugin.
type pluginSetup struct {
	inCurrentFolder bool
	imports         []module
}

// A module is a file that a Python plugin imports, as the sweep first saw it.
type module struct{ name, path, sum string }

func (r *Runner) pluginConfig(s *sweepfile.Solver) plugins.Config {
	config := plugins.Config{
		Path: r.path(s.Settings["plugin"]), Dir: r.Dir, Options: map[string]string{},
		Timeout: s.PluginTimeout, SHA256: s.PluginSHA256,
	}
	if r.plugins[s.Name].inCurrentFolder {
		config.Dir = ""
	}
	for key, value := range s.Options {
		if own, ofPrior := strings.CutPrefix(key, "prior."); ofPrior {
			config.Options[own] = value
		}
	}
	return config
}

func (r *Runner) startPlugin(ctx context.Context, s *sweepfile.Solver, t task) (*plugins.Plugin, error) {
	if err := r.verifyImports(s); err != nil {
		return nil, err
	}
	config := r.pluginConfig(s)
	config.Suite, config.Problem = t.suite, t.problem
	return plugins.Start(ctx, config)
}

// choosePluginFolder leaves a plugin in the current folder if it works only there,
// as one written for the first release may.
func (r *Runner) choosePluginFolder(ctx context.Context, s *sweepfile.Solver) {
	if current, _ := os.Getwd(); s.Settings["plugin"] == "" || current == r.Dir || r.pluginAnswers(ctx, s) {
		return
	}
	if r.plugins[s.Name] = (pluginSetup{inCurrentFolder: true}); !r.pluginAnswers(ctx, s) {
		delete(r.plugins, s.Name)
		return
	}
	warning := fmt.Sprintf("plugin %s fails in the sweep file's folder, so it runs in the current one; "+
		"make the paths that it opens relative to the sweep file", s.Settings["plugin"])
	if !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

// pluginAnswers reports whether the plugin gets through a few steps on a bowl.
func (r *Runner) pluginAnswers(ctx context.Context, s *sweepfile.Solver) bool {
	run := sweepfile.Run{Solver: s, Instance: r.Sweep.Instances[0]}
	t := r.newTask(run, make([]float64, run.N))
	plugin, err := r.startPlugin(ctx, s, t)
	if err != nil {
		return false
	}
	defer plugin.Close()
	bowl := func(x []float64) (sum float64, _ error) {
		for _, v := range x {
			sum += (v - 9) * (v - 9)
		}
		return sum, nil
	}
	_, _ = buplab.Minimize(ctx, bowl, t.x0, buplab.WithPriorSource(plugin), buplab.WithBudget(2*run.N+4))
	return plugin.Fault() == nil
}

// pinPlugin records the checksums of the solver's plugin and of what it imports.
func (r *Runner) pinPlugin(ctx context.Context, s *sweepfile.Solver) (err error) {
	if s.Settings["plugin"] == "" {
		return nil
	}
	config := r.pluginConfig(s)
	if s.PluginSHA256, err = checksum(config.Path); err != nil {
		return err
	}
	files, err := plugins.Imports(ctx, config)
	if err != nil {
		return err
	}
	setup := r.plugins[s.Name]
	for name, path := range files {
		sum, err := checksum(path)
		if err != nil {
			return err
		}
		setup.imports = append(setup.imports, module{fmt.Sprintf("module %s of %s", name, s.Settings["plugin"]), path, sum})
	}
	r.plugins[s.Name] = setup
	return nil
}

// verifyImports keeps an edit during the sweep from passing for the same prior.
func (r *Runner) verifyImports(s *sweepfile.Solver) error {
	for _, m := range r.plugins[s.Name].imports {
		if sum, _ := checksum(m.path); sum != m.sum {
			return fmt.Errorf("%s has changed since the sweep began; undo the edit and use --retry-failed, or choose another --out", m.name)
		}
	}
	return nil
}

// Imports returns the checksums of the modules that Python plugins import.
func (r *Runner) Imports() map[string]string {
	sums := map[string]string{}
	for _, setup := range r.plugins {
		for _, m := range setup.imports {
			sums[m.name] = m.sum
		}
	}
	return sums
}

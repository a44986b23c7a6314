package trial

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
	"github.com/buplab/buplab/internal/run/program"
	"github.com/buplab/buplab/internal/yamlfile"
)

// Check finds, before any run, what the sweep file's reader cannot: a method,
// part or option that does not exist or fit, and a missing program. Its errors
// name the line of file. It also fills in the checksum of each plugin.
func (r *Runner) Check(ctx context.Context, file string) error {
	r.plugins, r.excuses = map[string]pluginSetup{}, map[challenge]string{}
	for _, p := range r.Sweep.Problems {
		if err := errors.Join(r.findProgram(ctx, p.Command), r.findProgram(ctx, p.CheapModel)); err != nil {
			return yamlfile.At(file, p.Line, err)
		}
	}
	for i := range r.Sweep.Solvers {
		s := &r.Sweep.Solvers[i]
		if err := r.findProgram(ctx, s.Command); err != nil {
			return yamlfile.At(file, s.SettingLines["command"], err)
		}
		if s.Command == nil {
			r.choosePluginFolder(ctx, s)
			if err := r.checkMethod(ctx, *s, sweepfile.Features{}); err != nil {
				return yamlfile.At(file, r.blame(ctx, *s, err), err)
			}
			if err := r.pinPlugin(ctx, s); err != nil {
				return yamlfile.At(file, s.SettingLines["plugin"], err)
			}
		}
		if err := r.findExcuses(ctx, s); err != nil {
			return yamlfile.At(file, s.Line, err)
		}
	}
	return nil
}

var (
	interpreter = regexp.MustCompile(`^(python[\d.]*|sh|bash|julia|Rscript|node|perl|ruby)(\.exe)?$`)
	scriptName  = regexp.MustCompile(`^[^-].*\.\w+$`)
)

func (r *Runner) findProgram(ctx context.Context, command []string) error {
	if command == nil {
		return nil
	}
	if _, err := program.New(ctx, program.Config{Command: command, Dir: r.Dir}); err != nil {
		return err
	}
	// An interpreter is found even if its script is not.
	if len(command) > 1 && interpreter.MatchString(filepath.Base(command[0])) && scriptName.MatchString(command[1]) {
		if _, err := os.Stat(r.path(command[1])); err != nil {
			return fmt.Errorf("cannot run %s from the sweep file's folder: %w", program.Quote(command), err)
		}
	}
	return nil
}

// checkMethod tries the solver's settings on the largest and noisiest run, as if that had the given features.
func (r *Runner) checkMethod(ctx context.Context, s sweepfile.Solver, needs sweepfile.Features) error {
	largest := slices.MaxFunc(r.Sweep.Instances, func(a, b sweepfile.Instance) int { return a.N - b.N })
	t := r.newTask(sweepfile.Run{Solver: &s, Instance: largest, Noise: slices.Max(r.Sweep.Noise)}, make([]float64, largest.N))
	t.pose(needs)
	if s.CheapModel() != "" {
		t.cheap = func([]float64) ([]float64, error) { return nil, nil } // a check calls nothing
	}
	options, release, err := r.methodOptions(ctx, &s, t)
	if err != nil {
		return err
	}
	defer release()
	return buplab.Check(t.x0, options...)
}

// blame returns the line of the first option or setting without which the fault
// goes away or changes. Options go first, since they depend on the parts.
func (r *Runner) blame(ctx context.Context, s sweepfile.Solver, fault error) int {
	s.Options, s.Settings = maps.Clone(s.Options), maps.Clone(s.Settings)
	changesWithout := func(values map[string]string, key string) bool {
		value, given := values[key]
		if !given {
			return false
		}
		delete(values, key)
		defer func() { values[key] = value }()
		err := r.checkMethod(ctx, s, sweepfile.Features{})
		return err == nil || err.Error() != fault.Error()
	}
	for _, key := range slices.Sorted(maps.Keys(s.Options)) {
		if changesWithout(s.Options, key) {
			return s.OptionLines[key]
		}
	}
	for _, key := range []string{sweepfile.CheapModel, "noise", "restarts", "subproblem", "repair", "prior", "plugin", "method"} {
		if s.SettingLines[key] > 0 && changesWithout(s.Settings, key) {
			return s.SettingLines[key]
		}
	}
	return s.Line
}

// Programs returns the checksums of the users' programs and scripts: the files
// that the first two words of a command name.
func (r *Runner) Programs() map[string]string {
	sums := map[string]string{}
	add := func(command []string) {
		for _, word := range command[:min(2, len(command))] {
			if sums[word] != "" {
				continue
			}
			if sum, err := checksum(r.path(word)); err == nil {
				sums[word] = sum
			}
		}
	}
	for _, p := range r.Sweep.Problems {
		add(p.Command)
		add(p.CheapModel)
	}
	for _, s := range r.Sweep.Solvers {
		add(s.Command)
	}
	return sums
}

func checksum(path string) (string, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", errors.Join(err, fmt.Errorf("%s is not a regular file", path))
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // only read
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return fmt.Sprintf("%x", sum.Sum(nil)), err
}

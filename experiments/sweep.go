// Package experiments runs sweeps: solvers × problems × dimensions × seeds ×
// noise levels, as a YAML file describes them. docs/sweeps.md is the reference
// for that file and for the results folder.
//
// [Load] checks a sweep, and [Sweep.Run] or [Sweep.Submit] carries out the runs
// that its folder lacks. Package experiments/report turns a folder into tables
// and figures.
package experiments

import (
	"cmp"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/sweepfile"
	"github.com/buplab/buplab/experiments/internal/trial"
	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/results"
	"github.com/buplab/buplab/internal/textfile"
	"github.com/buplab/buplab/internal/version"
	"github.com/buplab/buplab/internal/yamlfile"
	"github.com/buplab/buplab/kernels"
)

// stdinName is what messages and reports call a sweep from standard input.
const stdinName = "stdin"

//go:embed sweeps/*.yaml
var shipped embed.FS

// Shipped returns the names of the sweeps that are built in.
func Shipped() []string {
	files, _ := fs.Glob(shipped, "sweeps/*.yaml") // the pattern is valid
	for i := range files {
		files[i] = strings.TrimSuffix(filepath.Base(files[i]), ".yaml")
	}
	return files
}

// A Sweep is a sweep file that has been checked.
type Sweep struct {
	text     []byte
	file     *sweepfile.Sweep
	runner   *trial.Runner
	manifest results.Manifest
}

// Load reads a sweep from a file, or from standard input if name is "-". If
// there is no such file, name may be one of [Shipped]. An error names the file
// and the line at fault.
//
// The programs that a sweep names run in its file's folder. So do its plugins,
// which Load starts to check their options.
func Load(ctx context.Context, name string) (*Sweep, error) {
	text, err := readSweep(name)
	if err != nil {
		return nil, err
	}
	if name == "-" {
		name = stdinName
	}
	file, err := sweepfile.Parse(name, text)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(name))
	if err != nil {
		return nil, err
	}
	set, err := kernels.New("")
	if err != nil {
		return nil, err
	}
	s := &Sweep{text: text, file: file, runner: &trial.Runner{Sweep: file, Dir: dir}}
	if err := s.runner.Check(ctx, name); err != nil {
		return nil, err
	}
	s.manifest = results.Manifest{
		Name: cmp.Or(file.Name, strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))),
		Runs: file.Runs(), Budget: file.Budget, StopAt: file.StopAt,
		Environment: results.Environment{
			Buplab: version.String(), Platform: runtime.GOOS + "/" + runtime.GOARCH,
			CPU: kernels.CPU(), Kernels: set.Name(), Programs: s.runner.Programs(), Imports: s.runner.Imports(),
		},
	}
	for _, solver := range file.Solvers {
		s.manifest.Solvers = append(s.manifest.Solvers, solver.Name)
	}
	if len(s.runner.Skips) > 0 || slices.ContainsFunc(file.Problems, func(p sweepfile.Problem) bool { return p.NoMinimum }) {
		s.manifest.Version = results.LatestVersion
	}
	if s.manifest.Settings, err = json.Marshal(file); err != nil {
		return nil, err
	}
	return s, nil
}

func readSweep(name string) ([]byte, error) {
	if name == "-" {
		return textfile.ReadFrom(os.Stdin, stdinName, yamlfile.MaxSize)
	}
	// A results folder may well be named after its sweep.
	info, err := os.Stat(name)
	if err == nil && !info.IsDir() {
		return textfile.Read(name, yamlfile.MaxSize)
	}
	if bare := strings.TrimSuffix(name, ".yaml"); slices.Contains(Shipped(), bare) {
		return shipped.ReadFile("sweeps/" + bare + ".yaml")
	}
	switch {
	case err == nil:
		return nil, fmt.Errorf("%s is a folder; give the sweep's YAML file", name)
	case errors.Is(err, fs.ErrNotExist) && filepath.Ext(name) != "":
		return nil, fmt.Errorf(`%s: no such file; "buplab sweep quick --print" shows a sweep to start from`, name)
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: no such file, and %w", name, option.Unknown("shipped sweep", name, Shipped()))
	}
	return nil, err
}

// Source returns the text of the sweep that [Load] would read, without checking it.
func Source(name string) (string, error) {
	text, err := readSweep(name)
	return string(text), err
}

// Notes says which files were left out of the sweep, and which solvers skip
// problems that they cannot take.
func (s *Sweep) Notes() []string { return slices.Concat(s.file.Notes, s.runner.Skips) }

// Text returns the sweep's file.
func (s *Sweep) Text() string { return string(s.text) }

// String says what the sweep's runs are made of.
func (s *Sweep) String() string {
	f := s.file
	problems := count(len(f.Instances), "problem")
	if len(f.Instances) == len(f.Problems)*len(f.Dims) {
		problems = count(len(f.Problems), "problem") + " × " + count(len(f.Dims), "dimension")
	} else if len(f.Dims) > 0 {
		problems = count(len(f.Instances), "problem–dimension pair")
	}
	factors := []string{count(len(f.Solvers), "solver"), problems, count(len(f.Seeds), "seed")}
	if len(f.Noise) > 1 {
		factors = append(factors, count(len(f.Noise), "noise level"))
	}
	return fmt.Sprintf("%s: %s = %s", s.manifest.Name, strings.Join(factors, " × "), count(f.Runs(), "run"))
}

// Solvers returns the names of the solvers, with grids written out.
func (s *Sweep) Solvers() []string { return slices.Clone(s.manifest.Solvers) }

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

package experiments

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/splitmix"
	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/results"
)

// Options say where and how to work on a sweep. None of them changes a result.
type Options struct {
	// Out is the results folder.
	Out string

	// Jobs is how many runs go at once. The default is one for each core, or on
	// Slurm the file's cpus_per_task.
	Jobs int

	// Shard, from 1 to Shards, selects a share of the runs. If both are 0, all
	// are selected.
	Shard, Shards int

	// Solvers selects the runs of some solvers: by name, or by the name of their
	// grid. In a name, "*" stands for any text. If it is empty, all are selected.
	Solvers []string

	// RetryFailed repeats the runs that are stored as failed.
	RetryFailed bool

	// Progress, if set, is called before the first run and after each, never
	// concurrently.
	Progress func(Progress)
}

// Progress counts the selected runs.
type Progress struct {
	// Of Total runs, Done are stored, and Failed of those ended in an error.
	Total, Done, Failed int

	// Skipped counts those of Done that were not made, since the solver cannot
	// take the problem.
	Skipped int

	// FirstFailure names a failed run and gives its error. It is set by the end
	// of [Sweep.Run].
	FirstFailure string

	// Warnings say how the stored runs were made differently from new ones,
	// and which plugins do not run in the sweep file's folder.
	Warnings []string
}

// Count returns what is done of the selected runs. It changes nothing, and Out
// may be empty.
func (s *Sweep) Count(o Options) (Progress, error) {
	if err := s.check(o); err != nil {
		return Progress{}, err
	}
	var folder *results.Folder
	if o.Out != "" {
		exists, err := results.Verify(o.Out, s.manifest)
		if exists {
			folder, err = results.Open(o.Out)
		}
		if err != nil {
			return Progress{}, err
		}
	}
	_, progress := s.missing(folder, o)
	return progress, nil
}

func (s *Sweep) check(o Options) error {
	for _, pattern := range o.Solvers {
		if !slices.ContainsFunc(s.manifest.Solvers, func(solver string) bool { return selects(pattern, solver) }) {
			return option.Unknown("solver", pattern, s.manifest.Solvers)
		}
	}
	if o.Jobs < 0 {
		return fmt.Errorf("jobs must be at least 1, not %d", o.Jobs)
	}
	if (o.Shard != 0 || o.Shards != 0) && (o.Shard < 1 || o.Shard > o.Shards) {
		return fmt.Errorf("there is no shard %d/%d; shards count from 1/N to N/N", o.Shard, o.Shards)
	}
	return nil
}

func selects(pattern, solver string) bool {
	grid, _, _ := strings.Cut(solver, "[")
	return results.Matches(strings.TrimSpace(pattern), solver) || results.Matches(strings.TrimSpace(pattern), grid)
}

// open returns the results folder, which it makes if need be.
func (s *Sweep) open(o Options) (*results.Folder, error) {
	if o.Out == "" {
		return nil, errors.New("no results folder is given")
	}
	if err := s.check(o); err != nil {
		return nil, err
	}
	return results.Create(o.Out, s.manifest)
}

// missing returns the indices of the selected runs that are yet to do. The
// folder is nil if there is none.
func (s *Sweep) missing(folder *results.Folder, o Options) ([]int, Progress) {
	var indices []int
	var p Progress
	selected := map[string]bool{}
	for _, solver := range s.manifest.Solvers {
		selected[solver] = len(o.Solvers) == 0 || slices.ContainsFunc(o.Solvers, func(pattern string) bool { return selects(pattern, solver) })
	}
	for index := range s.manifest.Runs {
		if o.Shards > 0 && shardOf(index, o.Shards) != o.Shard || !selected[s.file.Run(index).Solver.Name] {
			continue
		}
		p.Total++
		switch {
		case folder == nil || !folder.Has(index) || o.RetryFailed && folder.HasFailed(index):
			indices = append(indices, index)
		case folder.HasFailed(index):
			p.Done++
			p.Failed++
		case folder.HasSkipped(index):
			p.Done++
			p.Skipped++
		default:
			p.Done++
		}
	}
	if folder != nil {
		for _, change := range changes(folder.Environments, s.manifest.Environment) {
			p.Warnings = append(p.Warnings, change+"; another --out starts afresh")
		}
	}
	p.Warnings = append(p.Warnings, s.runner.Warnings...)
	return indices, p
}

// shardOf deals out runs like cards, starting each round at a random shard. A
// fixed start would give one shard every run of the slowest solver.
func shardOf(index, shards int) int {
	random := splitmix.Stream(index / shards)
	first := int((random.Next() + 1) / 2 * float64(shards))
	return 1 + (first+index%shards)%shards
}

// changes says what differs, of the things that can change a result.
func changes(stored []results.Environment, now results.Environment) []string {
	found := map[string]bool{}
	for _, e := range stored {
		if e.Buplab != now.Buplab {
			found[fmt.Sprintf("some stored runs are from buplab %s, and this is %s", e.Buplab, now.Buplab)] = true
		}
		if e.Kernels != now.Kernels {
			found[fmt.Sprintf("some stored runs used the %s kernels, which round differently from these (%s)", e.Kernels, now.Kernels)] = true
		}
		for _, module := range now.EditedImports(e) {
			found[module+" has changed since some of the stored runs"] = true
		}
		for name, sum := range e.Programs {
			if sum != now.Programs[name] {
				found[name+" has changed since some of the stored runs"] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(found))
}

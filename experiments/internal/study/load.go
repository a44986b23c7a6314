package study

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/cutest"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/results"
)

// The shipped runs had this budget, in simplex gradients, and were stopped at
// this error. A user's table does not say where it was stopped, so its errors
// are trusted no further.
const (
	peersBudget = 500
	tableStopAt = 1e-7
)

// Source is a results folder, a table, or a solver of the shipped table.
type Source struct {
	Name    string
	Shipped bool
	// Folder is nil for a table.
	Folder *results.Folder
	// Budget is 0 if it is not known.
	Budget int
	StopAt float64

	// Runs counts those taken into the study, Failed those of them that ended
	// in an error, and FirstFailure describes one.
	Runs, Failed int
	FirstFailure string
	// Renamed lists the solvers that were given the source's name as a suffix,
	// because an earlier source has other results for the same runs.
	Renamed []string

	runs iter.Seq2[results.Run, error]
}

// Load reads results folders and tables, and then the runs of peers on the same
// instances. A peer is a solver of the shipped table, or the path of a table.
func Load(ctx context.Context, paths, peers []string) (*Study, error) {
	s := &Study{instances: map[Instance]*Instance{}, recordedKinds: cutest.RecordedKinds()}
	sources, err := openAll(paths, peers)
	if err != nil {
		return nil, err
	}
	for i, source := range sources {
		if source.Shipped && s.onCUTEst() {
			source.Budget = results.CUTEstBudget(source.Name)
		}
		isPeer := i >= len(paths)
		if err := s.take(ctx, source, isPeer, isPeer && len(paths) > 0); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Study) onCUTEst() bool {
	return slices.ContainsFunc(s.Instances, func(i *Instance) bool { return i.Suite == results.CUTEstSuite })
}

func (s *Study) take(ctx context.Context, source Source, recorded, knownInstancesOnly bool) error {
	solvers, err := s.read(ctx, &source, knownInstancesOnly)
	if err != nil {
		return err
	}
	for _, solver := range solvers {
		solver.Recorded = recorded
		s.add(solver, &source)
	}
	s.Sources = append(s.Sources, source)
	return nil
}

// openAll opens every source before any is read, since a run on a problem without a
// known minimum is scored against the lowest value in any of the folders.
func openAll(paths, peers []string) ([]Source, error) {
	var sources []Source
	var folders []*results.Folder
	for i, name := range slices.Concat(paths, peers) {
		open := openPath
		if i >= len(paths) {
			open = openPeer
		}
		source, err := open(name)
		if err != nil {
			return nil, err
		}
		if sources = append(sources, source); source.Folder != nil {
			folders = append(folders, source.Folder)
		}
	}
	results.ShareMinima(folders...)
	return sources, nil
}

func openPath(path string) (Source, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Source{}, err
	}
	if !info.IsDir() {
		return Source{Name: path, StopAt: tableStopAt, runs: results.ReadTable(path)}, nil
	}
	folder, err := results.Open(path)
	if err != nil {
		return Source{}, err
	}
	return Source{
		Name: filepath.Clean(path), Folder: folder, runs: folder.Runs(),
		Budget: folder.Manifest.Budget, StopAt: folder.Manifest.StopAt,
	}, nil
}

// read returns a source's runs by solver, in order of first appearance.
func (s *Study) read(ctx context.Context, source *Source, knownInstancesOnly bool) ([]*Solver, error) {
	var solvers []*Solver
	byName := map[string]*Solver{}
	for run, err := range source.runs {
		if err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		key := Instance{Suite: run.Suite, Problem: run.Problem, N: run.N, Seed: run.Seed, Noise: run.Noise}
		if knownInstancesOnly && s.instances[key] == nil {
			continue
		}
		if byName[run.Solver] == nil {
			byName[run.Solver] = &Solver{Name: run.Solver, Grid: parseGridPoint(run.Solver), outcomes: map[*Instance]outcome{}}
			solvers = append(solvers, byName[run.Solver])
		}
		solver, instance := byName[run.Solver], s.intern(key, run.Kind)
		if solver.has(instance) {
			return nil, fmt.Errorf("%s has two runs of %s; remove one, or give its solver another name", source.Name, describe(run))
		}
		solver.outcomes[instance] = newOutcome(run, source)
		source.count(run)
	}
	if source.Folder != nil { // in an unfinished sweep, any solver may appear first
		order := source.Folder.Manifest.Solvers
		slices.SortStableFunc(solvers, func(a, b *Solver) int { return slices.Index(order, a.Name) - slices.Index(order, b.Name) })
	}
	return solvers, nil
}

func (s *Study) intern(key Instance, kind string) *Instance {
	if s.instances[key] == nil {
		instance := key
		instance.Kind = cmp.Or(kind, s.knownKind(key))
		s.instances[key] = &instance
		s.Instances = append(s.Instances, &instance)
	}
	return s.instances[key]
}

// knownKind serves the runs of tables, which do not give their problem's kind.
func (s *Study) knownKind(i Instance) string {
	switch strings.TrimSuffix(i.Suite, results.RelativeNoise) {
	case results.CUTEstSuite:
		return s.recordedKinds[i.Problem]
	case problems.ConstrainedSuite:
		return cutest.Constrained
	}
	return ""
}

// floor returns the error below which a run shows nothing. The shipped runs on
// CUTEst have no final errors, so all errors tie with theirs.
func (source *Source) floor(run results.Run) float64 {
	if source.Shipped && run.Suite == results.CUTEstSuite {
		return math.Inf(1)
	}
	return source.StopAt
}

func (source *Source) count(run results.Run) {
	source.Runs++
	if run.Status != results.Failed {
		return
	}
	if source.Failed++; source.Failed == 1 {
		source.FirstFailure = describe(run) + ": " + run.Error
	}
}

func describe(run results.Run) string {
	return fmt.Sprintf("%s on %s/%s (n = %d, seed %d, noise %g)", run.Solver, run.Suite, run.Problem, run.N, run.Seed, run.Noise)
}

// add joins a solver's runs to those of its namesake from an earlier source,
// unless the two disagree about a run: then they are different solvers.
func (s *Study) add(solver *Solver, source *Source) {
	namesake := s.Named(solver.Name)
	if namesake == nil {
		solver.Index = len(s.Solvers)
		s.Solvers = append(s.Solvers, solver)
		return
	}
	for instance, o := range solver.outcomes {
		if namesake.has(instance) && !o.agrees(namesake.outcomes[instance]) {
			solver.Name += " (" + source.Name + ")"
			if solver.Grid.Name != "" {
				solver.Grid.Name += " (" + source.Name + ")"
			}
			source.Renamed = append(source.Renamed, solver.Name)
			s.add(solver, source)
			return
		}
	}
	namesake.join(solver)
}

package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/buplab/buplab/internal/results"
)

// Run carries out the selected runs that the folder lacks, and stores each as it
// ends. A run that fails is stored as failed, and is no error. However Run ends,
// another call carries on from there.
//
// The error is ctx's if ctx has ended, and a [*StorageError] if results could
// not be written. Any other means that nothing was run.
func (s *Sweep) Run(ctx context.Context, o Options) (Progress, error) {
	folder, err := s.open(o)
	if err != nil {
		return Progress{}, err
	}
	indices, progress := s.missing(folder, o)
	notify := func() {
		if o.Progress != nil {
			o.Progress(progress)
		}
	}
	notify()
	if len(indices) > 0 {
		err = s.runAndStore(ctx, folder, indices, o.Jobs, func(run results.Run) {
			progress.Done++
			switch run.Status {
			case results.Failed:
				progress.Failed++
			case results.Skipped:
				progress.Skipped++
			}
			notify()
		})
	}
	if err == nil {
		err = folder.WriteTable()
	}
	if err != nil {
		return progress, &StorageError{err}
	}
	if progress.Failed > 0 {
		progress.FirstFailure = firstFailure(folder)
	}
	return progress, ctx.Err()
}

// A StorageError is a failure to write results, such as a full disk.
type StorageError struct{ Err error }

func (e *StorageError) Error() string { return "cannot store results: " + e.Err.Error() }
func (e *StorageError) Unwrap() error { return e.Err }

func (s *Sweep) runAndStore(ctx context.Context, folder *results.Folder, indices []int, jobs int, stored func(results.Run)) error {
	log, err := folder.NewLog(s.manifest.Environment)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		workers sync.WaitGroup
		taken   atomic.Int64
		storing sync.Mutex // guards log, err and stored
	)
	for range min(cmp.Or(jobs, runtime.GOMAXPROCS(0)), len(indices)) {
		workers.Go(func() {
			for next := taken.Add(1) - 1; next < int64(len(indices)); next = taken.Add(1) - 1 {
				run, finished := s.runOne(ctx, indices[next])
				if !finished {
					return
				}
				storing.Lock()
				if err == nil {
					err = log.Append(run)
				}
				if err == nil {
					stored(run)
				} else {
					cancel()
				}
				storing.Unlock()
			}
		})
	}
	workers.Wait()
	return errors.Join(err, log.Close())
}

// runOne carries out a run, and reports whether it was left to finish.
func (s *Sweep) runOne(ctx context.Context, index int) (run results.Run, finished bool) {
	const signalLag = 100 * time.Millisecond
	settings := s.file.Run(index)
	run = s.runner.Run(ctx, settings)
	if run.Status == results.Failed && (settings.Solver.Command != nil || settings.Solver.PluginSHA256 != "") {
		// A scheduler signals each process of a job in turn. If ours is yet to
		// come, the solver did not fail: it was interrupted.
		select {
		case <-ctx.Done():
		case <-time.After(signalLag):
		}
	}
	return run, ctx.Err() == nil
}

func firstFailure(folder *results.Folder) string {
	for run, err := range folder.Runs() {
		if err == nil && run.Status == results.Failed {
			return fmt.Sprintf("%s on %s (n = %d, seed %d, noise %v): %s", run.Solver, run.Problem, run.N, run.Seed, run.Noise, run.Error)
		}
	}
	return ""
}

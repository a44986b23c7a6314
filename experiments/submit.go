package experiments

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/slurm"
	"github.com/buplab/buplab/internal/run/program"
)

// A Submission is the outcome of [Sweep.Submit].
type Submission struct {
	Progress

	// Job is the number of the job array. It is empty if Submitted is 0.
	Job string

	// Submitted counts the tasks of that array. Queued counts the tasks that were
	// left out because an earlier submission still holds them.
	Submitted, Queued int
}

// Submit queues a Slurm job array with a task for each shard that lacks a run,
// unless that task is waiting or running already. The tasks call executable,
// the buplab command; every node must find it and the folder at the same paths.
func (s *Sweep) Submit(ctx context.Context, executable string, o Options) (Submission, error) {
	if o.Shards != 0 {
		return Submission{}, errors.New(`a job array makes its own shards; set their number by "tasks" under "slurm" in the file`)
	}
	folder, err := s.open(o)
	if err != nil {
		return Submission{}, err
	}
	job, err := s.newJob(executable, o)
	if err != nil {
		return Submission{}, err
	}
	active, err := job.Active(ctx)
	if err != nil {
		return Submission{}, err
	}
	// In this order, a task that ends meanwhile is seen either in the queue or in the logs.
	if err := folder.Refresh(); err != nil {
		return Submission{}, err
	}
	indices, progress := s.missing(folder, o)
	if len(indices) == 0 {
		return Submission{Progress: progress}, folder.WriteTable()
	}
	for i, index := range indices {
		indices[i] = shardOf(index, job.Settings.Tasks)
	}
	slices.Sort(indices)
	unfinished := slices.Compact(indices)
	job.Tasks = slices.DeleteFunc(unfinished, func(task int) bool { return active[task] })

	submission := Submission{Progress: progress, Submitted: len(job.Tasks), Queued: len(unfinished) - len(job.Tasks)}
	if len(job.Tasks) > 0 {
		submission.Job, err = job.Submit(ctx)
	}
	return submission, err
}

// newJob returns the job without its tasks. These read a copy of the sweep's
// file, so the original may be edited while they wait.
func (s *Sweep) newJob(executable string, o Options) (slurm.Job, error) {
	out, err := filepath.Abs(o.Out)
	if err == nil {
		out, err = filepath.EvalSymlinks(out)
	}
	if err != nil {
		return slurm.Job{}, err
	}
	job := slurm.Job{Dir: filepath.Join(out, "slurm"), Settings: s.file.Slurm}
	job.Settings.CPUsPerTask = cmp.Or(o.Jobs, job.Settings.CPUsPerTask)
	// The name finds the tasks that earlier submissions made for the same shards.
	sum := sha256.Sum256(fmt.Append(nil, out, "\n", job.Settings.Tasks))
	job.Name = fmt.Sprintf("buplab-%x", sum[:6])

	command := []string{executable, "sweep", "-", "--out", out, "--jobs", fmt.Sprint(job.Settings.CPUsPerTask)}
	if o.RetryFailed {
		command = append(command, "--retry-failed")
	}
	for _, pattern := range o.Solvers { // the flag is a line of CSV
		command = append(command, `--solvers="`+strings.ReplaceAll(pattern, `"`, `""`)+`"`)
	}
	copied := filepath.Join(job.Dir, "sweep.yaml")
	job.Script = fmt.Sprintf("#!/bin/sh\n%s || exit\nexec %s --shard \"$SLURM_ARRAY_TASK_ID/%d\" <%s\n",
		program.Quote([]string{"cd", s.runner.Dir}), program.Quote(command), job.Settings.Tasks, program.Quote([]string{copied}))

	if err := os.MkdirAll(job.Dir, 0o777); err != nil {
		return slurm.Job{}, err
	}
	// A task that starts now must not read half a file.
	if err := os.WriteFile(copied+".new", s.text, 0o666); err != nil {
		return slurm.Job{}, err
	}
	return job, os.Rename(copied+".new", copied)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab/experiments"
	"github.com/buplab/buplab/internal/run/program"
)

type sweepFlags struct {
	experiments.Options
	shard                string
	slurm, dryRun, print bool
}

func newSweepCommand() *cobra.Command {
	var flags sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep FILE.yaml --out DIR",
		Short: "Run solvers on many problems, as a YAML file describes",
		Long: `Run solvers × problems × dimensions × seeds × noise levels, and store each run in
DIR as it ends. After any interruption the same command carries on.

FILE may also be "-" for standard input, or a shipped sweep:
  ` + strings.Join(experiments.Shipped(), ", "),
		Example: `  buplab sweep quick --out results && buplab report results
  buplab sweep quick --print > mine.yaml
  buplab sweep mine.yaml --dry-run
  buplab sweep mine.yaml --out mine --solvers bup
  buplab sweep mine.yaml --out mine --shard 1/4
  buplab sweep mine.yaml --out mine --slurm`,
		Args:              oneArgument("the sweep file, as in: buplab sweep quick --out results"),
		ValidArgsFunction: completeSweepFile,
		RunE:              func(cmd *cobra.Command, args []string) error { return flags.run(cmd, args[0]) },
	}
	set := cmd.Flags()
	set.StringVar(&flags.Out, "out", "", "the folder `DIR` for the results")
	set.IntVar(&flags.Jobs, "jobs", 0, "the `number` of runs that go at once (default: one for each core; with --slurm, cpus_per_task)")
	set.StringVar(&flags.shard, "shard", "", "run only share `I/N` of the runs, from 1/N to N/N")
	set.StringSliceVar(&flags.Solvers, "solvers", nil, "run only these `solvers` of the file; * stands for any text")
	set.BoolVar(&flags.slurm, "slurm", false, "submit the missing runs as a Slurm job array")
	set.BoolVar(&flags.RetryFailed, "retry-failed", false, "repeat the runs that are stored as failed")
	set.BoolVar(&flags.dryRun, "dry-run", false, "check the file and count its runs")
	set.BoolVar(&flags.print, "print", false, "print the file, to start your own from a shipped one")
	_ = cmd.MarkFlagDirname("out") // the flag exists
	return cmd
}

// completeSweepFile offers the shipped sweeps once a name begins like one, and files otherwise.
func completeSweepFile(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, name := range experiments.Shipped() {
		if typed != "" && strings.HasPrefix(name, typed) {
			names = append(names, name)
		}
	}
	if files, _ := filepath.Glob(typed + "*.y*ml"); len(names) > 0 {
		return append(names, files...), cobra.ShellCompDirectiveNoFileComp
	}
	return []string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt
}

func (f *sweepFlags) run(cmd *cobra.Command, file string) error {
	if err := f.resolve(cmd); err != nil {
		return err
	}
	stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
	if f.print { // unchecked, since a shipped sweep may need files that the user has yet to get
		text, err := experiments.Source(file)
		if err == nil {
			_, err = io.WriteString(stdout, text)
		}
		return err
	}
	sweep, err := experiments.Load(cmd.Context(), file)
	if err != nil {
		return err
	}
	for _, note := range sweep.Notes() {
		fmt.Fprintln(stderr, "buplab: note:", note)
	}
	switch {
	case f.dryRun:
		return f.count(sweep, stdout, stderr)
	case f.Out == "":
		return errors.New("add --out DIR for the results, or --dry-run to count the runs")
	case f.slurm:
		return f.submit(cmd.Context(), sweep, stdout, stderr)
	}
	return f.runHere(cmd.Context(), sweep, stdout, stderr)
}

func (f *sweepFlags) resolve(cmd *cobra.Command) error {
	if cmd.Flags().Changed("jobs") && f.Jobs < 1 {
		return fmt.Errorf("--jobs must be at least 1, not %d", f.Jobs)
	}
	if !cmd.Flags().Changed("shard") {
		return nil
	}
	i, n, _ := strings.Cut(f.shard, "/")
	f.Shard, _ = strconv.Atoi(i) // 0 unless it is a number
	f.Shards, _ = strconv.Atoi(n)
	if f.Shard < 1 || f.Shard > f.Shards {
		return fmt.Errorf("--shard must be I/N with I from 1 to N, such as 1/4, not %q", f.shard)
	}
	return nil
}

func (f *sweepFlags) count(sweep *experiments.Sweep, stdout, stderr io.Writer) error {
	progress, err := sweep.Count(f.Options)
	if err != nil {
		return err
	}
	warnOfChanges(stderr, progress)
	fmt.Fprintln(stdout, sweep)
	for _, name := range sweep.Solvers() {
		fmt.Fprintln(stdout, " ", name)
	}
	if f.Out != "" || f.Shards > 0 || len(f.Solvers) > 0 {
		fmt.Fprintf(stdout, "%s; %d to run.\n", f.describe(progress), progress.Total-progress.Done)
	}
	return nil
}

func (f *sweepFlags) submit(ctx context.Context, sweep *experiments.Sweep, stdout, stderr io.Writer) error {
	executable, err := os.Executable()
	if err != nil {
		return err
	}
	if strings.Contains(executable, string(filepath.Separator)+"go-build") {
		return errors.New(`the tasks cannot use the temporary binary of "go run"; build buplab first`)
	}
	submission, err := sweep.Submit(ctx, executable, f.Options)
	if err != nil {
		return err
	}
	warnOfChanges(stderr, submission.Progress)
	fmt.Fprintf(stdout, "%v\n%s.\n", sweep, f.describe(submission.Progress))
	if submission.Queued > 0 {
		fmt.Fprintf(stdout, "Tasks still in the queue: %d.\n", submission.Queued)
	}
	switch {
	case submission.Submitted > 0:
		fmt.Fprintf(stdout, "Submitted job %s (tasks: %d; logs in %s).\nThe same command later submits only what is missing.\n",
			submission.Job, submission.Submitted, filepath.Join(f.Out, "slurm"))
	case submission.Queued > 0:
		fmt.Fprintln(stdout, "Nothing to submit.")
	default:
		fmt.Fprintln(stdout, "Nothing to submit. Next:", f.reportCommand())
	}
	return nil
}

func (f *sweepFlags) runHere(ctx context.Context, sweep *experiments.Sweep, stdout, stderr io.Writer) error {
	meter := sweepMeter{title: sweep.String(), out: stderr}
	f.Progress = meter.update
	progress, err := sweep.Run(ctx, f.Options)
	meter.clear()
	switch {
	case errors.As(err, new(*experiments.StorageError)):
		return failure{fmt.Errorf("%w\n%s; the same command carries on", err, f.describe(progress))}
	case errors.Is(err, context.Canceled):
		fmt.Fprintf(stderr, "Interrupted: %s; the same command carries on.\n", f.describe(progress))
		return err
	case err != nil:
		return err
	}
	fmt.Fprintf(stdout, "%s.\n", f.describe(progress))
	if progress.Failed > 0 {
		fmt.Fprintf(stderr, "The first failure was %s\n%s lists them all, and --retry-failed repeats them.\n",
			progress.FirstFailure, filepath.Join(f.Out, "runs.csv"))
		if progress.Failed == progress.Total-progress.Skipped {
			return failure{errors.New("every run failed")}
		}
	}
	fmt.Fprintln(stdout, "Next:", f.reportCommand())
	return nil
}

func (f *sweepFlags) describe(p experiments.Progress) string {
	text := fmt.Sprintf("%d of %d runs", p.Done, p.Total)
	if f.Shards > 0 {
		text += " of shard " + f.shard
	}
	if len(f.Solvers) > 0 {
		text += " of " + strings.Join(f.Solvers, ", ")
	}
	text += " stored"
	if f.Out != "" {
		text += " in " + f.Out
	}
	if p.Failed > 0 {
		text += fmt.Sprintf(" (%d failed)", p.Failed)
	}
	if p.Skipped > 0 {
		text += fmt.Sprintf(" (%d skipped)", p.Skipped)
	}
	return text
}

func (f *sweepFlags) reportCommand() string {
	return program.Quote([]string{"buplab", "report", f.Out})
}

func warnOfChanges(stderr io.Writer, p experiments.Progress) {
	for _, warning := range p.Warnings {
		fmt.Fprintf(stderr, "buplab: warning: %s\n", warning)
	}
}

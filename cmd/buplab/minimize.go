package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/run/spec"
)

func newMinimizeCommand() *cobra.Command {
	run := spec.NewForFlags()
	cmd := &cobra.Command{
		Use:     "minimize [flags] -- PROGRAM [ARG...]",
		Aliases: []string{"minimise"},
		Short:   "Minimise the number that a program prints, or a test problem",
		Long: `Minimize looks for the point at which a program prints its lowest value.

By default the program is run once for each point, with the coordinates appended
as arguments, and prints the value on the last line of stdout. With --protocol
stream it is run once, and answers each line of coordinates on stdin with a line.
With --protocol nomad it is given the path of a file that holds the coordinates.

To fit data, print the residuals on that line and give --residuals. To add
constraints, print them beside the value and give their roles with --outputs.

A point at which the program exits with an error, or prints nan, counts as failed
and is stepped back from. Ctrl-C ends the run and prints the best point so far.

A run that converges may be at a local minimum. Given --budget or --target, the
default method goes on to look for a lower one. To maximise, print the negative.`,
		Example: `  buplab minimize --problem rosenbrock --dim 10 --target 1e-12
  buplab minimize --x0 1,2,3 -- python3 simulate.py
  buplab minimize --x0 1,2 --lower 0 --upper 5,inf --budget 200 --journal run.jsonl -- ./simulate
  buplab minimize --x0 1,2 --noise auto --workers 4 --eval-timeout 10m -- ./simulate
  buplab minimize --x0 1e3,1e-9 --names r,c --residuals -- ./misfit --r {r} --c {c}
  buplab minimize --x0 1,2 --outputs f,le,le --linear 'x1 + 2*x2 <= 4' -- ./design
  buplab minimize --file problem.yaml --budget 500`,
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkStrayWords(args, cmd.ArgsLenAtDash()); err != nil {
				return err
			}
			run.Command = args
			if err := run.ReadFile(); err != nil {
				return err
			}
			return minimize(cmd.Context(), run, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	declareRun(cmd, run)
	return cmd
}

// checkStrayWords refuses words that were not meant for the program. Dash is the
// number of them before the --, or -1 if there is none.
func checkStrayWords(words []string, dash int) error {
	if dash == 0 || len(words) == 0 {
		return nil
	}
	if _, err := strconv.ParseFloat(strings.Split(words[0], ",")[0], 64); err == nil {
		return fmt.Errorf("unexpected %q; separate numbers by commas alone, as in --x0 1,2,3", words[0])
	}
	if slices.Contains(problems.Names("paper"), words[0]) {
		return fmt.Errorf("write --problem %s for the test problem, or put a program of that name after --", words[0])
	}
	if extension := strings.ToLower(filepath.Ext(words[0])); extension == ".yaml" || extension == ".yml" {
		return fmt.Errorf("write --file %s for a problem file", words[0])
	} else if extension == ".sif" {
		return fmt.Errorf("write --sif %s for a SIF file", words[0])
	}
	if dash > 0 {
		return fmt.Errorf("unexpected %q before the --; the program and all its arguments go after it", words[0])
	}
	return nil
}

func minimize(ctx context.Context, run *spec.Run, stdout, stderr io.Writer) error {
	display := newProgressLine(stderr)
	defer display.close()
	o, err := openObjective(ctx, run, display.note)
	if err != nil {
		return err
	}
	defer o.close()
	s, err := beginSession(ctx, run, o.Problem, display)
	if err != nil {
		return err
	}
	defer s.plan.Close()

	display.start()
	outcome := s.conclude(buplab.MinimizeOutputs(ctx, o.evaluate, s.plan.X0, s.options(display.observe)...))
	if outcome.Status == "" {
		return outcome.err
	}
	display.close()
	if err := outcome.print(stdout, stderr, run.JSON); err != nil {
		return failure{err}
	}
	if err := outcome.shortfall(); err != nil {
		return failure{display.abridge(err)}
	}
	return nil
}

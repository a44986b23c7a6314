package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/priors/plugins"
)

func newMinimizeCommand() *cobra.Command {
	var flags minimizeFlags
	cmd := &cobra.Command{
		Use:     "minimize [flags] -- PROGRAM [ARG...]",
		Aliases: []string{"minimise"},
		Short:   "Minimise the number that a program prints, or a test problem",
		Long: `Minimize looks for the point at which a program prints its lowest value.

By default the program is run once for each point, with the coordinates appended
as arguments, and prints the value on the last line of stdout. With --protocol
stream it is run once, and answers each line of coordinates on stdin with a line.
With --protocol nomad it is given the path of a file that holds the coordinates.

A point at which the program exits with an error, or prints nan, counts as failed
and is stepped back from. Ctrl-C ends the run and prints the best point so far.

A run that converges may be at a local minimum. Given --budget or --target, the
default method goes on to look for a lower one. To maximise, print the negative.`,
		Example: `  buplab minimize --problem rosenbrock --dim 10 --target 1e-12
  buplab minimize --x0 1,2,3 -- python3 simulate.py
  buplab minimize --x0 1,2 --lower 0 --upper 5,inf --budget 200 --journal run.jsonl -- ./simulate
  buplab minimize --x0 1,2 --noise auto --workers 4 --eval-timeout 10m -- ./simulate`,
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkStrayWords(args, cmd.ArgsLenAtDash()); err != nil {
				return err
			}
			return flags.minimize(cmd.Context(), args, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	flags.declare(cmd)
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
	if dash > 0 {
		return fmt.Errorf("unexpected %q before the --; the program and all its arguments go after it", words[0])
	}
	return nil
}

func (f *minimizeFlags) minimize(ctx context.Context, command []string, stdout, stderr io.Writer) error {
	dim, err := f.dimension()
	if err != nil {
		return err
	}
	display := newProgressLine(stderr)
	defer display.close()
	o, err := f.objective(ctx, command, dim, display.note)
	if err != nil {
		return err
	}
	defer o.close()
	x0, options, pluginOptions, err := f.configure(o, dim, command)
	if err != nil {
		return err
	}
	plugin, err := f.startPlugin(ctx, pluginOptions, display)
	if err != nil {
		return err
	}
	if plugin != nil {
		defer plugin.Close()
		options = append(options, buplab.WithPriorSource(plugin))
	}
	if err := buplab.Check(x0, options...); err != nil {
		return err
	}

	outcome := f.solve(ctx, o, x0, options, display)
	if outcome.Status == "" {
		return outcome.err
	}
	outcome.couldRestart = f.couldRestart(x0, options)
	if plugin != nil && plugin.Fault() != nil {
		outcome.pluginFault, outcome.pluginFallback = plugin.Fault().Error(), f.pluginFallback
	}
	display.close()
	if err := outcome.print(stdout, stderr, f.json); err != nil {
		return failure{err}
	}
	if outcome.err != nil {
		return failure{display.abridge(outcome.err)}
	}
	return nil
}

// configure turns the flags into the library's start and options.
func (f *minimizeFlags) configure(o *objective, dim int, command []string) (
	x0 []float64, options []buplab.Option, pluginOptions map[string]string, err error,
) {
	if err := f.checkFiles(command); err != nil {
		return nil, nil, nil, err
	}
	x0, warmStart, err := f.start(o, dim)
	if err != nil {
		return nil, nil, nil, err
	}
	options, settingsErr := f.settings(len(x0))
	named, pluginOptions, namedErr := f.namedOptions()
	options = append(append(options, named...), warmStart, buplab.WithJournal(f.journal, o.name))
	return x0, options, pluginOptions, errors.Join(settingsErr, namedErr)
}

// couldRestart reports whether the method can make restarts, and the user has
// left them off only by saying nothing.
func (f *minimizeFlags) couldRestart(x0 []float64, options []buplab.Option) bool {
	return !slices.ContainsFunc([]string{"restarts", "budget", "target"}, f.given) &&
		buplab.Check(x0, append(options, buplab.WithRestarts(true))...) == nil
}

// checkFiles keeps one file from being put to two uses.
func (f *minimizeFlags) checkFiles(command []string) error {
	if sameFile(f.journal, f.warmStart) {
		return errors.New("--journal and --warm-start name the same file; --journal alone resumes a run")
	}
	inputs := append([]string{f.journal, f.warmStart, f.plugin}, command...)
	if slices.ContainsFunc(inputs, func(path string) bool { return sameFile(f.trace, path) }) {
		return fmt.Errorf("--trace would overwrite %s, which the run also uses; name another file", f.trace)
	}
	return nil
}

func sameFile(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	absoluteA, _ := filepath.Abs(a)
	absoluteB, _ := filepath.Abs(b)
	return absoluteA == absoluteB || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// startPlugin returns nil without --plugin.
func (f *minimizeFlags) startPlugin(ctx context.Context, options map[string]string, log io.Writer) (*plugins.Plugin, error) {
	if strings.ContainsAny(f.prior, `./\`) {
		return nil, fmt.Errorf("--prior takes the name of a built-in prior; for your own, write --plugin %s", f.prior)
	}
	if f.plugin == "" {
		return nil, f.needs("--plugin", "plugin-timeout", "plugin-sha256", "plugin-fallback")
	}
	if f.prior != "" {
		return nil, errors.New("--plugin and --prior both choose the prior; give one, or use --plugin-fallback")
	}
	config := plugins.Config{
		Path: f.plugin, Options: options, Timeout: time.Duration(f.pluginTimeout), SHA256: f.pluginSHA256, Log: log,
	}
	if f.pluginFallback != "" {
		var err error
		if config.Fallback, err = buplab.NewPrior(f.pluginFallback); err != nil {
			return nil, fmt.Errorf("--plugin-fallback: %w", err)
		}
	}
	return plugins.Start(ctx, config)
}

func (f *minimizeFlags) solve(ctx context.Context, o *objective, x0 []float64, options []buplab.Option, display *progressLine) outcome {
	var trace *traceFile
	if f.trace != "" {
		var err error
		if trace, err = openTrace(f.trace); err != nil {
			return outcome{err: err}
		}
		options = append(options, buplab.WithObserver(trace.observe))
	}
	display.start()
	began := time.Now()
	result, err := buplab.Minimize(ctx, o.evaluate, x0, append(options, buplab.WithObserver(display.observe))...)
	if trace != nil {
		if err := trace.close(); err != nil {
			result.Warnings = append(result.Warnings, "the trace is incomplete: "+err.Error())
		}
	}
	return outcome{Result: result, err: err, elapsed: time.Since(began), journal: f.journal}
}

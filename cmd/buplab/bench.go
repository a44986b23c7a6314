package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/bench"
)

func newBenchCommand() *cobra.Command {
	settings := bench.Settings{Solver: followValley}
	var asJSON, asBenchstat bool
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Check and time the kernels on this CPU",
		Long: `Check every kernel set that this CPU can run against a reference, then time each
beside pure Go and gonum, on one core. Unless --only or --sizes narrows the run,
also time the solver's own work for an evaluation. It takes about ten seconds.

The kernels are ` + strings.Join(bench.KernelNames(), ", ") + ".",
		Example: `  buplab bench
  buplab bench --only schur,cholesky --sizes 41,101
  buplab bench --json > laptop.json; buplab report laptop.json server.json
  buplab bench --benchstat > new.txt; benchstat old.txt new.txt`,
		Args:              atMost(0, "buplab bench --only schur"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			plan, err := bench.NewPlan(settings)
			if err != nil {
				return err
			}
			file, err := plan.Run(cmd.Context(), func(kernel string) { showBenchStatus("timing " + kernel) })
			showBenchStatus("")
			switch {
			case err != nil:
			case asJSON:
				err = file.WriteJSON(cmd.OutOrStdout())
			case asBenchstat:
				err = file.WriteBenchstat(cmd.OutOrStdout())
			default:
				err = file.WriteText(cmd.OutOrStdout())
			}
			if err != nil {
				return failure{err}
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&settings.Kernels, "only", nil, "time only these `kernels`")
	flags.IntSliceVar(&settings.Sizes, "sizes", nil,
		fmt.Sprintf("time at these `sizes`, up to %d (default: those that the solvers meet)", bench.MaxSize))
	flags.IntVar(&settings.Rounds, "rounds", 11, "the `number` of timings of each kernel at each size")
	flags.BoolVar(&asJSON, "json", false, `write JSON, which "buplab report" plots`)
	flags.BoolVar(&asBenchstat, "benchstat", false, "write the format of Go's benchmarks, for benchstat")
	cmd.MarkFlagsMutuallyExclusive("json", "benchstat")
	completeFlag(cmd, "only", bench.KernelNames()...)
	return cmd
}

// followValley minimises Rosenbrock's function, whose long valley keeps a solver
// at ordinary work.
func followValley(ctx context.Context, method string, n, budget int) (evaluations int, err error) {
	p, err := problems.New("paper", "rosenbrock", n, 1)
	if err != nil {
		return 0, err
	}
	result, err := buplab.Minimize(ctx, func(x []float64) (float64, error) { return p.F(x), nil }, p.Start,
		buplab.WithMethod(method), buplab.WithBudget(budget), buplab.WithThreads(1))
	return result.Evaluations, cmp.Or(err, ctx.Err())
}

// showBenchStatus rewrites the last line of a terminal.
func showBenchStatus(status string) {
	if term.IsTerminal(int(os.Stderr.Fd())) {
		fmt.Fprintf(os.Stderr, "\r%-24s\r", status)
	}
}

package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/buplab/buplab/internal/bench"
)

func newBenchCommand() *cobra.Command {
	var settings bench.Settings
	var asJSON, asBenchstat bool
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Check and time the kernels on this CPU",
		Long: `Check every kernel set that this CPU can run against a reference, then time each
beside pure Go and gonum, on one core. It takes about five seconds.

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

// showBenchStatus rewrites the last line of a terminal.
func showBenchStatus(status string) {
	if term.IsTerminal(int(os.Stderr.Fd())) {
		fmt.Fprintf(os.Stderr, "\r%-24s\r", status)
	}
}

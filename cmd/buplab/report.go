package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab/experiments/report"
	"github.com/buplab/buplab/internal/results"
)

func newReportCommand() *cobra.Command {
	var options report.Options
	cmd := &cobra.Command{
		Use:   "report PATH...",
		Short: "Make tables and figures from a sweep, a journal or kernel timings",
		Long: `Report says whether each solver is better than the baseline, prints the main
tables, and writes one page that works offline, with each figure also as SVG and
PDF and each table as CSV and LaTeX.

The paths are of one kind: folders made by "buplab sweep" and CSV files in the
form of their runs.csv; or journals of "buplab minimize"; or the output of
"buplab bench --json". Solvers are compared only on runs that each of them has.`,
		Example: `  buplab report results
  buplab report results --peers prima-newuoa,pycma --all-tables
  buplab report before after --baseline bup --out comparison
  buplab report results --solvers 'newuoa,decay[*]' --rename newuoa=NEWUOA
  buplab report run.jsonl
  buplab report laptop.json server.json`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			options.Paths = paths
			page, err := report.Write(cmd.Context(), cmd.OutOrStdout(), options)
			if err != nil {
				return err
			}
			fmt.Fprintln(cmd.OutOrStdout(), "\nAll tables and figures:", page)
			return nil
		},
	}
	shippedPeers := results.PeerNames()
	flags := cmd.Flags()
	flags.StringSliceVar(&options.Peers, "peers", nil,
		"recorded `runs` to compare with: CSV files, or any of "+strings.Join(shippedPeers, ", "))
	flags.StringVar(&options.Baseline, "baseline", "", "the `solver` with which the others are compared (default the first peer, or else the first solver)")
	flags.StringSliceVar(&options.Solvers, "solvers", nil, "show only these `solvers`, in this order; * stands for any text")
	flags.StringArrayVar(&options.Rename, "rename", nil, "show a solver under another name, as `OLD=NEW`; may be repeated")
	flags.StringVar(&options.Out, "out", "", "the `folder` to write (default DIR/report, or NAME-report beside a file)")
	flags.BoolVar(&options.AllTables, "all-tables", false, "print every table, those by problem too")
	for _, flag := range []string{"peers", "baseline"} {
		_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(shippedPeers, cobra.ShellCompDirectiveDefault))
	}
	return cmd
}

package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab/cmd/buplab/internal/plugincheck"
	"github.com/buplab/buplab/internal/run/spec"
	"github.com/buplab/buplab/priors/plugins"
)

const mostCheckedVariables = 1000

func newPluginCheckCommand() *cobra.Command {
	var (
		config  plugins.Config
		options []string
		dims    []int
		verbose bool
	)
	cmd := &cobra.Command{
		Use:   "check PATH",
		Short: "Try a plugin against the contract, and measure its accuracy",
		Long: `Ask the plugin at PATH for priors, as a run would, and explain each failure: sizes,
finiteness, definiteness, n = 1, determinism, a change of scales. Report the time
for a call. Then measure the paper's Assumption 4.6 on known functions: the error
of the prior's mean as the radius shrinks, and the order at which it falls.

The exit code is 1 if the contract is broken. A low order is only a warning.`,
		Example: `  buplab plugin check ./prior.py
  buplab plugin check ./myprior --option prior.memory=0.5 --dims 8`,
		Args: oneArgument("the plugin's file, as in: buplab plugin check ./prior.py"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if len(dims) == 0 || slices.Min(dims) < 1 || slices.Max(dims) > mostCheckedVariables {
				return fmt.Errorf("--dims must list numbers from 1 to %d", mostCheckedVariables)
			}
			if config.Options, err = checkedOptions(options); err != nil {
				return err
			}
			if config.Path = args[0]; verbose {
				config.Log = cmd.ErrOrStderr()
			}
			report, err := plugincheck.Run(cmd.Context(), config, dims)
			if err != nil {
				return err
			}
			printPluginReport(cmd.OutOrStdout(), report)
			if report.Failed() {
				return failure{fmt.Errorf("plugin %s breaks the contract; mend the first FAIL and check again", config.Path)}
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&options, "option", nil, "set one of the plugin's options, as `prior.KEY=VALUE`; may be repeated")
	flags.IntSliceVar(&dims, "dims", []int{1, 2, 10, 50}, "the numbers of variables to try")
	flags.Var((*spec.Duration)(&config.Timeout), "plugin-timeout", "how long the plugin may take to start or answer (default 1m)")
	flags.StringVar(&config.SHA256, "plugin-sha256", "", "refuse a plugin whose file lacks this `checksum`")
	flags.BoolVar(&verbose, "verbose", false, "show what the plugin prints")
	return cmd
}

func checkedOptions(settings []string) (map[string]string, error) {
	options := make(map[string]string)
	for _, setting := range settings {
		key, value, hasValue := strings.Cut(setting, "=")
		key, isPrior := strings.CutPrefix(strings.TrimSpace(key), "prior.")
		if !hasValue || !isPrior {
			return nil, fmt.Errorf("--option %q must have the form prior.KEY=VALUE", setting)
		}
		options[key] = value
	}
	return options, nil
}

func printPluginReport(out io.Writer, report plugincheck.Report) {
	for _, finding := range report.Findings {
		head := fmt.Sprintf("%-4s  %-14s  ", finding.Verdict, finding.Name)
		fmt.Fprintln(out, head+strings.ReplaceAll(finding.Detail, "\n", "\n"+strings.Repeat(" ", len(head))))
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for i, accuracy := range report.Accuracy {
		if i == 0 {
			fmt.Fprint(table, "\nerror of the mean")
			for _, radius := range accuracy.Radii {
				fmt.Fprintf(table, "\tΔ = %.0e", radius)
			}
			fmt.Fprintln(table, "\torder")
		}
		fmt.Fprint(table, accuracy.Function)
		for _, e := range accuracy.Errors {
			fmt.Fprintf(table, "\t%.2e", e)
		}
		fmt.Fprintf(table, "\t%.2f\n", accuracy.Order)
	}
	for i, o := range report.Options {
		if i == 0 {
			fmt.Fprintln(table, "\noptions")
		}
		fmt.Fprintf(table, "prior.%s=%s\t%s\n", o.Key, o.Value, o.Help)
	}
	_ = table.Flush()
}

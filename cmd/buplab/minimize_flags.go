package main

import (
	"github.com/spf13/cobra"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/run/program"
	"github.com/buplab/buplab/internal/run/spec"
)

// declareRun gives a command a flag for each key of a run.
func declareRun(cmd *cobra.Command, run *spec.Run) {
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, key := range run.Keys() {
		if flag := flags.VarPF(key, key.Name, "", key.Help); key.Type() == "bool" {
			flag.NoOptDefVal = "true"
			flag.DefValue = "" // so that help shows none
		}
	}
	declareCompletions(cmd, run)
}

func declareCompletions(cmd *cobra.Command, run *spec.Run) {
	names := map[string][]string{
		"protocol": program.Protocols(), "suite": builtInSuites(), "noise": {"auto"}, "restarts": {"auto", "on", "off"},
	}
	for _, component := range buplab.Catalog() {
		names[component.Role] = append(names[component.Role], component.Name)
	}
	names["plugin-fallback"] = names["prior"]
	for flag, choices := range names {
		completeFlag(cmd, flag, choices...)
	}
	_ = cmd.RegisterFlagCompletionFunc("option", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		var keys []string
		for _, key := range run.OptionKeys() {
			keys = append(keys, key+"=")
		}
		return keys, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	})
	_ = cmd.RegisterFlagCompletionFunc("problem", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return problems.Names(run.Suite), cobra.ShellCompDirectiveNoFileComp
	})
}

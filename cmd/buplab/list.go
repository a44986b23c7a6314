package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/option"
)

const problemRole = "problem"

func newListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list [ROLE | NAME]",
		Short: "List methods, priors, repair strategies, subproblem solvers and problems",
		Long: `List shows what can be chosen by name, and each one's options with their defaults.
Set an option with "buplab minimize --option KEY=VALUE".

Give a name, or one of the roles method, prior, repair, subproblem and problem,
to see only that.`,
		Example:   "  buplab list\n  buplab list prior\n  buplab list bup-tr",
		Args:      atMost(1, "buplab list prior"),
		ValidArgs: listWords(),
		RunE: func(cmd *cobra.Command, args []string) error {
			components, suites, err := selectListed(args)
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(map[string]any{"components": components, "problems": suites})
			}
			printComponents(cmd.OutOrStdout(), components)
			printSuites(cmd.OutOrStdout(), suites, len(components) > 0)
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func builtInSuites() []string { return append(problems.Suites(), problems.ConstrainedSuite) }

func listWords() []string {
	words := append(builtInSuites(), problemRole)
	for _, component := range buplab.Catalog() {
		words = append(words, component.Role, component.Name)
	}
	slices.Sort(words)
	return slices.Compact(words)
}

func selectListed(args []string) ([]buplab.Component, map[string][]string, error) {
	wanted := func(role, name string) bool {
		return len(args) == 0 || slices.Contains([]string{role, role + "s", name}, strings.ToLower(args[0]))
	}
	components := slices.DeleteFunc(buplab.Catalog(), func(c buplab.Component) bool { return !wanted(c.Role, c.Name) })
	suites := map[string][]string{}
	for _, suite := range builtInSuites() {
		if wanted(problemRole, suite) {
			suites[suite] = problems.Names(suite)
		} else if name := strings.ToLower(args[0]); slices.Contains(problems.Names(suite), name) {
			suites[suite] = []string{name}
		}
	}
	if len(components)+len(suites) == 0 {
		return nil, nil, option.Unknown("role or name", args[0], listWords())
	}
	return components, suites, nil
}

func printComponents(w io.Writer, components []buplab.Component) {
	headings := map[string]string{
		"method": "Methods", "prior": "Priors", "repair": "Repair strategies", "subproblem": "Subproblem solvers",
	}
	for i, c := range components {
		if i > 0 && (c.Role != components[i-1].Role || len(components[i-1].Options) > 0) {
			fmt.Fprintln(w)
		}
		if i == 0 || c.Role != components[i-1].Role {
			fmt.Fprintf(w, "%s (--%s)\n", headings[c.Role], c.Role)
		}
		fmt.Fprintf(w, "  %-14s %s\n", c.Name, c.Summary)
		var parts []string
		for _, role := range []string{"prior", "repair", "subproblem"} {
			if name, ok := c.Parts[role]; ok {
				parts = append(parts, role+" "+name)
			}
		}
		if len(parts) > 0 {
			fmt.Fprintf(w, "  %-14s made of %s\n", "", strings.Join(parts, ", "))
		}
		for _, o := range c.Options {
			fmt.Fprintf(w, "      %-32s %s\n", o.Key+"="+o.Default, o.Help)
		}
	}
}

func printSuites(w io.Writer, suites map[string][]string, afterOthers bool) {
	if len(suites) == 0 {
		return
	}
	if afterOthers {
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, "Problems (--suite, --problem)")
	for _, suite := range builtInSuites() {
		if suites[suite] == nil {
			continue
		}
		line := fmt.Sprintf("  %-14s", suite)
		for _, name := range suites[suite] {
			if len(line)+len(name) >= 80 {
				fmt.Fprintln(w, line)
				line = strings.Repeat(" ", 16)
			}
			line += " " + name
		}
		fmt.Fprintln(w, line)
	}
}

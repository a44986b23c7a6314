package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/run/spec"
)

// addBuiltInCommands adds cobra's help and completion, with examples, and makes
// them refuse a word that they do not know, as other commands do.
func addBuiltInCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  buplab help minimize\n  buplab help plugin new"
			cmd.Args = func(_ *cobra.Command, args []string) error {
				if topic, _, _ := root.Find(args); topic == root && len(args) > 0 {
					return option.Unknown("command", args[0], subcommands(root))
				}
				return nil
			}
		case "completion":
			cmd.Example = "  source <(buplab completion bash)\n  buplab completion fish | source"
			requireSubcommand(cmd, "shell")
		}
	}
}

// requireSubcommand makes a group of commands print its help when given no word,
// and list its commands when given a wrong one.
func requireSubcommand(group *cobra.Command, what string) {
	group.Args = cobra.ArbitraryArgs
	group.DisableFlagsInUseLine = true
	group.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			return option.Unknown(what, args[0], subcommands(cmd))
		}
		return cmd.Help()
	}
}

func subcommands(group *cobra.Command) []string {
	var names []string
	for _, cmd := range group.Commands() {
		if cmd.IsAvailableCommand() {
			names = append(names, cmd.Name())
		}
	}
	return names
}

func oneArgument(what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("give one argument, %s", what)
		}
		return nil
	}
}

func atMost(count int, example string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) > count {
			return fmt.Errorf("unexpected %q; an example is: %s", args[count], example)
		}
		return nil
	}
}

func completeFlag(cmd *cobra.Command, flag string, choices ...string) {
	// Registering fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// explainFlagError says what to write in place of an unknown flag.
func explainFlagError(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	if words := cmd.Flags().Args(); cmd.HasSubCommands() && len(words) > 0 {
		return cmd.RunE(cmd, words) // the flag is that of a mistyped command
	}
	name := cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName())
	if advice := adviceForSynonym(cmd.Name(), name); advice != "" {
		return fmt.Errorf("%w; %s", err, advice)
	}
	advice := fmt.Sprintf("see %s --help", cmd.CommandPath())
	if cmd.Name() == "minimize" {
		advice += "; a program and its own flags go after --"
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if nearest := option.Suggest(name, names); option.Resembles(name, nearest) {
		return fmt.Errorf("%w; the nearest is --%s (%s)", err, nearest, advice)
	}
	return fmt.Errorf("%w (%s)", err, advice)
}

// adviceForSynonym knows the names that other optimisers, and other commands of
// this one, have for a flag's idea.
func adviceForSynonym(command, flag string) string {
	switch {
	case command == "sweep" && (strings.EqualFold(flag, "workers") || strings.EqualFold(flag, "j")):
		return "use --jobs for runs that go at once"
	case command == "minimize":
		return spec.Synonym(flag, func(key string) string { return "--" + key })
	}
	return ""
}

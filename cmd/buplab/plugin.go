package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab/cmd/buplab/internal/scaffold"
)

func newPluginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plugin",
		Short: "Write and check a prior of your own, in Go or Python",
		Long: `A plugin is a prior in a program of its own. Use it with "minimize --plugin PATH",
or with "plugin: PATH" in a sweep file.

A plugin is trusted code: it runs with all your rights.`,
		Example: `  buplab plugin new myprior --lang python
  buplab plugin check myprior/prior.py`,
	}
	cmd.AddCommand(newPluginNewCommand(), newPluginCheckCommand())
	requireSubcommand(cmd, "plugin command")
	return cmd
}

func newPluginNewCommand() *cobra.Command {
	var config scaffold.Config
	cmd := &cobra.Command{
		Use:   "new DIR",
		Short: "Write a working prior, its test and a sweep file",
		Long: `Write into DIR a prior that carries the accepted model forward, its test, and a
sweep file that compares it with the built-in priors. Nothing is overwritten.

A Python plugin comes with its SDK, and needs numpy, grpcio and protobuf. A Go
plugin is built against a checkout of buplab.`,
		Example: `  buplab plugin new myprior --lang python
  buplab plugin new myprior --lang go --checkout ~/src/buplab`,
		Args: oneArgument("the folder to write, as in: buplab plugin new myprior"),
		RunE: func(cmd *cobra.Command, args []string) error {
			config.Dir = args[0]
			steps, err := scaffold.Write(cmd.Context(), config)
			fmt.Fprint(cmd.OutOrStdout(), steps)
			return err
		},
	}
	cmd.Flags().StringVar(&config.Language, "lang", "go", "the `language`: go or python")
	cmd.Flags().StringVar(&config.Checkout, "checkout", "",
		"for Go, the `folder` of buplab's source (default: where this buplab was built, if that is still there)")
	completeFlag(cmd, "lang", scaffold.Languages()...)
	_ = cmd.MarkFlagDirname("checkout")
	return cmd
}

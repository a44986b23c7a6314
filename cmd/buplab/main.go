// Command buplab minimises costly functions without derivatives, and compares
// the methods that do so. Run "buplab help" for its subcommands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab/internal/version"
)

const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// failure marks an error that arose from the work itself. Any other error is
// taken to be bad usage or input.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func main() {
	os.Exit(run())
}

func run() int {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	// Should winding down take too long, a further Ctrl-C ends buplab outright.
	context.AfterFunc(ctx, func() { time.AfterFunc(3*time.Second, stop) })

	err := newRootCommand().ExecuteContext(ctx)
	if err != nil && !errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "buplab:", err)
	}
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case err == nil:
		return 0
	case errors.As(err, new(failure)):
		return exitFailed
	default:
		return exitUsage
	}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "buplab",
		Short: "Minimise costly functions without derivatives",
		Example: `  buplab minimize --problem rosenbrock --dim 10 --target 1e-12
  buplab minimize --x0 1,2,3 -- python3 simulate.py
  buplab sweep quick --out results && buplab report results`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(newMinimizeCommand(), newServeCommand(), newListCommand(), newVersionCommand(),
		newSweepCommand(), newReportCommand(), newBenchCommand(), newPluginCommand())
	addBuiltInCommands(root)
	requireSubcommand(root, "command")
	return root
}

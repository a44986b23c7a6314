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

	"github.com/spf13/cobra"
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
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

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
		Use:           "buplab",
		Short:         "Minimise costly functions without derivatives",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(newReportCommand())
	return root
}

package main

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab/internal/version"
	"github.com/buplab/buplab/kernels"
)

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "version",
		Short:             "Print the version, the CPU and the kernel set in use",
		Example:           "  buplab version\n  BUPLAB_KERNELS=go buplab version",
		Args:              atMost(0, "buplab version"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			set, err := kernels.New("")
			if err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "buplab   %s\nbuilt    with %s for %s/%s\ncpu      %s\nkernels  %s (available: %s)\n",
				version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH, kernels.CPU(),
				set.Name(), strings.Join(kernels.Available(), ", "))
			return nil
		},
	}
}

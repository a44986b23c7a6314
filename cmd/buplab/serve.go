package main

import (
	"github.com/spf13/cobra"
)

func newServeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Hand out points and take back values, as JSON Lines on stdin and stdout",
		Long: `Serve lets a program in any language own the loop. It reads one JSON request on
each line of stdin, writes one reply on a line of stdout, and exits when stdin closes.

  {"op": "start", "version": 1, "run": {"x0": [0, 0], "budget": 100}}
      {"version":1,"ask":[{"id":1,"x":[0,0]}]}
  {"op": "tell", "id": 1, "f": 17}
      {"ask":[{"id":2,"x":[1,0]}],"best":{"x":[0,0],"f":17}}

The keys of "run" are the flags of "buplab minimize", with _ for -. The last reply
holds a "result". A request that is refused gets an "error", and changes nothing.
docs/serve.md has the whole protocol.`,
		Example:           `  echo '{"op": "start", "version": 1, "run": {"x0": [1, 2]}}' | buplab serve`,
		Args:              atMost(0, "buplab serve"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()); err != nil {
				return failure{err}
			}
			return nil
		},
	}
}

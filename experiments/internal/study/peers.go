package study

import (
	"fmt"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/results"
)

func shippedRuns(yield func(results.Run, error) bool) {
	for _, table := range []iter.Seq2[results.Run, error]{results.Peers(), results.CUTEstPeers()} {
		for run, err := range table {
			if !yield(run, err) {
				return
			}
		}
	}
}

// openPeer opens a solver of the shipped tables, or else a path.
func openPeer(name string) (Source, error) {
	shipped := results.PeerNames()
	if !slices.Contains(shipped, name) {
		if _, err := os.Stat(name); err != nil && !strings.ContainsAny(name, `./\`) {
			return Source{}, fmt.Errorf("unknown peer %q; the nearest is %q (shipped: %s)",
				name, option.Suggest(name, shipped), strings.Join(shipped, ", "))
		}
		return openPath(name)
	}
	source := Source{Name: name, Shipped: true, Budget: peersBudget, StopAt: tableStopAt}
	source.runs = func(yield func(results.Run, error) bool) {
		for run, err := range shippedRuns {
			if (err != nil || run.Solver == name) && !yield(run, err) {
				return
			}
		}
	}
	return source, nil
}

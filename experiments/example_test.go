package experiments_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/buplab/buplab/experiments"
)

func Example() {
	ctx := context.Background()
	sweep, err := experiments.Load(ctx, "testdata/format1.yaml")
	if err != nil {
		log.Fatal(err)
	}
	out, err := os.MkdirTemp("", "sweep")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(out) //nolint:errcheck // a temporary folder

	progress, err := sweep.Run(ctx, experiments.Options{Out: out})
	fmt.Println(sweep)
	fmt.Println(progress.Done, "done, error:", err)
	// Output:
	// format1: 2 solvers × 2 problems × 1 dimension × 1 seed × 2 noise levels = 8 runs
	// 8 done, error: <nil>
}

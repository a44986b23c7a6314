package plugins_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/priors/accepted"
	"github.com/buplab/buplab/priors/plugins"
)

// A plugin's main function is one call. Any PriorSource will do, a built-in one too.
func ExampleServe() {
	plugins.Serve(accepted.New())
}

func ExampleStart() {
	ctx := context.Background()
	// The path of any plugin goes here. This example's own binary is one.
	path, _ := os.Executable()
	plugin, err := plugins.Start(ctx, plugins.Config{Path: path, Fallback: accepted.NewLearned()})
	if err != nil {
		log.Fatal(err)
	}
	defer plugin.Close()

	result, err := buplab.Minimize(ctx, rosenbrock, []float64{-1.2, 1}, buplab.WithPriorSource(plugin))
	fmt.Printf("x = %.3f, error: %v, fault: %v\n", result.X, err, plugin.Fault())
	// Output: x = [1.000 1.000], error: <nil>, fault: <nil>
}

package oracle

import (
	"math/rand/v2"
	"testing"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/kernels"
)

// NewRun returns a run on f with a radius of 1, for tests of one step of a loop.
// The given points are its history, and the first of them is its start.
func NewRun(t testing.TB, f func(x []float64) float64, points ...[]float64) *core.Run {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	n := len(points[0])
	run := &core.Run{
		Dim: n, History: core.NewHistory(n), Failures: core.NewHistory(n), Radius: 1, FinalRadius: 1e-8,
		Workers: 1, Rand: rand.New(rand.NewPCG(1, 2)), Kernels: set,
	}
	for _, x := range points {
		run.History.Append(x, f(x))
	}
	run.EvaluateAll = func(_ []core.Kind, points [][]float64, indices []int) error {
		for i, x := range points {
			indices[i] = run.History.Append(x, f(x))
		}
		return nil
	}
	return run
}

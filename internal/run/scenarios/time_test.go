package scenarios_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab"
)

// ridges returns a value and m outputs of n variables, each a curved function of
// two of them. As residuals their sum of squares is the value; as constraints
// about n/4 of them are active at the minimum.
func ridges(n, m int) func(x []float64) (value float64, outputs []float64) {
	random, outputs := rand.New(rand.NewPCG(1, 2)), make([]float64, m)
	first, second, level := make([]int, m), make([]int, m), make([]float64, m)
	for j := range m {
		first[j], second[j], level[j] = j%n, random.IntN(n), 0.2*random.NormFloat64()
	}
	return func(x []float64) (float64, []float64) {
		for j := range outputs {
			outputs[j] = x[first[j]]*x[first[j]] + 0.5*x[first[j]]*x[second[j]] - 1.5 - level[j]
		}
		return floats.Dot(outputs, outputs), outputs
	}
}

// solverTime returns the method's own time for an evaluation, in a run that restarts
// until it has made that many. It also returns the most memory in use.
func solverTime(b *testing.B, shape string, n, m, evaluations int) (seconds, bytes float64) {
	f, outputs := ridges(n, m), []float64(nil)
	roles := map[string][]buplab.Role{
		"value": {"f"}, "residuals": slices.Repeat([]buplab.Role{"r"}, m), "constraints": append([]buplab.Role{"f"}, slices.Repeat([]buplab.Role{"le"}, m)...),
	}[shape]
	var inObjective time.Duration
	var memory runtime.MemStats
	calls, began := 0, time.Now()
	result, err := buplab.MinimizeOutputs(b.Context(), func(x []float64) ([]float64, error) {
		defer func(entered time.Time) { inObjective += time.Since(entered) }(time.Now())
		if calls++; calls%200 == 0 {
			runtime.ReadMemStats(&memory)
			bytes = max(bytes, float64(memory.Sys))
		}
		switch value, each := f(x); shape {
		case "value":
			return append(outputs[:0], value), nil
		case "residuals":
			return each, nil
		default:
			outputs = append(append(outputs[:0], chainedValley(x)), each...)
			return outputs, nil
		}
	}, slices.Repeat([]float64{0.5}, n), buplab.WithOutputs(roles...), buplab.WithBudget(evaluations), buplab.WithThreads(1),
		buplab.WithOption("restart_patience", "1000"))
	if err != nil {
		b.Fatal(err)
	}
	return (time.Since(began) - inObjective).Seconds() / float64(result.Evaluations), bytes
}

// BenchmarkOutputs reports the time for an evaluation with residuals or constraints,
// and its ratio to the time with the value alone.
func BenchmarkOutputs(b *testing.B) {
	for _, c := range []struct {
		shape             string
		n, m, evaluations int
	}{
		{"residuals", 20, 200, 1260}, {"constraints", 20, 20, 1260}, {"constraints", 50, 500, 1000},
		{"residuals", 10, 10_000, 2000}, {"residuals", 10, 100_000, 2000},
	} {
		b.Run(fmt.Sprintf("%s/n=%d/m=%d", c.shape, c.n, c.m), func(b *testing.B) {
			own, plain, bytes := math.Inf(1), math.Inf(1), 0.0
			for b.Loop() {
				seconds, _ := solverTime(b, "value", c.n, min(c.m, 200), c.evaluations)
				plain = min(plain, seconds)
				seconds, bytes = solverTime(b, c.shape, c.n, c.m, c.evaluations)
				own = min(own, seconds)
			}
			b.ReportMetric(1e6*own, "µs/evaluation")
			b.ReportMetric(own/plain, "×value-alone")
			b.ReportMetric(bytes/(1<<20), "MiB")
		})
	}
}

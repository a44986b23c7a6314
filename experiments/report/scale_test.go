package report_test

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/buplab/buplab/experiments/report"
	"github.com/buplab/buplab/internal/results"
)

// BenchmarkWrite reports on 5 solvers, 20 problems and 5 dimensions, with more
// and more seeds. Each run uses its whole budget and has a curve of full length.
func BenchmarkWrite(b *testing.B) {
	for _, runs := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(runs, "runs"), func(b *testing.B) {
			dir := b.TempDir()
			folder, err := results.Create(dir, results.Manifest{Runs: runs, Budget: 500, Settings: []byte("{}")})
			must(b, err)
			log, err := folder.NewLog(results.Environment{})
			must(b, err)
			random := rand.New(rand.NewPCG(1, 1))
			for index := range runs {
				must(b, log.Append(syntheticRun(index, random)))
			}
			must(b, log.Close())

			for b.Loop() {
				_, err := report.Write(b.Context(), io.Discard, report.Options{Paths: []string{dir}})
				must(b, err)
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}

func syntheticRun(index int, random *rand.Rand) results.Run {
	run := results.Run{
		Index: index, Suite: "toy", Solver: fmt.Sprint("solver", index%5), Problem: fmt.Sprint("problem", index/5%20),
		N: 10 * (1 + index/100%5), Seed: uint64(index / 500),
	}
	run.Evaluations = 500 * (run.N + 1)
	const steps = 160
	stride := 1 + random.IntN(run.Evaluations/steps)
	for step := range steps {
		evaluation := 1 + step*stride
		run.RelError = math.Pow(10, -(float64(step)+random.Float64())/10)
		run.Curve = append(run.Curve, results.Step{float64(evaluation), run.RelError})
		for level, tolerance := range results.Tolerances() {
			if run.Hits[level] == 0 && run.RelError < tolerance {
				run.Hits[level] = evaluation
			}
		}
	}
	return run
}

package scenarios_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
)

// BenchmarkWorkers times four workers against one, on the way to a relative
// error of 1e-5 at n = 20, with an objective that sleeps.
func BenchmarkWorkers(b *testing.B) {
	const sleep = 20 * time.Millisecond
	for _, name := range problems.Names("paper") {
		problem, err := problems.New("paper", name, 20, 42)
		if err != nil {
			b.Fatal(err)
		}
		target := problem.Minimum + 1e-5*math.Abs(problem.F(problem.Start)-problem.Minimum)
		seconds := func(b *testing.B, workers int) float64 {
			began := time.Now()
			result, err := buplab.Minimize(b.Context(), func(x []float64) (float64, error) {
				time.Sleep(sleep)
				return problem.F(x), nil
			}, problem.Start, buplab.WithTarget(target), buplab.WithWorkers(workers), buplab.WithRestarts(false))
			if result.Status != buplab.StatusTarget {
				b.Skipf("%d workers: %s short of the target, error %v", workers, result.Status, err)
			}
			b.ReportMetric(float64(result.Evaluations), fmt.Sprint("evaluations/", workers, "-workers"))
			return time.Since(began).Seconds()
		}
		b.Run(name, func(b *testing.B) {
			var one, four float64
			for b.Loop() {
				one, four = one+seconds(b, 1), four+seconds(b, 4)
			}
			b.ReportMetric(one/float64(b.N), "s/one-worker")
			b.ReportMetric(four/one, "four/one")
		})
	}
}

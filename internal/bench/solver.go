package bench

import (
	"context"
	"fmt"

	"github.com/buplab/buplab/internal/timing"
)

// TimedBudget is the number of evaluations, for each n + 1, over which a solver
// is timed. Its window of points is full for nearly all of them.
const TimedBudget = 60

// solverRounds is few, since a round is a whole run.
const solverRounds = 3

// Solver runs a method on one core, on a function of n variables that costs next
// to nothing, and returns the number of evaluations that it made.
type Solver func(ctx context.Context, method string, n, budget int) (evaluations int, err error)

func (p *Plan) timeSolver(ctx context.Context) (results []SolverResult, err error) {
	for _, method := range []string{"bup", "bup-fast"} {
		for _, n := range []int{10, 20, 50} {
			var samples timing.Samples
			for range min(p.rounds, solverRounds) {
				start := timing.Process.Used()
				evaluations, err := p.solver(ctx, method, n, TimedBudget*(n+1))
				if err != nil {
					return nil, fmt.Errorf("timing %s at n = %d: %w", method, n, err)
				}
				samples = append(samples, float64(timing.Process.Used()-start)/float64(evaluations))
			}
			results = append(results, SolverResult{Method: method, Variables: n, Nanoseconds: rounded(samples.Median())})
		}
	}
	return results, nil
}

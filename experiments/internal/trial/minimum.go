package trial

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/optimize"

	"github.com/buplab/buplab/experiments/problems"
)

// minima supplies f* at the dimensions for which none is on record, by the rule
// that gave those on record: the lowest value that BFGS reaches from the
// standard start. Each is computed once.
type minima struct{ byProblem sync.Map }

func (m *minima) of(name string, n int) float64 {
	type key struct {
		name string
		n    int
	}
	compute, _ := m.byProblem.LoadOrStore(key{name, n}, sync.OnceValue(func() float64 {
		p, _ := problems.New("paper", name, n, 0) // a rotation or a seed leaves f* as it is
		return localMinimum(p)
	}))
	return compute.(func() float64)()
}

func localMinimum(p problems.Problem) float64 {
	lowest := math.Inf(1)
	f := func(x []float64) float64 {
		value := p.F(x)
		if value < lowest {
			lowest = value
		}
		return value
	}
	gradient := func(g, x []float64) { fd.Gradient(g, f, x, &fd.Settings{Formula: fd.Central}) }
	// The search ends in an error once rounding hides all progress, as intended.
	_, _ = optimize.Minimize(optimize.Problem{Func: f, Grad: gradient}, p.Start,
		&optimize.Settings{MajorIterations: 10_000}, &optimize.BFGS{})
	return lowest
}

package scenarios_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab"
)

var mixtures = flag.Uint64("mixtures", 12, "how many problems TestMixedTroubles draws for each method")

// mixture is a problem with a random choice of the troubles of a real simulation.
type mixture struct {
	x0, lower, upper, center []float64
	unit, size, cliff        float64
	kinked                   bool
	workers                  int
	noise                    buplab.Option
}

func drawMixture(seed uint64) mixture {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(choices ...float64) float64 { return choices[random.IntN(len(choices))] }
	inf := math.Inf(1)
	m := mixture{
		unit: pick(1, 1, 1e-9, 1e9), size: pick(1, 1, 1e-100, 1e100), cliff: pick(inf, inf, 0.5, 0),
		kinked: random.IntN(3) == 0, workers: int(pick(1, 1, 3)),
	}
	m.noise = []buplab.Option{nil, nil, nil, buplab.WithAutoNoise(), buplab.WithNoise(m.size / 100)}[random.IntN(5)]
	bounded := random.IntN(2) == 0
	for range 1 + random.IntN(4) {
		start, below, above := m.unit*random.NormFloat64(), inf, inf
		if bounded {
			below, above = pick(0, 1e-15, 0.3, 5, inf), pick(0, 1e-15, 0.3, 5, inf)
		}
		m.x0, m.center = append(m.x0, start), append(m.center, start+m.unit*random.NormFloat64())
		m.lower, m.upper = append(m.lower, start-m.unit*below), append(m.upper, start+m.unit*above)
	}
	return m
}

func (m mixture) value(x []float64) (sum float64) {
	if (x[0]-m.x0[0])/m.unit > m.cliff {
		return math.NaN()
	}
	for i, v := range x {
		if u := (v - m.center[i]) / m.unit; m.kinked {
			sum += math.Abs(u)
		} else {
			sum += u*u + square(u*u)
		}
	}
	return m.size * sum
}

// TestMixedTroubles holds what every run promises, whatever it meets.
func TestMixedTroubles(t *testing.T) {
	const budget = 150
	forEachMethod(t, func(t *trial) {
		for seed := range *mixtures {
			m := drawMixture(seed)
			options := []buplab.Option{
				buplab.WithBounds(m.lower, m.upper), buplab.WithWorkers(m.workers), buplab.WithBudget(budget), m.noise,
			}
			if t.method != "bup" && buplab.Check(m.x0, append(options, buplab.WithMethod(t.method))...) != nil {
				continue
			}
			t.try(t.Context(), infallible(m.value), m.x0, options...)
			what, answer := fmt.Sprintf("at seed %d, %+v: ", seed, m), t.X
			t.require(t.err == nil && len(t.points) == t.Evaluations && t.Evaluations <= budget, what+"a normal end")
			t.require(!slices.ContainsFunc(t.Warnings, func(w string) bool { return strings.Contains(w, "outside") }), what+"no stray point")
			for k, x := range append(t.points, answer) {
				for i, v := range x {
					t.require(m.lower[i] <= v && v <= m.upper[i] && !math.IsInf(v, 0), what+"points within the bounds")
				}
				if k < len(t.points) && (m.noise == nil || math.IsNaN(t.values[k])) {
					t.require(!slices.ContainsFunc(t.points[:k], func(y []float64) bool { return slices.Equal(x, y) }), what+"no point twice")
				}
			}
			t.try(t.Context(), infallible(m.value), m.x0, options...)
			t.require(slices.Equal(answer, t.X), what+"the same run again")
			if t.T.Failed() {
				return
			}
		}
	})
}

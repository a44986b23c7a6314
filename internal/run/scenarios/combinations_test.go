package scenarios_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab"
)

var combinations = flag.Uint64("combinations", 120, "how many seeded combinations of features to try")

// combination is a convex problem in random units with a random choice of features.
// In plain units y its minimum is at 1 + i/n, where every active constraint and
// bound has a multiplier above zero. So the true answer is known whatever the choice.
type combination struct {
	seed                                         uint64
	units, best, pull                            []float64
	residuals, constrained, linear, tied, bounds bool
	log, noisy, failing, cheap, fast             bool
	workers                                      int
}

func drawCombination(seed uint64) combination {
	random := rand.New(rand.NewPCG(seed, 7))
	maybe := func(share float64) bool { return random.Float64() < share }
	c := combination{
		seed: seed, residuals: maybe(0.5), constrained: maybe(0.5), linear: maybe(0.25), tied: maybe(0.15), bounds: maybe(0.5),
		log: maybe(0.3), noisy: maybe(0.2), failing: maybe(0.3), cheap: maybe(0.25), fast: maybe(0.2), workers: 1 + 2*random.IntN(2),
	}
	n := 4 + random.IntN(3)
	for i := range n {
		c.units, c.best = append(c.units, math.Pow(10, 12*random.Float64()-6)), append(c.best, 1+float64(i)/float64(n))
	}
	// The unconstrained minimum is best + pull: beyond each limit, along its normal.
	c.pull = make([]float64, n)
	if c.constrained {
		floats.AddScaled(c.pull, 0.2, c.best)
	}
	if c.linear {
		c.pull[1], c.pull[2] = c.pull[1]+0.3, c.pull[2]+0.3
	}
	if c.bounds {
		c.pull[0] -= 0.4
	}
	return c
}

// draw returns random numbers that depend on the point alone, so that a
// resumed run meets the same noise and failures.
func (c combination) draw(x []float64, salt int) *rand.Rand {
	hash := c.seed + uint64(salt)
	for _, v := range x {
		hash = (hash ^ math.Float64bits(v)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	return rand.New(rand.NewPCG(hash, 1))
}

func (c combination) outputs(x []float64, shift, noise float64) []float64 {
	y, random := floats.DivTo(make([]float64, len(x)), x, c.units), c.draw(x, 1)
	floats.AddConst(shift, y)
	outputs := floats.SubTo(make([]float64, len(y)), y, c.best)
	floats.Sub(outputs, c.pull)
	outputs = append(outputs, 0.5, square(floats.Distance(y, c.best, 2)))
	if !c.residuals {
		outputs = []float64{floats.Dot(outputs, outputs)}
	}
	for j := range outputs {
		outputs[j] += noise * random.NormFloat64()
	}
	if c.constrained {
		outputs = append(outputs, floats.Dot(y, y)-floats.Dot(c.best, c.best), y[3]-9)
	}
	return outputs
}

func (c combination) inUnits(y ...float64) []float64 {
	return floats.MulTo(make([]float64, len(y)), y, c.units)
}

// row returns the coefficients of y[i] + weight·y[j], and its value at the minimum.
func (c combination) row(i, j int, weight float64) ([]float64, float64) {
	coefficients := make([]float64, len(c.units))
	coefficients[i], coefficients[j] = 1/c.units[i], weight/c.units[j]
	return coefficients, c.best[i] + weight*c.best[j]
}

func (c combination) options() []buplab.Option {
	n, roles := len(c.units), []buplab.Role{"f"}
	if c.residuals {
		roles = slices.Repeat([]buplab.Role{"r"}, n+2)
	}
	if c.constrained {
		roles = append(roles, "le", "le")
	}
	options := []buplab.Option{buplab.WithOutputs(roles...), buplab.WithWorkers(c.workers), buplab.WithSeed(c.seed)}
	add := func(wanted bool, option buplab.Option) {
		if wanted {
			options = append(options, option)
		}
	}
	sum, most := c.row(1, 2, 1)
	difference, gap := c.row(2, 3, -1)
	add(c.linear, linear(-inf, most, sum...))
	add(c.tied, linear(gap, gap, difference...))
	add(c.bounds, buplab.WithBounds(c.inUnits(append([]float64{1}, make([]float64, n-1)...)...), c.inUnits(slices.Repeat([]float64{5}, n)...)))
	add(c.log, buplab.WithLog(int(c.seed%2)))
	add(c.noisy, buplab.WithAutoNoise())
	add(c.fast, buplab.WithMethod("bup-fast"))
	add(c.cheap, buplab.WithCheapModel(func(x []float64) ([]float64, error) { return c.outputs(x, 0.03, 0), nil }))
	return options
}

// solve runs it, with a fatal error after the given number of calls if that is not zero.
func (c combination) solve(t *testing.T, killAfter int, options ...buplab.Option) (result buplab.Result, calls int, err error) {
	var mutex sync.Mutex
	result, err = buplab.MinimizeOutputs(t.Context(), func(x []float64) ([]float64, error) {
		mutex.Lock()
		defer mutex.Unlock()
		if killAfter > 0 && calls == killAfter {
			return nil, buplab.Fatal(errors.New("killed"))
		}
		calls++
		sum, most := c.row(1, 2, 1)
		if c.bounds && x[0] < c.units[0] || c.linear && floats.Dot(sum, x) > most+1e-14*(10+math.Abs(sum[1]*x[1])) {
			t.Errorf("%v is outside the limits", x)
		}
		if c.failing && c.draw(x, 2).Float64() < 0.1 {
			return []float64{math.NaN()}, nil
		}
		if c.noisy {
			return c.outputs(x, 0, 1e-4), nil
		}
		return c.outputs(x, 0, 0), nil
	}, c.inUnits(slices.Repeat([]float64{2.5}, len(c.units))...), append(c.options(), options...)...)
	return result, calls, err
}

func TestEachCombinationWorksOrIsRefusedAtOnce(t *testing.T) {
	for seed := range *combinations {
		c := drawCombination(seed)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			whole, calls, err := c.solve(t, 0)
			if refused := c.linear && c.cheap || c.linear && c.log && seed%2 == 1 || c.tied && c.cheap && c.bounds; refused {
				if err == nil || calls > 0 {
					t.Fatalf("%+v: %d calls, error %v", c, calls, err)
				}
				return
			}
			off, allowed := floats.Distance(floats.DivTo(make([]float64, len(c.units)), whole.X, c.units), c.best, 2), 1e-3
			if c.noisy {
				allowed = 0.05
			}
			if err != nil || whole.Status != buplab.StatusConverged || off > allowed || whole.Violation > 1e-8 {
				t.Fatalf("%+v: off by %.2g: %+v, error %v", c, off, whole, err)
			}
			if seed%8 != 0 {
				return // a journal waits for the disk at every evaluation
			}
			journal := buplab.WithJournal(filepath.Join(t.TempDir(), "run.jsonl"), "combination")
			_, before, _ := c.solve(t, 1+calls/2, journal)
			if resumed, after, err := c.solve(t, 0, journal); err != nil || before+after != calls || !slices.Equal(resumed.X, whole.X) {
				t.Errorf("%+v: %d and %d calls for %d: %+v, error %v", c, before, after, calls, resumed, err)
			}
		})
	}
}

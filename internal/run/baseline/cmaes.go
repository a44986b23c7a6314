package baseline

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/buplab/buplab/framework"
)

// NewCMAES returns the method named cma-es, which has no parts.
func NewCMAES(framework.Parts) framework.Method { return &cmaES{StepControl: true} }

// cmaES is gonum's CMA-ES. The first generation has the radius as its standard
// deviation.
type cmaES struct {
	Population  int  `option:"population" range:"[0,100000]" help:"points in a generation, at least 4; 0 means 4 + ⌊3 ln n⌋"`
	StepControl bool `option:"step_control" help:"scale the samples by the step size, which gonum's own code leaves out"`
}

func (*cmaES) Abilities() framework.Abilities { return framework.Abilities{} }

func (c *cmaES) Validate() error {
	if c.Population > 0 && c.Population < 4 {
		return fmt.Errorf("option population must be at least 4, or 0 for the default, not %d", c.Population)
	}
	return nil
}

func (c *cmaES) Minimize(run *framework.Run) error {
	population := cmp.Or(c.Population, 4+int(3*math.Log(float64(run.Dim))))
	source := rand.NewPCG(run.Rand.Uint64(), run.Rand.Uint64())
	b := newBaseline(run)
	if c.StepControl {
		b.ranked = newStepControl(b, population, *source).update
	}
	method := &optimize.CmaEsChol{InitStepSize: 1, Population: population, StopLogDet: math.NaN(), Src: source}
	return b.drive(method, population)
}

// stepControl is cumulative step-size adaptation (Hansen, arXiv:1604.00772).
// gonum 0.17 adapts a step size but samples without it, so that it closes in
// only as fast as its covariance shrinks. This stretches its samples about
// their mean, which changes no ranking that it sees.
type stepControl struct {
	*baseline
	// twin repeats the standard normal draws behind gonum's samples.
	twin    *rand.Rand
	draws   [][]float64
	order   []int
	weights []float64
	path    []float64

	mass, rate, damping float64 // μ_eff, c_σ and d_σ
}

func newStepControl(b *baseline, population int, twin rand.PCG) *stepControl {
	s := &stepControl{baseline: b, twin: rand.New(&twin), path: make([]float64, b.run.Dim)}
	for i := range population {
		s.draws, s.order = append(s.draws, make([]float64, b.run.Dim)), append(s.order, i)
	}
	for i := range population / 2 {
		s.weights = append(s.weights, math.Log((float64(population/2)+0.5)/float64(i+1)))
	}
	floats.Scale(1/floats.Sum(s.weights), s.weights)
	n := float64(b.run.Dim)
	s.mass = 1 / floats.Dot(s.weights, s.weights)
	s.rate = (s.mass + 2) / (n + s.mass + 5)
	s.damping = 1 + 2*max(0, math.Sqrt((s.mass-1)/(n+1))-1) + s.rate
	return s
}

// update adapts the scale to one generation, and keeps its new mean in place.
func (s *stepControl) update(points [][]float64, values []float64) {
	for k, draw := range s.draws {
		s.order[k] = k
		for i := range draw {
			draw[i] = s.twin.NormFloat64()
		}
	}
	slices.SortStableFunc(s.order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	for rank, k := range s.order {
		values[k] = float64(rank) // so that gonum breaks ties in the same way
	}
	floats.Scale(1-s.rate, s.path)
	for rank, weight := range s.weights {
		floats.AddScaled(s.path, weight*math.Sqrt(s.rate*(2-s.rate)*s.mass), s.draws[s.order[rank]])
	}
	n := float64(len(s.path))
	expected := math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n)) // the length of a random path
	scale := s.scale * math.Exp(s.rate/s.damping*(floats.Norm(s.path, 2)/expected-1))
	for rank, weight := range s.weights {
		floats.AddScaled(s.origin, (s.scale-scale)*weight, points[s.order[rank]])
	}
	s.scale, s.run.Trace.Radius = scale, scale
}

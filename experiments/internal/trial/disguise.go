package trial

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/buplab/buplab/experiments/internal/sweepfile"
)

// stream returns a run's random numbers for one purpose. All solvers meet the
// same ones, which sharpens their comparison.
func stream(run sweepfile.Run, purpose string) *rand.Rand {
	name := fnv.New64a()
	fmt.Fprint(name, run.Problem.Name, "/", run.N, purpose)
	return rand.New(rand.NewPCG(run.Seed, name.Sum64()))
}

// A disguise is a problem as its solver meets it: with noise, and with the
// hardships of the solver's entry. Points in the solver's units are called y.
type disguise struct {
	problem *problem
	units   []float64 // y = x·units; nil if they are the same

	box
	start []float64
	roles roles

	sum             func(outputs []float64) []float64 // of the residuals, if the solver is not given them
	constraintUnits []float64                         // for each output
	digits          int

	absoluteNoise, relativeNoise float64
	failures                     float64
	noise, luck                  *rand.Rand
}

func (r *Runner) disguise(p *problem, run sweepfile.Run) *disguise {
	s := run.Solver
	d := &disguise{
		problem: p, box: p.box, start: slices.Clone(p.start), roles: p.roles,
		sum:    func(outputs []float64) []float64 { return outputs },
		digits: int(s.Number(sweepfile.Digits)), failures: s.Number(sweepfile.Failures),
		absoluteNoise: run.Noise, noise: stream(run, ""), luck: stream(run, "/failures"),
	}
	if r.Sweep.RelativeNoise {
		d.absoluteNoise, d.relativeNoise = 0, run.Noise
	}
	if !run.Needs().Residuals {
		d.roles, d.sum = p.roles.summed()
	}
	if spread := s.Number(sweepfile.Units); spread > 1 {
		d.drawUnits(spread, stream(run, "/units"))
	}
	if spread := s.Number(sweepfile.ConstraintUnits); spread > 1 {
		d.drawConstraintUnits(spread, stream(run, "/constraint units"))
	}
	return d
}

// drawUnits leaves alone a variable that starts at 0, since nothing would tell a solver its size.
func (d *disguise) drawUnits(spread float64, random *rand.Rand) {
	d.box = box{slices.Clone(d.lower), slices.Clone(d.upper)}
	for i, start := range d.problem.start {
		unit := math.Pow(spread, 2*random.Float64()-1)
		if start == 0 {
			unit = 1
		}
		d.units, d.start[i] = append(d.units, unit), start*unit
		if d.lower != nil {
			d.lower[i] *= unit
			d.upper[i] *= unit
		}
	}
}

func (d *disguise) drawConstraintUnits(spread float64, random *rand.Rand) {
	powers := int(math.Log10(spread) + 1e-9)
	for _, role := range d.roles {
		unit := 1.0
		if !isObjective(role) {
			unit = math.Pow10(random.IntN(2*powers+1) - powers)
		}
		d.constraintUnits = append(d.constraintUnits, unit)
	}
}

// point returns y in the problem's units. Rounding moves neither the start, nor a point out of the box.
func (d *disguise) point(y []float64) []float64 {
	if d.units == nil {
		return y
	}
	x := make([]float64, len(y))
	for i, unit := range d.units {
		if x[i] = y[i] / unit; y[i] == d.start[i] {
			x[i] = d.problem.start[i]
		}
	}
	if d.excess(y) == 0 {
		d.problem.clamp(x)
	}
	return x
}

var errRandomFailure = errors.New("a random failure, as the sweep asks for")

// outputs evaluates the problem at x, unless this evaluation is to fail. The start never does.
func (d *disguise) outputs(x []float64) ([]float64, error) {
	if d.luck.Float64() < d.failures && !slices.Equal(x, d.problem.start) {
		return d.problem.roles.finite(nil, errRandomFailure)
	}
	return d.problem.outputs(x)
}

// show turns the problem's outputs, which it overwrites, into those that the solver is given.
func (d *disguise) show(outputs []float64) []float64 {
	for i, role := range d.problem.roles {
		if d.relativeNoise > 0 && isObjective(role) {
			outputs[i] *= 1 + d.relativeNoise*d.noise.NormFloat64()
		}
	}
	shown := d.convert(outputs)
	for i, role := range d.roles {
		if d.absoluteNoise > 0 && isObjective(role) {
			shown[i] += d.absoluteNoise * d.noise.NormFloat64()
		}
		if d.digits > 0 {
			shown[i], _ = strconv.ParseFloat(strconv.FormatFloat(shown[i], 'e', d.digits-1, 64), 64) // ±Inf past the largest number
		}
	}
	return shown
}

// convert is show without noise or rounding.
func (d *disguise) convert(outputs []float64) []float64 {
	converted := d.sum(outputs)
	for i, unit := range d.constraintUnits {
		converted[i] *= unit
	}
	return converted
}

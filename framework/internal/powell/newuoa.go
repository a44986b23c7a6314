// Package powell is the trust-region loop of Powell's NEWUOA, and the paper's
// bup-newuoa on top of it. docs/newuoa.md explains both.
package powell

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/framework/internal/trust"
	"github.com/buplab/buplab/internal/vec"
)

// newuoa holds the options and parts of a Powell-type loop.
type newuoa struct {
	core.Parts
	trust.Rule

	// M is the number of points besides the centre. Zero means 2n.
	M int `option:"m" range:"[0,10000]" help:"points besides the centre, from n+1 to n(n+3)/2; 0 means 2n"`
	// Mu is the threshold μ_M of (50) as a share of μ₀ (78).
	Mu float64 `option:"mu" range:"(0,1]" help:"the certificate's threshold (50), as a fraction of the fallback bound (78)"`
	// ShrinkSafeguard keeps the radius from collapsing after one poor step.
	ShrinkSafeguard float64 `option:"shrink_safeguard" range:"[0,0.99]" help:"least share of the radius that a poor step leaves"`
	// TraceLambdaMin costs an eigensolve for each model.
	TraceLambdaMin bool `option:"trace_lambda_min" help:"compute λ_min (50) and κ_geo (51) for the trace, at one eigensolve for each model"`
}

// NewNEWUOA returns the method named newuoa, with the settings of Table 2.
func NewNEWUOA(parts core.Parts) core.Method {
	return &newuoa{Parts: parts, Rule: trust.PaperRule(), Mu: 0.1}
}

// Abilities implements [core.Method].
func (*newuoa) Abilities() core.Abilities { return core.Abilities{} }

// Validate returns an error if the options contradict each other, or a part is missing.
func (m *newuoa) Validate() error {
	return errors.Join(guard.CheckParts(m.Parts, false), m.CheckRatios())
}

// ValidateDim returns an error if the options do not suit n variables.
func (m *newuoa) ValidateDim(n int) error {
	if most := core.CoefficientCount(n) - 1; m.M != 0 && (m.M <= n || m.M > most) {
		return fmt.Errorf("option m must be from %d to %d for %d variables, not %d", n+1, most, n, m.M)
	}
	return nil
}

// Minimize implements [core.Method].
func (m *newuoa) Minimize(run *core.Run) error {
	return newLoop(m, run).descend(run.Radius)
}

// loop is the state of one run of [newuoa] or [bupNEWUOA].
type loop struct {
	*newuoa
	run     *core.Run
	stepper guard.Stepper
	fitter  *fitter

	size        int   // m + 1
	set         []int // the working set, lowest point first
	radius, rho float64
	// misses holds the model's errors at the last three points, or +Inf for a
	// point that was further than ρ.
	misses [3]float64
	// paid is the count of evaluations at the last iteration, and idle the
	// number of iterations since it changed.
	paid, idle int

	lagrange, inverse []float64 // scratch
	repairs           guard.Repair
	certified         completion.Certificate
}

const (
	// Squares and fourth powers of radii within these limits stay in range.
	leastRadius, greatestRadius = 1e-140, 1e140
	// reach is how many radii from the centre a point counts as near.
	reach = 2
)

// errResolved says that floating point cannot tell the set's points or values apart.
var errResolved = errors.New("the working set is below the resolution of floating point")

func newLoop(m *newuoa, run *core.Run) *loop {
	size := cmp.Or(m.M, 2*run.Dim) + 1
	return &loop{
		newuoa: m, run: run, stepper: guard.Stepper{Solver: m.Subproblem}, repairs: guard.Repair{Strategy: m.Repair},
		fitter: newFitter(run),
		size:   size, set: []int{run.Start},
	}
}

// descend lays a design of the given radius around the lowest point, and
// iterates until ρ has reached the final radius.
func (l *loop) descend(radius float64) error {
	l.rho = min(max(radius, l.finalRadius()), greatestRadius)
	l.radius = l.rho
	l.fitter.reset()
	vec.Fill(l.misses[:], math.Inf(1))
	err := l.design(core.KindDesign)
	if err == nil {
		err = l.fit()
	}
	for ; err == nil; l.run.Trace.Iteration++ {
		err = l.iterate()
	}
	if errors.Is(err, errResolved) {
		return nil
	}
	return err
}

// iterate takes one trust-region step. After a poor one it repairs the set, or
// else, if the radius is already at ρ, lowers ρ.
func (l *loop) iterate() error {
	step, err := l.stepper.Propose(l.fitter.model, l.radius, core.Box{}, l.run.Kernels)
	if err != nil {
		return err
	}
	length, ratio := min(step.Length, l.radius), math.Inf(-1)
	short := length < l.rho/2 || !(step.Decrease > 0)
	trusted := short && l.accurate(step)
	if short {
		err = l.shrinkWithoutTrial()
	} else {
		ratio, err = l.try(step)
	}
	switch stuck, succeeded := l.stuck(), ratio > l.Eta1; {
	case err != nil:
		return err
	case stuck:
		return l.refine()
	case succeeded:
		return nil
	case !trusted:
		if changed, err := l.repair(); changed || err != nil {
			return err
		}
	}
	gained, canShrink, steppedBeyondRho := ratio > 0, l.radius > l.rho, !short && length > l.rho
	if gained || canShrink || steppedBeyondRho {
		return nil
	}
	if lastChance := short && step.Decrease > 0 && l.rho <= l.finalRadius(); lastChance {
		// The step that was too short to learn from may still be the best point.
		if _, err := l.run.Evaluate(core.KindTrial, step.Point); err != nil {
			return err
		}
	}
	return l.refine()
}

// accurate is Powell's test that recent errors are too small to hide a
// decrease at distance ρ/2, so that ρ may fall without a repair.
func (l *loop) accurate(step guard.Step) bool {
	// For a Newton step the decrease is half the curvature times length².
	curvature := 2 * step.Decrease / step.Length / step.Length
	return slices.Max(l.misses[:]) <= curvature*l.rho*l.rho/8
}

// stuck reports whether many iterations have only revisited known points.
func (l *loop) stuck() bool {
	if paid := l.run.History.Len() + l.run.Failures.Len(); paid != l.paid {
		l.paid, l.idle = paid, 0
	}
	l.idle++
	return l.idle > 2*l.size+20
}

func (l *loop) setRadius(radius float64) {
	l.radius = min(radius, greatestRadius)
	if nearRho := l.radius <= 1.5*l.rho; nearRho {
		l.radius = l.rho
	}
	l.run.Trace.Radius = l.radius
}

func (l *loop) shrinkWithoutTrial() error {
	if l.radius == l.rho {
		return nil
	}
	l.setRadius(l.radius / 10)
	return l.fit()
}

// try evaluates a step, and updates the radius, the set and the model. It
// returns the ratio (24), or −Inf if the point did not enter the set.
func (l *loop) try(step guard.Step) (ratio float64, err error) {
	index, err := l.run.Evaluate(core.KindTrial, step.Point)
	if err != nil {
		return 0, err
	}
	length := min(step.Length, l.radius)
	if nothingNew := index == core.Unusable || slices.Contains(l.set, index); nothingNew {
		l.setRadius(min(l.GammaDec, 0.5) * length)
		return math.Inf(-1), l.fit()
	}
	history := l.run.History
	ratio = (history.Value(l.set[0]) - history.Value(index)) / step.Decrease
	l.recordMiss(index)
	switch {
	case ratio <= l.Eta1:
		l.setRadius(max(l.GammaDec*length, l.ShrinkSafeguard*l.radius))
	case ratio <= l.Eta2:
		l.setRadius(max(l.GammaDec*l.radius, length))
	default:
		l.setRadius(max(l.GammaDec*l.radius, l.GammaInc*length))
	}
	l.fitter.noteTrial(ratio, ratio <= l.Eta1)
	if !l.admit(index) {
		ratio = math.Inf(-1)
	}
	return ratio, l.fit()
}

func (l *loop) recordMiss(index int) {
	model, x := l.fitter.model, l.run.History.Point(index)
	miss := math.Inf(1)
	if vec.Distance(x, model.Center) <= 1.001*l.rho {
		miss = math.Abs(l.run.History.Value(index) - model.At(x))
	}
	l.misses = [3]float64{miss, l.misses[0], l.misses[1]}
}

// refine lowers ρ, about tenfold, or returns errResolved if it is final.
func (l *loop) refine() error {
	final, previous := l.finalRadius(), l.rho
	switch left := l.rho / final; {
	case left <= 1:
		return errResolved
	case left <= 16:
		l.rho = final
	case left <= 250:
		l.rho = math.Sqrt(left) * final
	default:
		l.rho /= 10
	}
	l.setRadius(previous / 2)
	l.idle = 0
	vec.Fill(l.misses[:], math.Inf(1))
	return l.fit()
}

// finalRadius is the run's, unless the centre's coordinates are too large to
// show a step of that length.
func (l *loop) finalRadius() float64 {
	final := max(l.run.FinalRadius, leastRadius)
	for _, x := range l.run.History.Point(l.set[0]) {
		final = max(final, 0x1p-49*math.Abs(x))
	}
	return final
}

package framework

import (
	"math"
	"slices"
)

// bup holds the options and parts of the default method.
type bup struct {
	Parts

	Window      int     `option:"window" range:"[2,100]" help:"points in the model for each variable, at least"`
	SmallWindow int     `option:"small_window" range:"[0,5000]" help:"points in the model when variables are few: this many, or 1.5 times the number of coefficients"`
	Epoch       float64 `option:"epoch" range:"[0.1,10]" help:"how long a prior lasts: the points appended, for each variable"`
	Evidence    bool    `option:"evidence" help:"let the data weigh the parts of the covariance"`
	Trend       bool    `option:"trend" help:"let the data rescale the prior's Hessian, and add a multiple of the identity"`
	// SparseRemainder has an effect only with a prior that has a diagonal.
	SparseRemainder bool `option:"sparse_remainder" help:"expect cubic and quartic terms where the prior's diagonal expects curvature"`
	Rescale         bool `option:"rescale" help:"change the units of variables whose curvature is far from typical"`
	RestartPatience int  `option:"restart_patience" range:"[1,1e6]" help:"restarts in a row that may find nothing lower"`
}

// NewBUP returns the default method, named bup: soft-MAP completion (39) over a
// wide window of old points, inside Powell's two-radius trust-region loop. The
// observation covariance R models the Taylor remainder, so that distant points
// help rather than mislead. It is this project's own use of the paper's formula,
// and the paper's theorems do not cover it; docs/method.md explains it.
func NewBUP(parts Parts) Method { return newBUP(parts) }

// NewBUPFast returns the method named bup-fast: the loop of [NewBUP] with a
// smaller window, a prior that is renewed less often, and no weighing of evidence.
func NewBUPFast(parts Parts) Method {
	method := newBUP(parts)
	method.Window, method.SmallWindow, method.Epoch, method.Evidence = 2, 30, 1.5, false
	return method
}

func newBUP(parts Parts) *bup {
	return &bup{
		Parts: parts, Window: 4, SmallWindow: 200, Epoch: 0.5,
		Evidence: true, Trend: true, SparseRemainder: true, Rescale: true, RestartPatience: 8,
	}
}

// Abilities implements [Method].
func (b *bup) Abilities() Abilities {
	return Abilities{Bounds: true, Noise: true, AutoNoise: true, Restarts: true, FirstModel: true}
}

// Validate returns an error if a part is missing.
func (b *bup) Validate() error { return b.checkParts(true) }

// Minimize implements [Method].
func (b *bup) Minimize(run *Run) error {
	d := &descent{bup: b, run: run, epoch: epoch{model: NewModel(run.Dim)}}
	d.priors.source, d.repairs.strategy, d.stepper.solver = b.Prior, b.Repair, b.Subproblem
	d.posterior.init(b, run)
	d.stretch = slices.Repeat([]float64{1}, run.Dim)
	if err := d.descendFirst(); err != nil {
		return err
	}
	run.SuspectedNoise = d.suspectedNoise()
	if !run.Restarts {
		return nil
	}
	return d.restartWhileFruitful()
}

const (
	poorRatio   = 0.1  // η₁ of §2.2
	goodRatio   = 0.7  // η₂
	shrinkBy    = 0.6  // of the step's length, after a poor step
	growBy      = 2.5  // of the step's length, after a good one
	keepAtLeast = 0.5  // of the radius, after any but a poor step
	shortStep   = 0.5  // of the resolution: a shorter step is not worth its cost
	refineBy    = 0.4  // the resolution's factor when it falls
	snapWithin  = 1.5  // a radius this near the resolution becomes it
	radiusRange = 1e50 // the radius stays within this factor of the first
)

// descent is the state of [bup] on its way down to one minimum.
type descent struct {
	*bup
	run     *Run
	priors  priorCaller
	repairs repairCaller
	stepper stepper

	center     int     // index in the history
	radius     float64 // Δ
	resolution float64 // Powell's ρ: the least radius for now
	downward   bool    // the design's last success lowered its variable
	repaired   int     // repair evaluations since the last gain or refinement

	epoch
	noiseState
	units
	batch  batch
	minima []int   // where earlier descents ended
	best   int     // the lowest of them
	lowest float64 // and its value
}

// descend iterates until the resolution can fall no further.
func (d *descent) descend() error {
	for ; ; d.run.Trace.Iteration++ {
		if err := d.updateModel(); err != nil {
			return err
		}
		if d.flat() || d.retracing() || d.stalledInNoise() {
			return nil
		}
		atResolution := d.radius <= d.resolution
		gained, err := d.takeStep()
		if err != nil {
			return err
		}
		if gained || !atResolution {
			continue
		}
		repaired, err := d.repair()
		if err != nil {
			return err
		}
		if repaired {
			continue
		}
		if done, err := d.refine(); done || err != nil {
			return err
		}
	}
}

// takeStep tries the model's minimiser, and updates the radius by the outcome.
func (d *descent) takeStep() (gained bool, err error) {
	step, err := d.stepper.propose(d.model, d.radius, d.run.Box, d.run.Kernels)
	if err != nil {
		return false, err
	}
	if step.length < shortStep*d.resolution && !d.atNoiseFloor || !(step.decrease > 0) {
		d.radius = max(d.radius/10, d.resolution)
		return false, nil
	}
	index, err := d.evaluateStep(step)
	if err == nil && d.hitWall(index) {
		step, index, err = d.sidestep(step)
	}
	if err != nil {
		return false, err
	}

	ratio := math.Inf(-1)
	if index >= d.seen {
		// The slack keeps noise from passing for a wrong model.
		slack := 2 * d.run.Noise
		ratio = (d.centerValue() - d.run.History.Value(index) + slack) / (step.decrease + slack)
	}
	switch {
	case ratio <= poorRatio:
		d.radius = shrinkBy * step.length
	case ratio <= goodRatio:
		d.radius = max(keepAtLeast*d.radius, step.length)
	default:
		d.radius = min(max(keepAtLeast*d.radius, growBy*step.length), radiusRange*d.run.Radius)
	}
	if d.radius <= snapWithin*d.resolution {
		d.radius = d.resolution
	}
	gained = index >= d.seen && d.run.History.Value(index) < d.centerValue()-d.run.Noise
	if gained {
		d.repaired = 0
	}
	return gained, nil
}

// repair lets the strategy improve the window, and reports whether it did.
func (d *descent) repair() (bool, error) {
	// The limit ends a strategy that is never content, as rounding can make it.
	if d.repaired > 3*d.run.Dim+10 {
		return false, nil
	}
	if err := d.updateModel(); err != nil {
		return false, err
	}
	request := d.repairRequest()
	set, err := d.repairs.repairInPlace()
	if err != nil {
		return false, err
	}
	if len(set) < len(request.Set) || !slices.Equal(set[:len(request.Set)], request.Set) {
		// The strategy dropped points. Those that it added come in as new ones do.
		kept := slices.DeleteFunc(slices.Clone(set), func(index int) bool { return index >= d.seen })
		if err := d.beginEpoch(kept); err != nil {
			return false, err
		}
	}
	d.repaired++
	return d.run.History.Len() > d.seen, nil
}

// repairRequest describes the window to the strategy, with the centre first.
func (d *descent) repairRequest() *RepairRequest {
	d.posterior.viewRadius = d.radius
	request := d.repairs.prepare(d.run, KindRepair, d.posterior.set, d.radius, &d.posterior, d.model)
	at := slices.Index(request.Set, d.center)
	request.Set[0], request.Set[at] = d.center, request.Set[0]
	return request
}

// refine lowers the resolution, or reports that it is final.
func (d *descent) refine() (done bool, err error) {
	final := max(d.run.FinalRadius/slices.Max(d.stretch), d.run.Radius/radiusRange)
	if d.resolution <= final {
		return true, nil
	}
	d.repaired = 0
	finer := max(refineBy*d.resolution, final)
	if d.run.Noise > 0 {
		if finer, err = d.aboveNoise(finer); err != nil {
			return false, err
		}
	}
	d.radius = max(d.resolution/2, finer)
	d.resolution, d.stale = finer, d.stale || finer != d.resolution
	return false, nil
}

// flat reports whether the latest values differ by rounding alone.
func (d *descent) flat() bool {
	history := d.run.History
	first := history.Len() - (2*d.run.Dim + 4)
	if first < d.oldest {
		return false
	}
	value := history.Value(d.center)
	for i := history.Len() - 1; i >= first; i-- {
		if math.Abs(history.Value(i)-value) > roundingError(value) {
			return false
		}
	}
	return true
}

func roundingError(value float64) float64 {
	return 0x1p-51 * math.Abs(value)
}

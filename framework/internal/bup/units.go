package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

const (
	// With units guessed from the start, the first radius is guessedRadius of them. A
	// guess is at most boxShare of the bounds' width.
	guessedRadius = 1.4
	boxShare      = 0.4
	// Units are uneven if the curvature asks to multiply or divide one by this.
	// Several outputs are modelled mostly by their slopes, and bear more.
	unevenBy      = 2.0
	unevenOutputs = 8.0
	rescaleStep   = 8.0 // the most that one epoch changes a unit by
	// A model's diagonal is often wrong, so a change of units waits for this many
	// uneven epochs in a row, unless they already differ by knownUneven.
	unevenEpochs = 4
	knownUneven  = 32.0
	mostRescales = 100    // each takes time in proportion to the history
	widestUnit   = 0x1p40 // of the first
	// A variable's size is its value, or smallShare of its first step if that is more.
	// It is known well enough at finalShare of that.
	smallShare = 0.1
	finalShare = 1e-6
	leastMove  = 1e-8 // of its start, for one that has not moved
)

// units is what a descent knows of the variables' natural sizes.
type units struct {
	run      *core.Run
	enabled  bool
	stretch  []float64 // each variable's unit over the user's
	first    []float64 // the same after the first design; nil before
	rescales int
	uneven   int // epochs in a row

	factors, sorted []float64
}

func newUnits(run *core.Run, enabled bool) *units {
	return &units{run: run, enabled: enabled, stretch: slices.Repeat([]float64{1}, run.Dim), factors: make([]float64, run.Dim)}
}

// guess returns factors that make each variable's unit the size of its start. The
// points of a warm start, which take the design's place, may show it to be larger.
func (u *units) guess(warm bool) []float64 {
	run := u.run
	for i, x := range run.History.Point(run.Start) {
		size := math.Abs(x)
		for index := 0; warm && index < run.History.Len(); index++ {
			size = max(size, math.Abs(run.History.Point(index)[i]-x)/2)
		}
		if size == 0 {
			size = min(1, 1/run.Space.Scale[i]) // the user's own unit
		}
		if run.Box.Bounded() {
			size = min(size, boxShare*(run.Box.Upper[i]-run.Box.Lower[i]))
		}
		u.factors[i] = vec.NearestPowerOfTwo(size)
	}
	return u.factors
}

// guessedBelow returns how many times smaller than the user's the unit of variable i
// is, while that is only a guess; afterwards 1.
func (u *units) guessedBelow(i int) float64 {
	if u.first != nil {
		return 1
	}
	return 1 / u.stretch[i]
}

// settle ends the guessing.
func (u *units) settle() { u.first = slices.Clone(u.stretch) }

// firstStep returns the first radius along variable i, in its unit of now.
func (u *units) firstStep(i int) float64 { return u.run.Radius * u.first[i] / u.stretch[i] }

// size returns that of variable i at the value x.
func (u *units) size(i int, x float64) float64 {
	return max(math.Abs(x), smallShare*min(u.firstStep(i), u.run.Radius))
}

// smallest returns the least of the variables' sizes at x.
func (u *units) smallest(x []float64) float64 {
	least := math.Inf(1)
	for i := range x {
		least = min(least, u.size(i, x[i]))
	}
	return least
}

// finest returns the resolution at which every variable is known well enough. One
// that has moved by far less than its size may be an offset, such as a date, and is
// judged against that move.
func (u *units) finest(x []float64) float64 {
	run := u.run
	if !run.DefaultFinalRadius {
		return run.FinalRadius / slices.Max(u.stretch)
	}
	least := u.smallest(x)
	for i, start := range run.History.Point(run.Start) {
		if onBound := run.Box.Bounded() && (x[i] == run.Box.Lower[i] || x[i] == run.Box.Upper[i]); !onBound && start != 0 {
			least = min(least, max(math.Abs(x[i]-start)/smallShare, leastMove*math.Abs(start)))
		}
	}
	return finalShare * least
}

// evenOut returns factors for the units if the variables' curvatures are far
// apart, so that a round trust region suits them all. Otherwise it returns nil.
func (u *units) evenOut(model *core.Model, radius float64) []float64 {
	if !u.enabled || u.rescales >= mostRescales {
		return nil
	}
	for i := range u.factors {
		u.factors[i] = math.Abs(model.Hessian.At(i, i))
	}
	u.sorted = append(u.sorted[:0], u.factors...)
	typical := median(u.sorted)
	for i, curvature := range u.factors {
		if u.factors[i] = math.Sqrt(typical / curvature); !vec.Positive(u.factors[i]) {
			u.factors[i] = 1
		}
	}
	limit := unevenBy
	if severalOutputs(u.run) {
		limit = unevenOutputs
	}
	if even := slices.Max(u.factors) < limit && slices.Min(u.factors) > 1/limit; even {
		u.uneven = 0
		return nil
	}
	u.uneven++
	if convinced := u.spread() >= knownUneven || u.uneven >= unevenEpochs; !convinced {
		return nil
	}
	for i, wanted := range u.factors {
		change := u.stretch[i] / u.first[i]
		// A variable that enters linearly has no curvature. Its unit grows only until a
		// step could change it by its whole size.
		room := max(math.Abs(model.Center[i])/radius, u.firstStep(i)/radius, 1)
		wanted = min(max(wanted, 1/rescaleStep, 1/widestUnit/change), rescaleStep, widestUnit/change, room)
		u.factors[i] = vec.NearestPowerOfTwo(wanted)
	}
	return u.factors
}

// spread returns how far apart the curvature has moved the units.
func (u *units) spread() float64 {
	least, most := math.Inf(1), 0.0
	for i, stretch := range u.stretch {
		least, most = min(least, stretch/u.first[i]), max(most, stretch/u.first[i])
	}
	return most / least
}

// multiply changes each unit by its factor.
func (u *units) multiply(factors []float64) {
	for i, factor := range factors {
		u.stretch[i] *= factor
	}
	u.rescales, u.uneven = u.rescales+1, 0
	u.run.Rescale(factors)
}

// rescaleModel expresses m in units that are factors times the old.
func rescaleModel(m *core.Model, factors []float64) {
	for i, factor := range factors {
		m.Center[i] /= factor
		m.Gradient[i] *= factor
		row := m.Hessian.Row(i)
		for j := range row {
			row[j] = row[j] * factor * factors[j]
		}
	}
}

// median sorts values and returns their middle, geometrically if there are two.
func median(values []float64) float64 {
	slices.Sort(values)
	low, high := values[(len(values)-1)/2], values[len(values)/2]
	if low == 0 {
		return high
	}
	return low * math.Sqrt(high/low)
}

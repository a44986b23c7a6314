package composite

import (
	"errors"
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	penaltyMargin = 2.0  // over the least penalty that would do
	penaltyDecay  = 0.5  // at each step
	leastPenalty  = 1e-3 // of the objective's slope
)

// ErrOverflow says that the predictions are not finite.
var ErrOverflow = errors.New("the model of the outputs is not finite; check their sizes")

// Merit orders outcomes by value + penalty·violation, so that a loop can trade one
// for the other. The violation is the 2-norm of what is broken, with each
// constraint divided by the length of its slope. That makes it a distance, whatever
// units the constraints are in.
type Merit struct {
	equalities []bool
	scales     []float64 // empty until the first model
	penalty    float64
	steepness  float64 // of the objective at the centre
}

// terms are the two parts of a merit.
type terms struct{ objective, violation float64 }

func (m *Merit) reset() { m.scales, m.penalty = m.scales[:0], 0 }

// weigh takes the constraints' scales from their slopes at the centre, which are columns.
func (m *Merit) weigh(slopes kernels.Matrix, values []float64) {
	m.scales = vec.Zeros(m.scales, slopes.Cols)
	for i := range slopes.Rows {
		for k, slope := range slopes.Row(i) {
			m.scales[k] = math.Hypot(m.scales[k], slope)
		}
	}
	for k, length := range m.scales {
		if !vec.Positive(1 / length) {
			length = math.Abs(values[k])
		}
		if m.scales[k] = 1 / length; !vec.Positive(m.scales[k]) {
			m.scales[k] = 1
		}
	}
}

// Violation returns how far the constraints are from being met.
func (m *Merit) Violation(constraints []float64) float64 {
	sum := 0.0
	for k, scale := range m.scales {
		if broken := scale * constraints[k]; broken > 0 || m.equalities[k] {
			sum += broken * broken
		}
	}
	return math.Sqrt(sum)
}

// Judge returns an outcome that [core.Outcome.Compare] orders by merit. Before
// the first model there is no merit, and the outcome stays as it is.
func (m *Merit) Judge(outcome core.Outcome) core.Outcome {
	if len(m.scales) > 0 {
		outcome.Value, outcome.Violation = m.value(m.split(outcome)), 0
	}
	return outcome
}

// Steepness returns about how fast the merit can change near the centre.
func (m *Merit) Steepness() float64 { return m.steepness + m.penalty }

func (m *Merit) split(outcome core.Outcome) terms {
	return terms{outcome.Value, m.Violation(outcome.Constraints)}
}

func (m *Merit) value(t terms) float64 { return t.objective + m.penalty*t.violation }

// raisePenalty keeps the penalty above the multipliers, which makes a solution a
// minimum of the merit. For a new step it first lets the penalty decay, and also
// makes the move from start to expected a gain.
func (m *Merit) raisePenalty(newStep bool, start, expected terms, multipliers []float64) {
	if len(m.scales) == 0 {
		return
	}
	needed := 0.0
	for k, scale := range m.scales {
		needed = math.Hypot(needed, multipliers[k]/scale)
	}
	if mended := start.violation - expected.violation; newStep && mended > 1e-3*start.violation {
		needed = max(needed, (expected.objective-start.objective)/mended)
	}
	if newStep {
		m.penalty *= penaltyDecay
	}
	if m.penalty = max(m.penalty, penaltyMargin*needed, leastPenalty*m.steepness); !vec.Positive(m.penalty) {
		m.penalty = 1 // the objective is flat, so any will do
	}
}

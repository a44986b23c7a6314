package subproblem

import (
	"math"

	"github.com/buplab/buplab/framework/core"
)

// Cauchy minimises the model along the steepest descent, bent by any bounds
// that it meets. It gives the decrease (25) and no more, in O(n²).
type Cauchy struct {
	problem scaled
}

// NewCauchy returns the solver named cauchy.
func NewCauchy() *Cauchy { return &Cauchy{} }

// Solve implements [core.SubproblemSolver].
func (c *Cauchy) Solve(step []float64, problem *core.Subproblem) error {
	if err := c.problem.load(problem); err != nil {
		return err
	}
	c.problem.cauchy(step)
	c.problem.unscale(step, problem)
	return nil
}

// cauchy writes to step the lowest point in the ball of the projected path of
// steepest descent, and returns the model's change there.
func (p *scaled) cauchy(step []float64) float64 {
	set, at, direction := p.kernels, p.walker, p.direction
	clear(step)
	clear(at)
	copy(p.slope, p.gradient)
	value, lowest := 0.0, 0.0
	for range len(step) { // each leg but the last ends on another bound
		for i, g := range p.gradient {
			direction[i] = -g
			if p.bounded && (g > 0 && at[i] <= p.box.Lower[i] || g < 0 && at[i] >= p.box.Upper[i]) {
				direction[i] = 0
			}
		}
		if normalize(set, direction) == 0 {
			break
		}
		set.MulVec(p.bent, p.hessian, direction)
		slope, curvature := set.Dot(p.slope, direction), set.Dot(p.bent, direction)
		leg, blocker := p.toBound(at, direction, p.toBoundary(at, direction))
		t := leg
		if curvature > 0 {
			t = min(max(-slope/curvature, 0), leg)
		}
		// The first leg descends even if its gain underflows.
		if reached := value + t*(slope+t*curvature/2); reached <= lowest {
			lowest = reached
			copy(step, at)
			if t == leg {
				p.advance(step, direction, leg, blocker)
			} else {
				p.advance(step, direction, t, noBlocker)
			}
		}
		if blocker == noBlocker {
			break
		}
		value += leg * (slope + leg*curvature/2)
		p.advance(at, direction, leg, blocker)
		set.Axpy(leg, p.bent, p.slope)
	}
	return lowest
}

const noBlocker = -1

// toBound returns the largest t ≤ limit that keeps at + t·direction in the box,
// and the variable that stops it.
func (p *scaled) toBound(at, direction []float64, limit float64) (t float64, blocker int) {
	t, blocker = limit, noBlocker
	if !p.bounded {
		return t, blocker
	}
	for i, d := range direction {
		if d == 0 {
			continue
		}
		if room := (p.boundAhead(i, d) - at[i]) / d; room < t {
			t, blocker = room, i
		}
	}
	return t, blocker
}

func (p *scaled) boundAhead(i int, direction float64) float64 {
	if math.Signbit(direction) {
		return p.box.Lower[i]
	}
	return p.box.Upper[i]
}

// advance adds t·direction to at, and puts the blocker exactly on its bound.
func (p *scaled) advance(at, direction []float64, t float64, blocker int) {
	p.kernels.Axpy(t, direction, at)
	if p.bounded {
		p.box.Project(at)
	}
	if blocker != noBlocker {
		at[blocker] = p.boundAhead(blocker, direction[blocker])
	}
}

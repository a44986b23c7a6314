package powell

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
)

// design makes the set the lowest point and a fresh stencil around it at the
// current radius. Points of a warm start stand in where they can.
func (l *loop) design(kind core.Kind) error {
	center := slices.Clone(l.run.History.Point(l.set[0]))
	l.run.Trace.Radius = l.radius
	points := stencil(center, l.radius, l.size)
	set := slices.Repeat([]int{core.Unusable}, l.size)
	set[0] = l.set[0]
	if firstDesign := l.run.Trace.Iteration == 0; firstDesign {
		l.reuseHistory(points, set)
	}

	// A point that fails is tried again on the other side, and nearer.
	for factor, length := -0.5, l.radius; slices.Contains(set, core.Unusable); factor = -0.25 {
		if length < l.finalRadius()/4 {
			return errors.New("the objective fails on both sides of the best point, at every distance tried")
		}
		if err := l.evaluateMissing(kind, points, set); err != nil {
			return err
		}
		for _, x := range points {
			for i := range x {
				x[i] = center[i] + factor*(x[i]-center[i])
			}
		}
		length *= -factor
	}
	l.set = set
	return nil
}

// stencil returns the first size points of: the centre, a step forward along
// each axis, a step back along each, and steps along pairs of axes.
func stencil(center []float64, radius float64, size int) [][]float64 {
	n := len(center)
	points := [][]float64{slices.Clone(center)}
	add := func(step float64, axes ...int) {
		x := slices.Clone(center)
		for _, i := range axes {
			x[i] += step
		}
		points = append(points, x)
	}
	for k := range 2 * n {
		add(radius*float64(1-2*(k/n)), k%n)
	}
	for gap := 1; len(points) < size; gap++ {
		for i := range n - gap {
			add(radius, i, i+gap)
		}
	}
	return points[:size]
}

// evaluateMissing evaluates, all at once, the points whose place in set is Unusable.
func (l *loop) evaluateMissing(kind core.Kind, points [][]float64, set []int) error {
	var missing [][]float64
	for j, index := range set {
		if index == core.Unusable {
			missing = append(missing, points[j])
		}
	}
	indices, err := guard.EvaluateAs(l.run, kind, missing)
	if err != nil {
		return err
	}
	for j, index := range set {
		if index != core.Unusable {
			continue
		}
		if !slices.Contains(set, indices[0]) {
			set[j] = indices[0]
		}
		indices = indices[1:]
	}
	return nil
}

// reuseHistory lets each near point of the history, lowest first, replace the
// unevaluated point of the design whose Lagrange function is largest there.
func (l *loop) reuseHistory(points [][]float64, set []int) {
	history, geometry := l.run.History, l.fitter.leastChange
	var near []int
	for index := range history.Len() {
		if index != set[0] && vec.Distance(history.Point(index), points[0]) <= reach*l.radius {
			near = append(near, index)
		}
	}
	slices.SortStableFunc(near, func(a, b int) int { return history.Outcome(a).Compare(history.Outcome(b)) })
	planned, order := core.NewHistory(l.run.Dim), make([]int, len(points))
	for j, x := range points {
		order[j] = planned.Append(x, 0)
	}
	geometry.SetPrecision(l.fitter.frobenius, points[0], l.radius)
	l.lagrange = vec.Resized(l.lagrange, len(points))
	stale := true
	for _, index := range near {
		if stale && !geometry.Factor(planned, order, nil) {
			return
		}
		completion.LagrangeValues(geometry, l.lagrange, history.Point(index))
		best, largest := 0, 0.2 // less would cost too much of the set's volume
		for j, value := range l.lagrange {
			if set[j] == core.Unusable && math.Abs(value) > largest {
				best, largest = j, math.Abs(value)
			}
		}
		replaced := best > 0
		if stale = replaced; replaced {
			set[best], order[best] = index, planned.Append(history.Point(index), 0)
		}
	}
}

// admit puts a trial point in place of the one whose loss leaves the best
// geometry, with a strong preference for losing distant points. It refuses a
// point that is no lower than the centre and would worsen the geometry.
func (l *loop) admit(index int) bool {
	history, geometry := l.run.History, l.fitter.geometry
	center, first, best, highest := l.set[0], 1, -1, 1.0
	if history.Better(index, center) {
		center, first, highest = index, 0, math.Inf(-1)
	}
	l.lagrange, l.inverse = vec.Resized(l.lagrange, len(l.set)), vec.Resized(l.inverse, len(l.set))
	variance := completion.LagrangeValues(geometry, l.lagrange, history.Point(index))
	completion.InverseDiagonal(geometry, l.inverse)
	near := max(l.radius/10, l.rho)
	for j := first; j < len(l.set); j++ {
		far := max(vec.SquaredDistance(history.Point(l.set[j]), history.Point(center))/near/near, 1)
		// The second factor is the one by which the swap multiplies det M.
		if score := far * far * far * (l.inverse[j]*variance + l.lagrange[j]*l.lagrange[j]); score > highest {
			best, highest = j, score
		}
	}
	if mustEnter := center == index; mustEnter && best < 0 {
		best = l.farthest()
	}
	if best >= 0 {
		l.set[best] = index
	}
	return best >= 0
}

// farthest returns the place in the set of the point furthest from the centre.
func (l *loop) farthest() int {
	return nearest.Farthest(l.run.History.Point, l.set, l.run.History.Point(l.set[0]))
}

// repair consults the repair strategy, and refits the model if the set changed.
func (l *loop) repair() (changed bool, err error) {
	paid := l.run.History.Len()
	l.repairs.Prepare(l.run, core.KindRepair, l.set, l.radius, l.certificate(), l.fitter.model)
	set, err := l.repairs.Repair()
	if err != nil || slices.Equal(set, l.set) {
		return false, err
	}
	if len(set) < l.run.Dim+2 {
		return false, fmt.Errorf("repair strategy: the repaired set has %d points, but the model needs %d", len(set), l.run.Dim+2)
	}
	for index := paid; index < l.run.History.Len(); index++ {
		l.recordMiss(index)
	}
	l.set = append(l.set[:0], set...)
	for len(l.set) > l.size { // a strategy may add points without dropping any
		place := l.farthest()
		l.set = slices.Delete(l.set, place, place+1)
	}
	return true, l.fit()
}

// certificate returns the test (50) of the current set at the current radius.
func (l *loop) certificate() *completion.Certificate {
	c := &l.certified
	c.Completion, c.Reach, c.Size = l.fitter.geometry, reach*l.radius, l.size
	c.Threshold = l.Mu * completion.FallbackBound(l.run.Dim, l.fitter.maxPrecision())
	return c
}

// fit moves the centre to the lowest point of the set, and fits the model. A
// set that has become degenerate gives way to a fresh design.
func (l *loop) fit() error {
	for fresh := false; ; fresh = true {
		if !l.centerOnLowest() {
			return errResolved
		}
		ok, err := l.fitter.fit(l.set, l.radius, l.rho)
		if ok && l.TraceLambdaMin {
			l.run.Trace.LambdaMin, l.run.Trace.KappaGeo = l.certificate().Spectrum(l.run.History, l.set)
		}
		if ok || err != nil {
			return err
		}
		if fresh && l.radius <= l.finalRadius() {
			return errResolved
		}
		if fresh { // failures have left even the design too uneven
			l.rho = max(min(l.rho, l.radius/10), l.finalRadius())
			l.setRadius(l.radius / 10)
		}
		l.setRadius(max(l.radius, l.finalRadius()))
		if err := l.design(core.KindRepair); err != nil {
			return err
		}
	}
}

// centerOnLowest puts the lowest point first. It returns false if all the
// values are the same, which leaves nothing to model.
func (l *loop) centerOnLowest() bool {
	history, lowest, varied := l.run.History, 0, false
	for j, index := range l.set {
		varied = varied || history.Value(index) != history.Value(l.set[0])
		if history.Better(index, l.set[lowest]) {
			lowest = j
		}
	}
	l.set[0], l.set[lowest] = l.set[lowest], l.set[0]
	return varied
}

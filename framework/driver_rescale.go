package framework

import "slices"

// rescale changes the solver coordinates in mid-run: each variable's scale is
// multiplied by its factor, a power of two. Points keep their indices, in a new
// History, so that a part which has read the old one can tell.
func (d *driver) rescale(factors []float64) {
	run := d.run
	run.Space.Scale = slices.Clone(run.Space.Scale)
	for i, factor := range factors {
		run.Space.Scale[i] *= factor
	}
	divided := func(x []float64) []float64 {
		x = slices.Clone(x)
		for i := range x {
			x[i] /= factors[i%len(factors)]
		}
		return x
	}
	run.Box = Box{divided(run.Box.Lower), divided(run.Box.Upper)}
	if run.Estimate != nil {
		run.Estimate.rescale(factors)
	}

	history, failures := run.History, run.Failures
	run.History, run.Failures = NewHistory(run.Dim), NewHistory(run.Dim)
	clear(d.known.slots)
	d.known.history, d.known.failures = run.History, run.Failures
	for _, old := range []*History{history, failures} {
		moved := History{dim: old.dim, points: divided(old.points), values: old.values}
		for i := range moved.Len() {
			d.known.add(moved.Point(i), moved.Value(i))
		}
	}
}

// rescale expresses m in coordinates whose units are factors times the old.
func (m *Model) rescale(factors []float64) {
	for i, factor := range factors {
		m.Center[i] /= factor
		m.Gradient[i] *= factor
		row := m.Hessian.Row(i)
		for j := range row {
			row[j] *= factor * factors[j]
		}
	}
}

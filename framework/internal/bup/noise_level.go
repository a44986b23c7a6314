package bup

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// measure estimates σ from points on a line so short that the objective is
// a parabola on it. Unlike repeats of one point, that also finds noise
// that is the same at each call, as from a solver's tolerance or a printed
// number's rounding.
func (w *noiseWatch) measure() error {
	const count, spacing = 10, 1e-6
	history := w.run.History
	center := history.Point(w.local.center)
	direction := make([]float64, len(center))
	for i := range center {
		floats.Add(direction, probes(w.run, center, i, w.radii.radius)[0])
		floats.Sub(direction, center)
	}
	w.batch.clear()
	for step := 1; step <= count; step++ {
		x := w.batch.addCopy(core.KindNoise, center)
		w.run.Kernels.Axpy(spacing*float64(step), direction, x)
		w.run.Project(x)
	}
	if err := w.batch.evaluate(w.run); err != nil {
		return err
	}
	var steps, values []float64
	for step, index := range w.batch.indices {
		if index != core.Unusable {
			steps, values = append(steps, float64(step)), append(values, history.Value(index))
		}
	}
	if sigma := scatter(steps, values); sigma > 100*vec.RoundingError(history.Value(w.local.center)) {
		w.run.Noise = sigma
		w.local.expire()
	}
	w.measuredAt = math.Abs(history.Value(w.local.center))
	return nil
}

// scatter returns the standard deviation of values about their best parabola.
func scatter(steps, values []float64) float64 {
	const terms = 3
	if len(values) <= terms {
		return 0
	}
	// Gram–Schmidt on 1, t, t² and the values leaves the residuals in the last.
	columns := make([][]float64, terms, terms+1)
	for power := range columns {
		for _, t := range steps {
			columns[power] = append(columns[power], math.Pow(t, float64(power)))
		}
	}
	columns = append(columns, slices.Clone(values))
	for c, column := range columns[:terms] {
		for _, later := range columns[c+1:] {
			share := floats.Dot(column, later) / floats.Dot(column, column)
			floats.AddScaled(later, -share, column)
		}
	}
	return math.Sqrt(floats.Dot(columns[terms], columns[terms]) / float64(len(values)-terms))
}

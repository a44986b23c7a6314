package driver

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// rescale serves [framework.Run.Rescale].
func (d *driver) rescale(factors []float64) {
	run := d.run
	run.Space.Scale = slices.Clone(run.Space.Scale)
	for i, factor := range factors {
		run.Space.Scale[i] *= factor
	}
	run.Box = framework.Box{Lower: divided(run.Box.Lower, factors), Upper: divided(run.Box.Upper, factors)}
	rows := kernels.NewMatrix(run.Linear.Len(), run.Dim)
	for k := range rows.Rows {
		floats.MulTo(rows.Row(k), run.Linear.Rows.Row(k), factors)
	}
	run.Linear.Rows = rows
	if run.Estimate != nil {
		floats.Div(run.Estimate.Center, factors)
	}

	run.History, run.Failures = run.History.Rescaled(factors), run.Failures.Rescaled(factors)
	d.known.history, d.known.failures, d.known.scale = run.History, run.Failures, run.Space.Scale
}

// divided returns x over factors, entry by entry, or nil if x is empty.
func divided(x, factors []float64) (dst []float64) {
	for i, v := range x {
		dst = append(dst, v/factors[i])
	}
	return dst
}

package spec

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/journal"
)

// findStart sets the plan's x0, and returns the options of the warm start.
func (r *Run) findStart(plan *Plan) ([]buplab.Option, error) {
	dim, err := r.Dimension()
	if err != nil {
		return nil, err
	}
	if n := len(plan.X0); n > 0 && r.dim != 0 && r.dim != n {
		return nil, r.faultf("dim", " is %d, but the problem has %d variables", r.dim, n)
	} else if n > 0 && len(r.x0) > 1 && len(r.x0) != n {
		return nil, r.faultf("x0", " has %d numbers, but the problem has %d variables", len(r.x0), n)
	}
	plan.X0 = orElse(spread(r.x0, cmp.Or(len(plan.X0), dim)), plan.X0)
	switch {
	case r.warmStart != "":
		return r.readWarmStart(plan, cmp.Or(len(plan.X0), dim))
	case plan.X0 == nil && r.file != "":
		return nil, fmt.Errorf(`%s: there is no start; list the "variables", each with its "start"`, r.file)
	case plan.X0 == nil:
		return nil, r.faultf("x0", " is missing: give the starting point, as in %s 1,2,3", r.called("x0"))
	}
	return nil, nil
}

// readWarmStart also takes x0 from the file, if there is none. The number of
// variables n may be zero, for unknown.
func (r *Run) readWarmStart(plan *Plan, n int) ([]buplab.Option, error) {
	shape := journal.Shape{Variables: n, Names: plan.Names}
	if plan.Outputs != nil || plan.Residuals {
		shape.Outputs = journal.Roles(plan.Outputs)
	}
	warm, err := journal.ReadWarmStart(r.warmStart, shape)
	if err != nil {
		return nil, r.faultf("warm-start", ": %w", err)
	}
	points, values := warm.Points, warm.Values
	if plan.X0 == nil {
		n = len(points[0])
		plan.X0 = lowestWithin(points, values, spread(r.lower, n), spread(r.upper, n))
	}
	if plan.X0 == nil {
		return nil, r.faultf("x0", " is missing, and %s has no value within the bounds to start from", r.warmStart)
	}
	options := []buplab.Option{buplab.WithWarmStart(points, values)}
	if warm.Outputs != nil {
		options[0] = buplab.WithWarmStartOutputs(points, warm.Outputs)
	}
	if warm.Reading != "" { // a table, which a person may have mistyped
		plan.Notes = append(plan.Notes, fmt.Sprintf("in %s, %s", r.warmStart, warm.Reading))
		options = append(options, buplab.WithWarmStartChecked())
	}
	return options, nil
}

func lowestWithin(points [][]float64, values, lower, upper []float64) (best []float64) {
	lowest := math.Inf(1)
	for k, x := range points {
		inside := !math.IsInf(values[k], 0)
		for i, v := range x {
			inside = inside && (i >= len(lower) || lower[i] <= v) && (i >= len(upper) || v <= upper[i])
		}
		if inside && values[k] < lowest {
			best, lowest = slices.Clone(x), values[k]
		}
	}
	return best
}

// Preview serves a client that learns its outputs only by evaluating. It returns
// the outputs of the run's journal or warm start, if those have any. Otherwise it
// checks the run, and returns the point that the run would ask for first. It
// writes no file, and spends the run.
func (r *Run) Preview(ctx context.Context, problem Problem, log io.Writer) (first []float64, outputs Roles, err error) {
	for _, path := range []string{r.journal, r.warmStart} {
		if contents, err := journal.Read(path); err == nil && outputs.Set(strings.Join(contents.Header.Outputs, ",")) == nil {
			return nil, outputs, nil
		}
	}
	r.journal, r.warmStart = "", ""
	plan, err := r.Prepare(ctx, problem, log)
	if err != nil {
		return nil, nil, err
	}
	defer plan.Close()
	loop, err := buplab.NewAskTell(plan.X0, plan.Options()...)
	if err != nil {
		return nil, nil, err
	}
	defer loop.Finish() //nolint:errcheck // it has been told nothing
	first, _ = loop.Ask()
	return first, nil, nil
}

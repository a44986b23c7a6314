package driver

import (
	"math"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// Near a minimum the errors are tiny and their ratio wild, so one counts for at most this.
const mostRatio = 100.0

// Trust is package buplab's Trust, which documents the fields.
type Trust struct {
	Weight, ErrorRatio float64
}

// trustTally averages what the trace says of a trusted prior or a cheap model.
type trustTally struct {
	weights, evaluations float64
	logRatios, ratios    float64
}

func (t *trustTally) note(trace framework.Trace) {
	if !trace.Trusts {
		return
	}
	t.weights, t.evaluations = t.weights+trace.Trust, t.evaluations+1
	if vec.Positive(trace.ErrorRatio) {
		t.logRatios, t.ratios = t.logRatios+math.Log(min(max(trace.ErrorRatio, 1/mostRatio), mostRatio)), t.ratios+1
	}
}

func (t *trustTally) summary() *Trust {
	if t.evaluations == 0 {
		return nil
	}
	return &Trust{Weight: t.weights / t.evaluations, ErrorRatio: math.Exp(t.logRatios / max(t.ratios, 1))}
}

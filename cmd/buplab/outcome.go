package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/nullable"
	"github.com/buplab/buplab/internal/run/spec"
)

// outcome is all that there is to say of a run.
type outcome struct {
	buplab.Result
	err                         error
	plan                        *spec.Plan
	elapsed                     time.Duration
	pluginFault, pluginFallback string
}

func (o outcome) print(stdout, stderr io.Writer, asJSON bool) (err error) {
	if asJSON {
		err = writeJSONLine(stdout, o.object())
	} else {
		_, err = io.WriteString(stdout, o.summary())
	}
	for _, warning := range o.Warnings {
		fmt.Fprintln(stderr, "buplab: warning:", warning)
	}
	return err
}

// shortfall says why the run has no answer to rely on, or is nil.
func (o outcome) shortfall() error {
	switch {
	case o.err != nil:
		return o.err
	case o.Status == buplab.StatusInfeasible:
		return errors.New("no point was found that meets the constraints")
	case o.Status == buplab.StatusUnbounded:
		return errors.New("no minimum was found, because the value keeps falling")
	}
	return nil
}

// labels returns the names of some variables.
func (o outcome) labels(variables []int) []string {
	all := spec.Labels(o.plan.Names, len(o.X))
	var labels []string
	for _, i := range variables {
		labels = append(labels, all[i])
	}
	return labels
}

// outcomeObject is an outcome in JSON. docs/minimize.md describes its keys.
type outcomeObject struct {
	X           []float64              `json:"x"`
	F           nullable.Number        `json:"f"`
	Status      buplab.Status          `json:"status"`
	Evaluations int                    `json:"evaluations"`
	Failed      int                    `json:"failed"`
	Replayed    int                    `json:"replayed"`
	ByKind      map[framework.Kind]int `json:"by_kind"`
	LowestX     []float64              `json:"lowest_x"`
	LowestF     nullable.Number        `json:"lowest_f"`
	Noise       nullable.Number        `json:"noise"`

	Names             []string           `json:"names,omitempty"`
	AtBounds          []string           `json:"at_bounds,omitempty"`
	Violation         *nullable.Number   `json:"violation,omitempty"`
	Constraints       nullable.Numbers   `json:"constraints,omitempty"`
	Multipliers       nullable.Numbers   `json:"multipliers,omitempty"`
	LinearMultipliers nullable.Numbers   `json:"linear_multipliers,omitempty"`
	Residuals         nullable.Numbers   `json:"residuals,omitempty"`
	StandardErrors    nullable.Numbers   `json:"standard_errors,omitempty"`
	Correlations      []nullable.Numbers `json:"correlations,omitempty"`
	Undetermined      []string           `json:"undetermined,omitempty"`
	CheapCalls        int                `json:"cheap_calls,omitempty"`
	Trust             *nullable.Number   `json:"trust,omitempty"`
	ErrorRatio        *nullable.Number   `json:"error_ratio,omitempty"`

	Method         string   `json:"method"`
	Kernels        string   `json:"kernels"`
	Seconds        float64  `json:"seconds"`
	Warnings       []string `json:"warnings"`
	Error          string   `json:"error,omitempty"`
	PluginFault    string   `json:"plugin_fault,omitempty"`
	PluginFallback string   `json:"plugin_fallback,omitempty"`
}

func (o outcome) object() *outcomeObject {
	object := &outcomeObject{
		X: o.X, F: nullable.Number(o.F), Status: o.Status,
		Evaluations: o.Evaluations, Failed: o.Failed, Replayed: o.Replayed, ByKind: o.ByKind,
		LowestX: o.LowestX, LowestF: nullable.Number(o.LowestF), Noise: nullable.Number(o.Noise),
		Names: o.plan.Names, AtBounds: o.labels(o.AtBounds),
		Violation: nullable.If(o.plan.Constrained(), o.Violation), Constraints: o.Constraints,
		Multipliers: o.Multipliers, LinearMultipliers: o.LinearMultipliers,
		Residuals: o.Residuals, StandardErrors: o.StandardErrors, Correlations: nullable.Rows(o.Correlations),
		Undetermined: o.labels(o.Undetermined), CheapCalls: o.CheapCalls,
		Method: o.Method, Kernels: o.Kernels, Seconds: float64(o.elapsed.Microseconds()) / 1e6,
		Warnings: append([]string{}, o.Warnings...), PluginFault: o.pluginFault, PluginFallback: o.pluginFallback,
	}
	if o.Trust != nil {
		object.Trust, object.ErrorRatio = (*nullable.Number)(&o.Trust.Weight), (*nullable.Number)(&o.Trust.ErrorRatio)
	}
	if o.Status == buplab.StatusFailed {
		object.Error = o.err.Error()
	}
	return object
}

func writeJSONLine(w io.Writer, object any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}

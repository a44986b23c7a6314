// Package journal stores the evaluations of a run as JSON Lines, and reads
// earlier evaluations back from a journal or a spreadsheet. docs/journal.md
// describes both formats.
package journal

import (
	"math"

	"github.com/buplab/buplab/internal/nullable"
)

const (
	format        = "buplab-journal"
	formatVersion = 2
	// signature is how every journal that buplab writes begins.
	signature = `{"format":"` + format + `"`
	maxLine   = 32 << 20
)

// AnyResiduals stands alone in [Header.Outputs] for any number of residuals.
const AnyResiduals = "r..."

// Header is a journal's first line. It says which problem the journal is of.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Objective is the command, or whatever name a Go caller gave.
	Objective string    `json:"objective"`
	X0        []float64 `json:"x0"`
	// Lower and Upper are nil, or hold nil where a variable has no bound.
	Lower []*float64 `json:"lower,omitempty"`
	Upper []*float64 `json:"upper,omitempty"`
	// Outputs holds the role of each number of a record, or is ["r..."] for any
	// number of residuals. It is nil if the objective gives a value alone.
	Outputs []string `json:"outputs,omitempty"`
	// Feasibility is the largest violation that counted as none when the journal began.
	Feasibility float64 `json:"feasibility,omitempty"`
	// Names are those of the variables, if they have any.
	Names []string `json:"names,omitempty"`
	// Buplab and Kernels are the version and kernel set that began the journal.
	Buplab  string `json:"buplab"`
	Kernels string `json:"kernels"`
}

// Record is one evaluation, in the user's variables.
type Record struct {
	// Evaluation counts from 1. Workers write their records in any order.
	Evaluation int       `json:"evaluation"`
	Kind       string    `json:"kind"`
	X          []float64 `json:"x"`
	// F is nil if the evaluation failed, and Error then says why.
	F       *float64 `json:"f"`
	Error   string   `json:"error,omitempty"`
	Seconds float64  `json:"seconds"`
	// Outputs are the numbers that the objective gave, if the header has Outputs.
	// Violation is the most by which they break a constraint.
	Outputs   nullable.Numbers `json:"outputs,omitempty"`
	Violation float64          `json:"violation,omitempty"`
}

// Value returns F, or NaN if the evaluation failed.
func (r Record) Value() float64 {
	if r.F == nil {
		return math.NaN()
	}
	return *r.F
}

// marker is the line that says that the method began afresh.
type marker struct {
	DivergedAt int `json:"diverged_at"`
}

// Result is the line with which a run closes a journal of version 2. Package
// buplab's Result documents the fields.
type Result struct {
	Status            string             `json:"status"`
	X                 nullable.Numbers   `json:"x"`
	Residuals         nullable.Numbers   `json:"residuals,omitempty"`
	Constraints       nullable.Numbers   `json:"constraints,omitempty"`
	Multipliers       nullable.Numbers   `json:"multipliers,omitempty"`
	LinearMultipliers nullable.Numbers   `json:"linear_multipliers,omitempty"`
	StandardErrors    nullable.Numbers   `json:"standard_errors,omitempty"`
	Correlations      []nullable.Numbers `json:"correlations,omitempty"`
	Undetermined      []int              `json:"undetermined,omitempty"`
	AtBounds          []int              `json:"at_bounds,omitempty"`
	CheapCalls        int                `json:"cheap_calls,omitempty"`
	Trust             *Trust             `json:"trust,omitempty"`
	Warnings          []string           `json:"warnings,omitempty"`
}

// Trust says how a trusted prior or a cheap model served.
type Trust struct {
	Weight     float64 `json:"weight"`
	ErrorRatio float64 `json:"error_ratio"`
}

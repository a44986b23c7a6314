package results

import (
	"math"
	"strconv"
)

const (
	// A point counts in a score if it violates no constraint by more than
	// scoredViolation. It may stand for the minimum only within the tighter
	// minimumViolation, so that no solver lowers the mark by straying.
	scoredViolation  = 1e-6
	minimumViolation = 1e-8

	stepsPerDecade = 10
	// Below finestStep an error is mostly rounding, and the curve keeps only its end.
	finestStep = 1e-16
)

// Values are the noise-free values of a run, from which it can be scored
// against any minimum.
type Values struct {
	Start           float64 `json:"start"`
	StartInfeasible bool    `json:"start_infeasible,omitempty"`

	// Falls has the number and the value of each evaluation that was feasible,
	// and lower than all such before it.
	Falls []Step `json:"falls"`

	// Lowest is the run's candidate for the minimum, and Answer the value at the
	// point that the solver returned. Each is nil if there is no feasible one.
	Lowest *float64 `json:"lowest"`
	Answer *float64 `json:"answer"`
}

// NewValues begins the record of a run from its start.
func NewValues(f, violation float64) *Values {
	return &Values{Start: f, StartInfeasible: violation > scoredViolation}
}

// Add notes an evaluation, and reports whether it is the best so far. Its value
// is NaN if it failed.
func (v *Values) Add(evaluation int, f, violation float64) bool {
	if violation <= minimumViolation && f < valueOr(v.Lowest, math.Inf(1)) {
		v.Lowest = new(f)
	}
	fell := violation <= scoredViolation && f < v.Best()
	if fell {
		v.Falls = append(v.Falls, Step{float64(evaluation), f})
	}
	return fell
}

// SetAnswer notes the point that the solver returned.
func (v *Values) SetAnswer(f, violation float64) {
	if violation <= scoredViolation {
		v.Answer = &f
	}
}

// Best returns the lowest feasible value, or +Inf.
func (v *Values) Best() float64 {
	if len(v.Falls) == 0 {
		return math.Inf(1)
	}
	return v.Falls[len(v.Falls)-1][1]
}

// Error returns the relative error of the value f. An infeasible start may lie
// at the minimum's value by chance, so there the scale has a floor.
func (v *Values) Error(f, minimum float64) float64 {
	scale := math.Abs(v.Start-minimum) + 1e-16
	if v.StartInfeasible {
		scale = max(scale, math.Abs(minimum), 1e-3)
	}
	return (f - minimum) / scale
}

// Score sets the run's hits, curve and error from its values. If the minimum is
// NaN, it has none.
func (r *Run) Score(v *Values, minimum float64) {
	r.Hits, r.Curve, r.RelError = [4]int{}, nil, v.Error(valueOr(v.Answer, math.NaN()), minimum)
	threshold := math.Inf(1) // the error below which the curve takes its next step
	for i, fall := range v.Falls {
		e := v.Error(fall[1], minimum)
		if math.IsInf(e, 0) || math.IsNaN(e) {
			continue
		}
		for level, tolerance := range Tolerances() {
			if r.Noise == 0 && r.Hits[level] == 0 && e < tolerance {
				r.Hits[level] = int(fall[0])
			}
		}
		if e < threshold || i == len(v.Falls)-1 {
			r.Curve, threshold = append(r.Curve, Step{fall[0], fourDigits(e)}), math.Inf(-1)
			if e > finestStep {
				threshold = min(e, math.Pow(10, math.Floor(stepsPerDecade*math.Log10(e))/stepsPerDecade))
			}
		}
	}
}

// fourDigits halves the size of a results folder.
func fourDigits(e float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(e, 'e', 3, 64), 64)
	return min(max(rounded, -math.MaxFloat64), math.MaxFloat64)
}

func valueOr(value *float64, otherwise float64) float64 {
	if value == nil {
		return otherwise
	}
	return *value
}

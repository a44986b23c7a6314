package journal

import (
	"encoding/json"
	"math"
	"strconv"
)

// AnyResiduals stands alone in [Header.Outputs] for any number of residuals.
const AnyResiduals = "r..."

// Result is the line with which a run closes a journal of version 2. Package
// buplab's Result documents the fields.
type Result struct {
	Status         string    `json:"status"`
	X              Numbers   `json:"x"`
	Residuals      Numbers   `json:"residuals,omitempty"`
	Constraints    Numbers   `json:"constraints,omitempty"`
	Multipliers    Numbers   `json:"multipliers,omitempty"`
	StandardErrors Numbers   `json:"standard_errors,omitempty"`
	Correlations   []Numbers `json:"correlations,omitempty"`
	Undetermined   []int     `json:"undetermined,omitempty"`
	AtBounds       []int     `json:"at_bounds,omitempty"`
	CheapCalls     int       `json:"cheap_calls,omitempty"`
	Trust          *Trust    `json:"trust,omitempty"`
	Warnings       []string  `json:"warnings,omitempty"`
}

// Trust says how a trusted prior or a cheap model served.
type Trust struct {
	Weight     float64 `json:"weight"`
	ErrorRatio float64 `json:"error_ratio"`
}

// Numbers is a list in which null stands for NaN, or any number that is not finite.
type Numbers []float64

// MarshalJSON implements [json.Marshaler].
func (n Numbers) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, v := range n {
		if i > 0 {
			text = append(text, ',')
		}
		if math.IsNaN(v) || math.IsInf(v, 0) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, v, 'g', -1, 64)
		}
	}
	return append(text, ']'), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (n *Numbers) UnmarshalJSON(text []byte) error {
	var entries []*float64
	if err := json.Unmarshal(text, &entries); err != nil {
		return err
	}
	*n = make(Numbers, len(entries))
	for i, entry := range entries {
		if (*n)[i] = math.NaN(); entry != nil {
			(*n)[i] = *entry
		}
	}
	return nil
}

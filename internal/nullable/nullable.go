// Package nullable carries numbers through JSON, which has no NaN and no infinity.
// A number that is not finite is written as null, and null is read as NaN.
package nullable

import (
	"encoding/json"
	"math"
	"strconv"
)

// Number is null in JSON unless it is finite.
type Number float64

// If returns nil for a number that does not apply, so that omitempty leaves its key out.
func If(applies bool, v float64) *Number {
	if !applies {
		return nil
	}
	return (*Number)(&v)
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// MarshalJSON implements [json.Marshaler].
func (v Number) MarshalJSON() ([]byte, error) {
	if !isFinite(float64(v)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(v))
}

// Numbers is a list whose entries may be null. A plain []float64 would read null as 0.
type Numbers []float64

// Rows converts a matrix.
func Rows(matrix [][]float64) (rows []Numbers) {
	for _, row := range matrix {
		rows = append(rows, row)
	}
	return rows
}

// MarshalJSON implements [json.Marshaler].
func (n Numbers) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, v := range n {
		if i > 0 {
			text = append(text, ',')
		}
		if isFinite(v) {
			text = strconv.AppendFloat(text, v, 'g', -1, 64)
		} else {
			text = append(text, "null"...)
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

package main

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

func formatNumber(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func formatVector(x []float64) string {
	words := make([]string, len(x))
	for i, v := range x {
		words[i] = formatNumber(v)
	}
	return strings.Join(words, ",")
}

// jsonNumber is null in JSON unless it is finite.
type jsonNumber float64

func (v jsonNumber) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(v))
}

func jsonNumbers(values []float64) []jsonNumber {
	numbers := make([]jsonNumber, len(values))
	for i, v := range values {
		numbers[i] = jsonNumber(v)
	}
	return numbers
}

// numberIf returns nil for a number that does not apply, so that its key is left out.
func numberIf(applies bool, v float64) *jsonNumber {
	if !applies {
		return nil
	}
	return (*jsonNumber)(&v)
}

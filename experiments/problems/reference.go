package problems

import (
	_ "embed"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// referenceTable has the columns suite, problem, n, seed, f_start, f_probe and
// f_star. It was computed by a separate implementation of the suites, so the
// tests use it as their oracle.
//
//go:embed reference.csv
var referenceTable string

// recordedMinimum returns f* from the reference table, or NaN if it is absent.
func recordedMinimum(suite, name string, n int) float64 {
	_, rest, found := strings.Cut(referenceTable, fmt.Sprintf("\n%s,%s,%d,", suite, name, n))
	if !found {
		return math.NaN()
	}
	row, _, _ := strings.Cut(rest, "\n")
	minimum, err := strconv.ParseFloat(strings.TrimSpace(row[strings.LastIndexByte(row, ',')+1:]), 64)
	if err != nil {
		return math.NaN()
	}
	return minimum
}

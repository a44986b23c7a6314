package main

import (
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

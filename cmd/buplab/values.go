package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The flag types of this file say what they want where pflag's would quote strconv.

// vectorValue is a list of numbers, separated by commas or spaces.
type vectorValue []float64

func (v *vectorValue) Type() string   { return "numbers" }
func (v *vectorValue) String() string { return formatVector(*v) }

func (v *vectorValue) Set(text string) error {
	*v = nil
	for piece := range strings.SplitSeq(strings.Trim(text, "[]() \t\r\n"), ",") {
		words := strings.Fields(piece)
		if len(words) == 0 {
			return errors.New("an entry is empty; write numbers such as 1,-2.5,inf")
		}
		for _, word := range words {
			number, err := strconv.ParseFloat(word, 64)
			if err != nil {
				return fmt.Errorf("%q is not a number; write numbers such as 1,-2.5,inf", word)
			}
			*v = append(*v, number)
		}
	}
	return nil
}

// spread lets a single number stand for all n variables.
func (v vectorValue) spread(n int) []float64 {
	if len(v) == 1 {
		return slices.Repeat([]float64(v), n)
	}
	return v
}

func formatNumber(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func formatVector(x []float64) string {
	words := make([]string, len(x))
	for i, v := range x {
		words[i] = formatNumber(v)
	}
	return strings.Join(words, ",")
}

// numberValue is one number.
type numberValue float64

func (v *numberValue) Type() string   { return "number" }
func (v *numberValue) String() string { return formatNumber(float64(*v)) }

func (v *numberValue) Set(text string) error {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return errors.New("write a number such as 0.5 or 1e-3")
	}
	*v = numberValue(number)
	return nil
}

// countValue is a whole number, which may be written as 1e4.
type countValue int

func (v *countValue) Type() string   { return "count" }
func (v *countValue) String() string { return strconv.Itoa(int(*v)) }

func (v *countValue) Set(text string) error {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
		return errors.New("write a whole number, 2e9 at most")
	}
	*v = countValue(number)
	return nil
}

// timeValue is a positive duration, in seconds unless it has a unit.
type timeValue time.Duration

func (v *timeValue) Type() string { return "time" }

func (v *timeValue) String() string {
	if *v == 0 {
		return ""
	}
	return time.Duration(*v).String()
}

func (v *timeValue) Set(text string) error {
	duration, err := time.ParseDuration(text)
	if err != nil && strings.Trim(text, "0123456789.") == "" {
		duration, err = time.ParseDuration(text + "s")
	}
	if err != nil || duration <= 0 {
		return errors.New("write a positive time such as 90s, 15m or 2h30m")
	}
	*v = timeValue(duration)
	return nil
}

// jsonNumber is null in JSON unless it is finite.
type jsonNumber float64

func (v jsonNumber) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(v))
}

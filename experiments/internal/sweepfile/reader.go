package sweepfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/run/spec"
	"github.com/buplab/buplab/internal/yamlfile"
)

// A reader adds a sweep's kinds of value to those of any YAML file.
type reader struct{ yamlfile.Reader }

type field = yamlfile.Field

// distinct reads each of items, and refuses a repeated value.
func distinct[T comparable](r *reader, items []field, read func(field) T) []T {
	var values []T
	seen := map[T]bool{}
	for _, item := range items {
		value := read(item)
		if seen[value] {
			r.Fail(item.Line, "%s lists %v twice", item.Key, value)
		}
		seen[value] = true
		values = append(values, value)
	}
	return values
}

// choice returns the valid word that f spells, in any letter case.
func (r *reader) choice(f field, what string, valid []string) string {
	word := strings.ToLower(r.Text(f))
	if !slices.Contains(valid, word) {
		r.Fail(f.Line, "%w", option.Unknown(what, r.Text(f), valid))
	}
	return word
}

func (r *reader) number(f field) float64 {
	text := r.Numeral(f)
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		r.Fail(f.Line, "%s must be a number such as 0.5 or 1e-3, not %q%s", f.Key, text, listHint(text))
	}
	return v
}

func (r *reader) positive(f field, absent float64) float64 {
	if !f.Given() {
		return absent
	}
	v := r.number(f)
	if v <= 0 {
		r.Fail(f.Line, "%s must be above 0, not %v", f.Key, v)
	}
	return v
}

func (r *reader) nonNegative(f field) float64 {
	if !f.Given() {
		return 0
	}
	v := r.number(f)
	if v < 0 {
		r.Fail(f.Line, "%s must be 0 or more, not %v", f.Key, v)
	}
	return math.Abs(v) // −0 is 0
}

// whole returns a whole number from low to high. It may be written as 1e3.
func (r *reader) whole(f field, low, high uint64) uint64 {
	text := r.Numeral(f)
	v, err := strconv.ParseUint(text, 10, 64)
	if x, xErr := strconv.ParseFloat(text, 64); err != nil && xErr == nil && x >= 0 && x < 1<<53 && x == math.Trunc(x) {
		v, err = uint64(x), nil
	}
	if err != nil || v < low || v > high {
		r.Fail(f.Line, "%s must be a whole number from %d to %d, not %q%s", f.Key, low, high, text, listHint(text))
		return low
	}
	return v
}

// count returns a whole number from 1 to high.
func (r *reader) count(f field, high uint64, absent int) int {
	if !f.Given() {
		return absent
	}
	return int(r.whole(f, 1, high))
}

func (r *reader) truth(f field) bool {
	word := strings.ToLower(r.Text(f))
	yes := slices.Contains([]string{"true", "yes", "on"}, word)
	if !yes && !slices.Contains([]string{"false", "no", "off"}, word) {
		r.Fail(f.Line, "%s must be true or false, not %q", f.Key, r.Text(f))
	}
	return yes
}

func (r *reader) duration(f field, absent time.Duration) time.Duration {
	if !f.Given() {
		return absent
	}
	var d spec.Duration
	if d.Set(r.Numeral(f)) != nil {
		r.Fail(f.Line, "%s must be a time such as 30s or 5m, not %q", f.Key, r.Text(f))
	}
	return time.Duration(d)
}

func listHint(text string) string {
	if strings.ContainsAny(text, ", ;") {
		return "; a list is written as [1, 2]"
	}
	return ""
}

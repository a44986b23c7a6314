package driver

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/buplab/buplab/framework"
)

const (
	fullDigits = 14 // a number with this many has not been cut short
	// So many values must use every digit before their shortness is put down to printing.
	digitWitnesses = 6
)

// digits infers from the values themselves how they were printed: to a number of
// significant digits, to a number of decimals, or in single precision.
type digits struct {
	significant int // the most that any value has had
	lastPlace   int // the lowest power of ten that any has had a digit in
	// The values that are as long as any, and that reach as far down as any.
	longest, finest int
	double          bool
	previous        float64
	text            []byte
}

func (g *digits) observe(outcome framework.Outcome) {
	if outcome.Residuals == nil {
		g.observeNumber(outcome.Value)
	}
	for _, r := range outcome.Residuals[:min(len(outcome.Residuals), 8)] {
		g.observeNumber(r)
	}
}

func (g *digits) observeNumber(v float64) {
	if g.double && g.significant >= fullDigits || v == 0 || v == g.previous {
		return
	}
	g.double, g.previous = g.double || float64(float32(v)) != v, v
	g.text = strconv.AppendFloat(g.text[:0], math.Abs(v), 'e', -1, 64)
	mantissa, power, _ := bytes.Cut(g.text, []byte("e"))
	count := max(len(mantissa)-1, 1)
	exponent, _ := strconv.Atoi(string(power))
	place := exponent - count + 1
	if g.significant == 0 {
		g.lastPlace = place
	}
	if count >= fullDigits && place >= g.lastPlace && g.significant > 0 && g.double {
		return // so large a value is long even with few decimals
	}
	if count > g.significant {
		g.significant, g.longest = count, 0
	}
	if place < g.lastPlace {
		g.lastPlace, g.finest = place, 0
	}
	if count == g.significant || !g.double {
		g.longest++
	}
	if place == g.lastPlace {
		g.finest++
	}
}

// single reports whether the values are those of a float32.
func (g *digits) single() bool { return !g.double && g.significant > 9 }

// spacing returns the gap between printed values near the outcome's, or zero if
// they seem not to be rounded.
func (g *digits) spacing(outcome framework.Outcome) float64 {
	if max(g.longest, g.finest) < digitWitnesses || g.significant >= fullDigits && !g.single() {
		return 0
	}
	if outcome.Residuals == nil {
		return g.gap(outcome.Value)
	}
	sum := 0.0
	for _, r := range outcome.Residuals {
		change := (2*math.Abs(r) + g.gap(r)) * g.gap(r)
		sum += change * change
	}
	return math.Sqrt(sum)
}

func (g *digits) gap(v float64) float64 {
	if g.single() {
		return 0x1p-23 * math.Abs(v)
	}
	leading := math.Floor(math.Log10(math.Abs(v)))
	return math.Pow(10, max(leading-float64(g.significant-1), float64(g.lastPlace)))
}

// advice says that values with this spacing limit the answer.
func (g *digits) advice(spacing float64) string {
	if g.single() {
		return fmt.Sprintf("the values have single precision, which hides changes below %.1g and limits the answer; "+
			"compute in double precision for a better one", spacing)
	}
	count := fmt.Sprint(g.significant, " digits")
	if g.finest > g.longest {
		count = fmt.Sprint(max(-g.lastPlace, 0), " decimals")
	}
	return fmt.Sprintf("the values have only %s, which hides changes below %.1g and limits the answer; "+
		"print more, as with %%.17g", count, spacing)
}

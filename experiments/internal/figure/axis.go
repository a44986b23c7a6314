package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// Scale is how an axis spaces and labels its values.
type Scale int

// The scales of an axis.
const (
	Linear  Scale = iota
	Percent       // shares from 0 to 1, labelled 0 to 100
	Log           // a value that is not positive is left out
	Log2          // as Log, for ratios and sizes of a few doublings
)

// Axis is one axis of the panels of a chart.
type Axis struct {
	Label string
	Scale Scale
	// Categories, if any, label the values 0, 1, 2 and so on.
	Categories []string
	// Include lists values that the axis must span, beside the data.
	Include []float64
}

// position is where a value lies along the axis.
func (a Axis) position(value float64) float64 {
	switch a.Scale {
	case Log:
		return math.Log10(value)
	case Log2:
		return math.Log2(value)
	default:
		return value
	}
}

// span is the range of positions that an axis shows.
type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) include(position float64) {
	if drawable(position) {
		s.low, s.high = min(s.low, position), max(s.high, position)
	}
}

// drawable leaves out NaN, ±Inf, and what would overflow in working out a span.
func drawable(position float64) bool { return math.Abs(position) < 1e300 }

// lacksTwoWholes reports whether a logarithmic axis would have fewer than two powers to label.
func (s span) lacksTwoWholes() bool { return math.Floor(s.high)-math.Ceil(s.low) < 1 }

// fit widens the span of the data to that of the axis.
func (a Axis) fit(s span) span {
	for _, value := range a.Include {
		s.include(a.position(value))
	}
	switch {
	case a.Scale == Percent:
		return span{0, 1}
	case len(a.Categories) > 0:
		return span{-0.3, float64(len(a.Categories)) - 0.7}
	case s.low > s.high:
		return span{0, 1}
	case a.Scale == Log && s.lacksTwoWholes() && !a.needsPowers(span{s.low - 0.5, s.high + 0.5}):
		// Out to the nearest marks at 1, 2 or 5 times a power of ten.
		return span{-math.Log10(roundStep(math.Pow(10, -s.low-1e-9))) - 0.01, math.Log10(roundStep(math.Pow(10, s.high-1e-9))) + 0.01}
	case a.Scale != Linear && s.lacksTwoWholes():
		return span{math.Floor(s.low), math.Floor(s.high) + 1}
	case s.high-s.low <= 1e-9*math.Abs(s.high)+1e-300: // too narrow to label
		room := max(1, math.Abs(s.high)/10)
		return span{s.low - room, s.high + room}
	}
	return s
}

// ticks returns at most about the given number of labelled marks.
func (a Axis) ticks(s span, most int) plot.ConstantTicks {
	var ticks plot.ConstantTicks
	for i, category := range a.Categories {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: category})
	}
	if ticks != nil {
		return ticks
	}
	step, offsets := roundStep((s.high-s.low)/float64(most)), []float64{0}
	if a.Scale == Log || a.Scale == Log2 {
		step = math.Ceil((s.high - s.low) / float64(most))
	}
	if a.Scale == Log && !a.needsPowers(s) && (s.lacksTwoWholes() || 3*(s.high-s.low) <= float64(most)) {
		offsets = append(offsets, math.Log10(2), math.Log10(5))
	}
	for i := int(math.Floor(s.low / step)); float64(i)*step <= s.high; i++ {
		for _, offset := range offsets {
			if position := float64(i)*step + offset; s.low <= position && position <= s.high {
				ticks = append(ticks, plot.Tick{Value: position, Label: strings.ReplaceAll(a.label(position, s), "-", "−")})
			}
		}
	}
	return ticks
}

// roundStep is the least of 1, 2 or 5 times a power of ten that is at least step.
func roundStep(step float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(step)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= step {
			return multiple * power
		}
	}
	return 10 * power
}

// needsPowers reports whether plain numbers would make long labels.
func (a Axis) needsPowers(s span) bool {
	return (a.Scale == Log && (s.low <= -2 || s.high >= 4)) || (a.Scale == Log2 && (s.low < -10 || s.high >= 14))
}

func (a Axis) label(position float64, s span) string {
	value, base := position, ""
	switch a.Scale {
	case Percent:
		value = 100 * position
	case Log2:
		value, base = math.Exp2(position), "2^"
	case Log:
		value, base = math.Pow(10, position), "10^"
	}
	if a.needsPowers(s) {
		return base + strconv.Itoa(int(position))
	}
	if a.Scale == Log2 && position < 0 {
		return "1/" + strconv.Itoa(1<<int(-position))
	}
	// Twelve digits hide the rounding in a multiple of the step.
	return strconv.FormatFloat(value, 'g', 12, 64)
}

package figure

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
	"pgregory.net/rapid"
)

func TestAnyNumbersMakeAValidFigure(t *testing.T) {
	awkward := rapid.SampledFrom([]float64{
		0, 1, -1, 1 + 1e-15, 1e12, 1e12 + 1, 5e-324, 1e-310, 1e299, math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.NaN(),
	})
	notANumber := regexp.MustCompile(`NaN|Inf`)
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(0, 3).Draw(t, "count")
		scale := func() Scale { return rapid.SampledFrom([]Scale{Linear, Log, Log2}).Draw(t, "scale") }
		values := func() []float64 { return rapid.SliceOfN(awkward, count, count).Draw(t, "values") }
		series := Series{Mark: Mark(rapid.IntRange(0, int(Bars)).Draw(t, "mark")), X: values(), Y: values(), Low: values(), High: values()}
		series.tagged = rapid.Bool().Draw(t, "tagged")
		svg, err := SVG(Chart{X: Axis{Scale: scale()}, Y: Axis{Scale: scale()}, Panels: []Panel{{Series: []Series{series}}}})
		if err != nil || xml.Unmarshal(svg, new(struct{})) != nil || notANumber.Match(svg) {
			t.Fatalf("%v\n%s", err, svg)
		}
	})
}

func TestTickLabels(t *testing.T) {
	for want, test := range map[string]struct {
		scale     Scale
		low, high float64
	}{
		"−0.2 −0.1 0 0.1 0.2":         {Linear, -0.25, 0.25},
		"0 20 40 60 80 100":           {Percent, 0, 1},
		"2 5 10 20 50":                {Log, 1.5, 60},
		"10^−15 10^−12 10^−9 10^−6":   {Log, 1e-16, 2e-4 / 3},
		"1/4 1/2 1 2":                 {Log2, 0.2, 3},
		"1 2 4 8":                     {Log2, 1, 9},
		"1000000 1000000.2 1000000.4": {Linear, 1e6, 1e6 + 0.59},
	} {
		axis := Axis{Scale: test.scale}
		var labels []string
		for _, tick := range axis.ticks(span{axis.position(test.low), axis.position(test.high)}, 5) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestThinningKeepsSpikesAndEnds(t *testing.T) {
	points := make(plotter.XYs, 100_000)
	for i := range points {
		points[i].X = float64(i)
	}
	points[31_415].Y, points[31_416].Y = 7, -7
	kept := thin(points, span{0, 99_999}, 400)
	_, last, lowest, highest := plotter.XYRange(kept)
	if len(kept) > 4*400 || kept[0].X != 0 || last != 99_999 || lowest != -7 || highest != 7 {
		t.Errorf("kept %d points, to x = %v, with y from %v to %v", len(kept), last, lowest, highest)
	}
}

func TestSVGFallsBackToFontsOfTheSameWidths(t *testing.T) {
	svg, err := SVG(HeatMap{Rows: []string{"bup"}, Columns: []string{"σ = 0"}, Shares: [][]float64{{1}}})
	if err != nil || !bytes.HasPrefix(svg, []byte("<svg ")) || bytes.Count(svg, []byte(",Arial,")) != 3 {
		t.Errorf("want an svg element of three texts with a fallback: %v\n%s", err, svg)
	}
}

// Every text has its width fixed, so this holds in any font.
func TestTwelveLongNamesKeepApartAndInside(t *testing.T) {
	var panel Panel
	for i := range 12 {
		name := fmt.Sprintf("%s[tau=%d]", strings.Repeat("wide-", 1+2*i), i)
		panel.Series = append(panel.Series, Series{Name: name, Style: i, X: []float64{0, 1}, Y: []float64{0, 1}})
	}
	svg, err := SVG(Chart{Panels: []Panel{panel}})
	var drawing struct {
		Texts []struct {
			X       float64 `xml:"x,attr"`
			Y       float64 `xml:"y,attr"`
			Width   float64 `xml:"textLength,attr"`
			Content string  `xml:",chardata"`
		} `xml:"g>text"`
	}
	if err != nil || xml.Unmarshal(svg, &drawing) != nil || len(drawing.Texts) < 12 {
		t.Fatalf("%v\n%s", err, svg)
	}
	legend, looks := drawing.Texts[:12], map[any]bool{}
	for i, a := range legend {
		if !strings.HasSuffix(a.Content, fmt.Sprintf("[tau=%d]", i)) || a.Width == 0 || a.X < 0 || a.X+a.Width > pageWidth.Points() {
			t.Errorf("entry %d is cut off: %+v", i, a)
		}
		for _, b := range legend[:i] {
			if a.Y == b.Y && b.X+b.Width > a.X {
				t.Errorf("%+v runs into %+v", b, a)
			}
		}
		glyph := panel.Series[i].glyphStyle()
		looks[glyph.Color], looks[glyph.Shape] = true, true
	}
	if len(looks) != 24 {
		t.Errorf("twelve series have only %d colours and glyphs", len(looks))
	}
}

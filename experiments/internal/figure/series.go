package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Mark is how the points of a series are shown.
type Mark int

// The marks of a series.
const (
	Line       Mark = iota
	Steps           // each value holds until the next point
	Profile         // as Steps, from 0 at the left edge and on to the right edge
	Points          // a glyph at each point
	LinePoints      // both a line and glyphs
	Backdrop        // a faint grey line, whatever the style
	Bars            // a bar from 0 to each point, one unit wide
)

// Series is one line or set of points. Points that are not finite are left out.
type Series struct {
	// Name stands in the legend, unless it is empty.
	Name string
	// Style picks colour, dashes and glyph. Give a solver the same one in every chart.
	Style int
	Mark  Mark
	X, Y  []float64
	// Low and High, if given, are the ends of an error bar at each point.
	Low, High []float64

	// tagged puts a few glyphs on a line that has none, to tell it from many others.
	tagged bool
}

func (s Series) positions(x, y Axis) plotter.XYs {
	points := make(plotter.XYs, 0, len(s.X))
	for i := range s.X {
		if point := (plotter.XY{X: x.position(s.X[i]), Y: y.position(s.Y[i])}); drawable(point.X) && drawable(point.Y) {
			points = append(points, point)
		}
	}
	return points
}

func (s Series) plotters(x, y Axis, across span, width vg.Length) []plot.Plotter {
	points := s.positions(x, y)
	if s.Mark == Bars {
		return s.bars(points)
	}
	if slices.IsSorted(s.X) {
		points = thin(points, across, int(width))
	}
	if s.Mark == Profile {
		points = append(plotter.XYs{{X: across.low}}, points...)
		points = append(points, plotter.XY{X: across.high, Y: points[len(points)-1].Y})
	}

	var plotters []plot.Plotter
	for i := range s.Low {
		if ends := s.errorBar(i, x, y); len(ends) == 2 {
			plotters = append(plotters, &plotter.Line{XYs: ends, LineStyle: draw.LineStyle{Color: s.lineStyle().Color, Width: 0.6}})
		}
	}
	if s.Mark != Points && len(points) > 1 {
		line := &plotter.Line{XYs: points, LineStyle: s.lineStyle()}
		if s.Mark == Steps || s.Mark == Profile {
			line.StepStyle = plotter.PostStep
		}
		plotters = append(plotters, line)
	}
	if s.tagged && len(points) > 1 {
		points = s.tags(points, across, width)
	}
	if s.hasGlyphs() || len(points) == 1 {
		plotters = append(plotters, &plotter.Scatter{XYs: points, GlyphStyle: s.glyphStyle()})
	}
	return plotters
}

// errorBar returns those ends of the i-th bar that can be drawn.
func (s Series) errorBar(i int, x, y Axis) plotter.XYs {
	return Series{X: []float64{s.X[i], s.X[i]}, Y: []float64{s.Low[i], s.High[i]}}.positions(x, y)
}

// bars draws one shape, since a thousand rectangles would show seams.
func (s Series) bars(points plotter.XYs) []plot.Plotter {
	var outline plotter.XYs
	for i, point := range points {
		left, right := point.X-0.5, point.X+0.5
		if i == 0 || point.X-points[i-1].X > 1 {
			outline = append(outline, plotter.XY{X: left})
		}
		outline = append(outline, plotter.XY{X: left, Y: point.Y}, plotter.XY{X: right, Y: point.Y})
		if i == len(points)-1 || points[i+1].X-point.X > 1 {
			outline = append(outline, plotter.XY{X: right})
		}
	}
	if outline == nil {
		return nil
	}
	return []plot.Plotter{&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: s.lineStyle().Color}}
}

// tags returns evenly spaced places on a line. Each style has its own, so that
// lines which coincide do not hide each other's glyphs.
func (s Series) tags(line plotter.XYs, across span, width vg.Length) plotter.XYs {
	const spacing = 80
	step := (across.high - across.low) / max(1, math.Round(float64(width/spacing)))
	phase := (float64(s.Style*5%len(glyphs)) + 0.5) / float64(len(glyphs))
	var tags plotter.XYs
	at := across.low + phase*step
	for i, to := range line[1:] {
		for from := line[i]; at < to.X; at += step {
			height := from.Y
			if s.Mark == Line {
				height += (to.Y - from.Y) * (at - from.X) / (to.X - from.X)
			}
			if at >= from.X {
				tags = append(tags, plotter.XY{X: at, Y: height})
			}
		}
	}
	return tags
}

func (s Series) hasGlyphs() bool { return s.Mark == Points || s.Mark == LinePoints || s.tagged }

// thin keeps, of each stretch of points that fall in one column, the first,
// lowest, highest and last. A line through those looks the same, and the size
// of a figure no longer grows with its data.
func thin(points plotter.XYs, across span, columns int) plotter.XYs {
	if len(points) <= 4*columns {
		return points
	}
	column := func(i int) int {
		return int(float64(columns) * (points[i].X - across.low) / (across.high - across.low))
	}
	var kept plotter.XYs
	for first, end := 0, 0; first < len(points); first = end {
		lowest, highest := first, first
		for ; end < len(points) && column(end) == column(first); end++ {
			if points[end].Y < points[lowest].Y {
				lowest = end
			}
			if points[end].Y > points[highest].Y {
				highest = end
			}
		}
		for i := first; i < end; i++ {
			if i == first || i == lowest || i == highest || i == end-1 {
				kept = append(kept, points[i])
			}
		}
	}
	return kept
}

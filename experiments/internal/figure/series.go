package figure

import (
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
	if slices.IsSorted(s.X) {
		points = thin(points, across, int(width))
	}
	if s.Mark == Profile {
		points = append(plotter.XYs{{X: across.low}}, points...)
		points = append(points, plotter.XY{X: across.high, Y: points[len(points)-1].Y})
	}

	var plotters []plot.Plotter
	for i := range s.Low {
		at := x.position(s.X[i])
		plotters = append(plotters, &plotter.Line{
			XYs:       plotter.XYs{{X: at, Y: y.position(s.Low[i])}, {X: at, Y: y.position(s.High[i])}},
			LineStyle: draw.LineStyle{Color: s.lineStyle().Color, Width: 0.6},
		})
	}
	if s.Mark != Points && len(points) > 1 {
		line := &plotter.Line{XYs: points, LineStyle: s.lineStyle()}
		if s.Mark == Steps || s.Mark == Profile {
			line.StepStyle = plotter.PostStep
		}
		plotters = append(plotters, line)
	}
	if s.hasGlyphs() || len(points) == 1 {
		plotters = append(plotters, &plotter.Scatter{XYs: points, GlyphStyle: s.glyphStyle()})
	}
	return plotters
}

func (s Series) hasGlyphs() bool { return s.Mark == Points || s.Mark == LinePoints }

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

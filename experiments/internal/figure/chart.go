package figure

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart is a grid of panels with one legend and one pair of axis labels.
type Chart struct {
	X, Y   Axis
	Panels []Panel
	// Columns is the most panels in a row; 0 puts them all in one.
	Columns int
	// SharedX gives every panel the same x range.
	SharedX bool
	// Diagonal makes each panel square, with equal ranges and the line y = x.
	Diagonal bool
}

// Panel is one plot of a chart.
type Panel struct {
	Title  string
	Series []Series
}

const (
	compactWidth  vg.Length = 420
	axisLabelRoom vg.Length = 15
	panelGap      vg.Length = 7
)

func (c Chart) grid() (rows, columns int) {
	panels := max(1, len(c.Panels))
	rows = 1
	if c.Columns > 0 {
		rows = (panels + c.Columns - 1) / c.Columns
	}
	return rows, (panels + rows - 1) / rows
}

func (c Chart) size() (width, height vg.Length) {
	rows, columns := c.grid()
	width = pageWidth
	switch {
	case c.Diagonal:
		width = min(pageWidth, 40+190*vg.Length(columns))
		height = (width - axisLabelRoom) / vg.Length(columns)
	case columns == 1:
		height = 210
		if newLegend(c.Panels, compactWidth-2*margin).rows() < 3 {
			width = compactWidth
		}
	default:
		height = 80 + 160/vg.Length(columns)
	}
	return width, vg.Length(rows)*height + axisLabelRoom + newLegend(c.Panels, width-2*margin).height() + 2*margin
}

func (c Chart) draw(canvas draw.Canvas) {
	legend := newLegend(c.Panels, canvas.Size().X)
	legend.draw(canvas)
	area := draw.Crop(canvas, axisLabelRoom, 0, axisLabelRoom, -legend.height())

	level := textStyle(labelSize, draw.XCenter, draw.YBottom)
	canvas.FillText(level, vg.Point{X: area.Center().X, Y: canvas.Min.Y}, shorten(c.X.Label, level, area.Size().X))
	upright := textStyle(labelSize, draw.XCenter, draw.YTop)
	upright.Rotation = math.Pi / 2
	canvas.FillText(upright, vg.Point{X: canvas.Min.X, Y: area.Center().Y}, c.Y.Label)

	rows, columns := c.grid()
	plots := make([][]*plot.Plot, rows)
	for row := range plots {
		plots[row] = make([]*plot.Plot, columns)
	}
	for i, spans := range c.spans() {
		plots[i/columns][i%columns] = c.plot(c.Panels[i], spans[0], spans[1], area.Size().X/vg.Length(columns))
	}
	tiles := plot.Align(plots, draw.Tiles{Rows: rows, Cols: columns, PadX: panelGap, PadY: 1.5 * panelGap}, area)
	for i := range c.Panels {
		plots[i/columns][i%columns].Draw(tiles[i/columns][i%columns])
	}
}

// spans returns the x and y span of each panel.
func (c Chart) spans() [][2]span {
	spans := make([][2]span, len(c.Panels))
	allX := emptySpan()
	for i, panel := range c.Panels {
		x, y := emptySpan(), emptySpan()
		for _, series := range panel.Series {
			for _, point := range series.positions(c.X, c.Y) {
				x.include(point.X)
				y.include(point.Y)
				allX.include(point.X)
			}
		}
		if c.Diagonal {
			x = span{min(x.low, y.low), max(x.high, y.high)}
			y = x
		}
		spans[i] = [2]span{c.X.fit(x), c.Y.fit(y)}
	}
	if c.SharedX {
		for i := range spans {
			spans[i][0] = c.X.fit(allX)
		}
	}
	return spans
}

func (c Chart) plot(panel Panel, x, y span, width vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.TextStyle = textStyle(titleSize, draw.XCenter, draw.YTop)
	p.Title.Text = wrap(panel.Title, p.Title.TextStyle, width-panelGap)
	p.Title.Padding = 2

	p.Add(&plotter.Grid{Vertical: rule, Horizontal: rule})
	if c.Diagonal {
		p.Add(&plotter.Line{XYs: plotter.XYs{{X: x.low, Y: y.low}, {X: x.high, Y: y.high}}, LineStyle: frame})
	}
	for _, series := range panel.Series {
		p.Add(series.plotters(c.X, c.Y, x, width)...)
	}

	// The room keeps a line at the edge of its range clear of the frame.
	room := (y.high - y.low) / 40
	y = span{y.low - room, y.high + room}
	xLabels, yLabels := min(10, int(width/30)), 6
	if c.Diagonal {
		x, yLabels = y, xLabels
	}
	styleAxis(&p.X, x, c.X.ticks(x, xLabels))
	styleAxis(&p.Y, y, c.Y.ticks(y, yLabels))
	return p
}

func styleAxis(axis *plot.Axis, s span, ticks plot.ConstantTicks) {
	axis.Min, axis.Max = s.low, s.high
	axis.LineStyle, axis.Padding = frame, 0
	axis.Tick.LineStyle, axis.Tick.Length, axis.Tick.Marker = frame, 3, ticks
	axis.Tick.Label.Font, axis.Tick.Label.Color = sans(tickSize), ink
	axis.Tick.Label.Handler = powers{plot.DefaultTextHandler}
}

package figure

import (
	"math"
	"slices"
	"strings"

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
	// SharedX and SharedY give every panel the same range on that axis.
	SharedX, SharedY bool
	// Diagonal makes each panel square, with equal ranges and the line y = x.
	Diagonal bool
}

// Panel is one plot of a chart.
type Panel struct {
	Title  string
	Series []Series
	// Y, if given, replaces the chart's. Its label is not shown.
	Y *Axis
}

func (c Chart) yAxis(panel Panel) Axis {
	if panel.Y != nil {
		return *panel.Y
	}
	return c.Y
}

// crowded reports whether there are too many lines to tell apart without glyphs.
func (c Chart) crowded() bool {
	return slices.ContainsFunc(c.Panels, func(p Panel) bool { return len(p.Series) > 4 })
}

// withTags returns the panels, with their lines tagged if the chart is crowded.
func (c Chart) withTags() []Panel {
	panels := slices.Clone(c.Panels)
	if !c.crowded() {
		return panels
	}
	for i := range panels {
		panels[i].Series = slices.Clone(panels[i].Series)
		for j, series := range panels[i].Series {
			panels[i].Series[j].tagged = series.Mark == Line || series.Mark == Steps || series.Mark == Profile
		}
	}
	return panels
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
	if c.crowded() {
		height *= 1.25
	}
	var titleLines int
	for _, panel := range c.Panels {
		titleLines = max(titleLines, strings.Count(panel.title((width-2*margin-axisLabelRoom)/vg.Length(columns)), "\n"))
	}
	height += vg.Length(titleLines) * lineHeight
	return width, vg.Length(rows)*height + axisLabelRoom + newLegend(c.Panels, width-2*margin).height() + 2*margin
}

func (c Chart) draw(canvas draw.Canvas) {
	c.Panels = c.withTags()
	legend := newLegend(c.Panels, canvas.Size().X)
	legend.draw(canvas)
	area := draw.Crop(canvas, axisLabelRoom, 0, axisLabelRoom, -legend.height())

	level := textStyle(labelSize, draw.XCenter, draw.YBottom)
	canvas.FillText(level, vg.Point{X: area.Center().X, Y: canvas.Min.Y}, shorten(c.X.Label, level, area.Size().X))
	upright := textStyle(labelSize, draw.XCenter, draw.YTop)
	upright.Rotation = math.Pi / 2
	canvas.FillText(upright, vg.Point{X: canvas.Min.X, Y: area.Center().Y}, shorten(c.Y.Label, upright, area.Size().Y))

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
	allX, allY := emptySpan(), emptySpan()
	for i, panel := range c.Panels {
		x, y := emptySpan(), emptySpan()
		for _, series := range panel.Series {
			points := series.positions(c.X, c.yAxis(panel))
			for i := range series.Low {
				points = append(points, series.errorBar(i, c.X, c.yAxis(panel))...)
			}
			if series.Mark == Bars && len(points) > 0 {
				x.include(points[len(points)-1].X + 0.5)
			}
			for _, point := range points {
				x.include(point.X)
				y.include(point.Y)
				allX.include(point.X)
				allY.include(point.Y)
			}
		}
		if c.Diagonal {
			x = span{min(x.low, y.low), max(x.high, y.high)}
			y = x
		}
		spans[i] = [2]span{c.X.fit(x), c.yAxis(panel).fit(y)}
	}
	for i := range spans {
		if c.SharedX {
			spans[i][0] = c.X.fit(allX)
		}
		if c.SharedY {
			spans[i][1] = c.Y.fit(allY)
		}
	}
	return spans
}

func (c Chart) plot(panel Panel, x, y span, width vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.TextStyle, p.Title.Text = titleText(), panel.title(width)
	p.Title.Padding = 2

	p.Add(&plotter.Grid{Vertical: rule, Horizontal: rule})
	if c.Diagonal {
		p.Add(&plotter.Line{XYs: plotter.XYs{{X: x.low, Y: y.low}, {X: x.high, Y: y.high}}, LineStyle: frame})
	}
	for _, series := range panel.Series {
		p.Add(series.plotters(c.X, c.yAxis(panel), x, width)...)
	}

	// The room keeps a line at the edge of its range clear of the frame.
	room := (y.high - y.low) / 40
	y = span{y.low - room, y.high + room}
	xLabels, yLabels := min(10, int(width/30)), 6
	if c.Diagonal {
		x, yLabels = y, xLabels
	}
	styleAxis(&p.X, x, c.X.ticks(x, xLabels))
	styleAxis(&p.Y, y, c.yAxis(panel).ticks(y, yLabels))
	return p
}

func titleText() draw.TextStyle { return textStyle(titleSize, draw.XCenter, draw.YTop) }

func (p Panel) title(width vg.Length) string {
	return strings.Join(wrap(p.Title, titleText(), width-panelGap, 4), "\n")
}

func styleAxis(axis *plot.Axis, s span, ticks plot.ConstantTicks) {
	axis.Min, axis.Max = s.low, s.high
	axis.LineStyle, axis.Padding = frame, 0
	axis.Tick.LineStyle, axis.Tick.Length, axis.Tick.Marker = frame, 3, ticks
	axis.Tick.Label.Font, axis.Tick.Label.Color = sans(tickSize), ink
	axis.Tick.Label.Handler = powers{plot.DefaultTextHandler}
}

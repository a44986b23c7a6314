package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendRow    vg.Length = 13
	legendSample vg.Length = 22
	legendGap    vg.Length = 4
)

// legend lists the named series above a chart, where it hides no data.
type legend struct {
	entries []Series
	// starts holds the left edge of each column, and then the whole width.
	starts []vg.Length
}

// newLegend uses as many columns as fit the width.
func newLegend(panels []Panel, width vg.Length) legend {
	var l legend
	listed := map[string]bool{"": true}
	for _, panel := range panels {
		for _, series := range panel.Series {
			if !listed[series.Name] {
				listed[series.Name] = true
				series.Name = shorten(series.Name, legendText(), width-2*legendSample)
				l.entries = append(l.entries, series)
			}
		}
	}
	for columns := max(1, min(len(l.entries), 8)); ; columns-- {
		l.starts = make([]vg.Length, columns+1)
		for i, series := range l.entries {
			l.starts[1+i%columns] = max(l.starts[1+i%columns], legendSample+legendText().Width(series.Name)+4*legendGap)
		}
		for column := range columns {
			l.starts[1+column] += l.starts[column]
		}
		if columns == 1 || l.starts[columns] <= width {
			return l
		}
	}
}

func legendText() draw.TextStyle { return textStyle(labelSize, draw.XLeft, draw.YCenter) }

func (l legend) columns() int { return len(l.starts) - 1 }

func (l legend) rows() int { return (len(l.entries) + l.columns() - 1) / l.columns() }

func (l legend) height() vg.Length { return vg.Length(l.rows())*legendRow + 1.5*legendGap }

func (l legend) draw(canvas draw.Canvas) {
	left := canvas.Center().X - l.starts[l.columns()]/2 + 2*legendGap
	for i, series := range l.entries {
		x := left + l.starts[i%l.columns()]
		y := canvas.Max.Y - (vg.Length(i/l.columns())+0.5)*legendRow
		sample := series.lineStyle()
		if series.Mark == Bars {
			sample.Width, sample.Dashes = 7, nil
		}
		if series.Mark != Points {
			canvas.StrokeLine2(sample, x, y, x+legendSample, y)
		}
		if series.hasGlyphs() {
			canvas.DrawGlyph(series.glyphStyle(), vg.Point{X: x + legendSample/2, Y: y})
		}
		canvas.FillText(legendText(), vg.Point{X: x + legendSample + legendGap, Y: y + 1}, series.Name)
	}
}

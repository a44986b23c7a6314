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

// legend lists the named series above a chart, in centred rows, where it hides no data.
type legend struct{ rows [][]Series }

func newLegend(panels []Panel, width vg.Length) legend {
	var l legend
	listed := map[string]bool{"": true}
	used := width
	for _, panel := range panels {
		for _, series := range panel.Series {
			if listed[series.Name] {
				continue
			}
			listed[series.Name] = true
			series.Name = shorten(series.Name, legendText(), width-2*legendSample)
			if used += entryWidth(series); used > width {
				l.rows, used = append(l.rows, nil), entryWidth(series)
			}
			l.rows[len(l.rows)-1] = append(l.rows[len(l.rows)-1], series)
		}
	}
	return l
}

func legendText() draw.TextStyle { return textStyle(labelSize, draw.XLeft, draw.YCenter) }

func entryWidth(series Series) vg.Length {
	return legendSample + legendText().Width(series.Name) + 4*legendGap
}

func (l legend) height() vg.Length { return vg.Length(len(l.rows))*legendRow + legendGap }

func (l legend) draw(canvas draw.Canvas) {
	y := canvas.Max.Y - legendRow/2
	for _, row := range l.rows {
		x := canvas.Center().X + 2*legendGap
		for _, series := range row {
			x -= entryWidth(series) / 2
		}
		for _, series := range row {
			if series.Mark != Points {
				canvas.StrokeLine2(series.lineStyle(), x, y, x+legendSample, y)
			}
			if series.hasGlyphs() {
				canvas.DrawGlyph(series.glyphStyle(), vg.Point{X: x + legendSample/2, Y: y})
			}
			canvas.FillText(legendText(), vg.Point{X: x + legendSample + legendGap, Y: y + 1}, series.Name)
			x += entryWidth(series)
		}
		y -= legendRow
	}
}

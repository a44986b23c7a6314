package figure

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// HeatMap is a grid of shaded cells, each with its number if there is room.
type HeatMap struct {
	Rows, Columns []string
	// Shares[row][column] is from 0 to 1 and written as a percentage, or NaN for an empty cell.
	Shares [][]float64
	// Signed shares are from −1 to 1, and written as they are.
	Signed bool
}

const (
	widestCell  vg.Length = 58
	tallestCell vg.Length = 22
	leastCell   vg.Length = 11
	numberWidth vg.Length = 26
)

func rowText() draw.TextStyle { return textStyle(labelSize, draw.XRight, draw.YCenter) }

func widest(names []string, limit vg.Length) (width vg.Length) {
	for _, name := range names {
		width = max(width, rowText().Width(name))
	}
	return min(width, limit)
}

// layout returns the size of a cell and the room for the names: those of the rows
// in X, and those of the columns in Y. These stand upright if they are too wide.
func (h HeatMap) layout() (cell, names vg.Point, upright bool) {
	names = vg.Point{X: widest(h.Rows, pageWidth/2), Y: tallestCell}
	cell.X = min(widestCell, max(leastCell, (pageWidth-names.X)/vg.Length(len(h.Columns))))
	cell.Y = min(tallestCell, cell.X)
	if width := widest(h.Columns, pageWidth/4); width > cell.X-2 {
		names.Y, upright = width+margin, true
	}
	return cell, names, upright
}

func (h HeatMap) size() (width, height vg.Length) {
	cell, names, _ := h.layout()
	return names.X + vg.Length(len(h.Columns))*cell.X + 3*margin, names.Y + vg.Length(len(h.Rows))*cell.Y + 2*margin
}

func (h HeatMap) draw(canvas draw.Canvas) {
	cell, names, upright := h.layout()
	corner := vg.Point{X: canvas.Min.X + names.X + margin, Y: canvas.Max.Y - names.Y}
	center := func(row, column int) vg.Point {
		return corner.Add(vg.Point{X: (vg.Length(column) + 0.5) * cell.X, Y: -(vg.Length(row) + 0.5) * cell.Y})
	}
	heading := textStyle(labelSize, draw.XCenter, draw.YBottom)
	if upright {
		heading.Rotation, heading.XAlign, heading.YAlign = math.Pi/2, draw.XLeft, draw.YCenter
	}
	for column, name := range h.Columns {
		canvas.FillText(heading, vg.Point{X: center(0, column).X, Y: corner.Y + margin/2}, shorten(name, heading, pageWidth/4))
	}
	for row, name := range h.Rows {
		canvas.FillText(rowText(), vg.Point{X: corner.X - margin, Y: center(row, 0).Y},
			strings.Join(wrap(name, rowText(), names.X, int(cell.Y/lineHeight)), "\n"))
		for column, share := range h.Shares[row] {
			if !math.IsNaN(share) {
				h.drawCell(canvas, center(row, column), cell, share)
			}
		}
	}
}

func (h HeatMap) drawCell(canvas draw.Canvas, center, size vg.Point, share float64) {
	// From light to dark reads the same without colour vision, and so does blue against brown.
	depth, dark := min(1, math.Abs(share)), color.RGBA{R: 0x08, G: 0x45, B: 0x8a}
	if share < 0 {
		dark = color.RGBA{R: 0x9c, G: 0x3c, B: 0x00}
	}
	mix := func(dark uint8) uint8 { return uint8(0xf7 + depth*(float64(dark)-0xf7)) }
	canvas.SetColor(color.RGBA{R: mix(dark.R), G: mix(dark.G), B: mix(dark.B), A: 0xff})
	half := vg.Point{X: size.X/2 - 0.5, Y: size.Y/2 - 0.5}
	canvas.Fill(vg.Rectangle{Min: center.Sub(half), Max: center.Add(half)}.Path())
	if size.X < numberWidth {
		return
	}

	style, text := textStyle(labelSize, draw.XCenter, draw.YCenter), fmt.Sprintf("%.1f", 100*share)
	if depth > 0.6 {
		style.Color = color.White
	}
	if h.Signed {
		text = strings.ReplaceAll(fmt.Sprintf("%.2f", share), "-", "−")
	}
	canvas.FillText(style, center, text)
}

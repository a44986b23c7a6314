package figure

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// HeatMap is a grid of shares, each shaded and written as a percentage.
type HeatMap struct {
	Rows, Columns []string
	// Shares[row][column] is from 0 to 1, or NaN for an empty cell.
	Shares [][]float64
}

const (
	cellWidth  vg.Length = 58
	cellHeight vg.Length = 22
)

func rowText() draw.TextStyle { return textStyle(labelSize, draw.XRight, draw.YCenter) }

func (h HeatMap) nameWidth() vg.Length {
	var width vg.Length
	for _, name := range h.Rows {
		width = max(width, rowText().Width(name))
	}
	return min(width, pageWidth/2)
}

func (h HeatMap) size() (width, height vg.Length) {
	return h.nameWidth() + vg.Length(len(h.Columns))*cellWidth + 3*margin, vg.Length(len(h.Rows)+1)*cellHeight + 2*margin
}

func (h HeatMap) draw(canvas draw.Canvas) {
	nameWidth := h.nameWidth()
	center := func(row, column int) vg.Point {
		return vg.Point{
			X: canvas.Min.X + nameWidth + margin + (vg.Length(column)+0.5)*cellWidth,
			Y: canvas.Max.Y - (vg.Length(row)+1.5)*cellHeight,
		}
	}
	for column, name := range h.Columns {
		canvas.FillText(textStyle(labelSize, draw.XCenter, draw.YCenter), center(-1, column), name)
	}
	for row, name := range h.Rows {
		canvas.FillText(rowText(), vg.Point{X: canvas.Min.X + nameWidth, Y: center(row, 0).Y},
			strings.Join(wrap(name, rowText(), nameWidth, 2), "\n"))
		for column, share := range h.Shares[row] {
			if !math.IsNaN(share) {
				drawCell(canvas, center(row, column), share)
			}
		}
	}
}

func drawCell(canvas draw.Canvas, center vg.Point, share float64) {
	// One hue from light to dark reads the same without colour vision.
	mix := func(light, dark float64) uint8 { return uint8(light + share*(dark-light)) }
	canvas.SetColor(color.RGBA{R: mix(0xf4, 0x08), G: mix(0xf8, 0x45), B: mix(0xfd, 0x8a), A: 0xff})
	half := vg.Point{X: cellWidth/2 - 0.5, Y: cellHeight/2 - 0.5}
	canvas.Fill(vg.Rectangle{Min: center.Sub(half), Max: center.Add(half)}.Path())

	style := textStyle(labelSize, draw.XCenter, draw.YCenter)
	if share > 0.6 {
		style.Color = color.White
	}
	canvas.FillText(style, center, fmt.Sprintf("%.1f", 100*share))
}

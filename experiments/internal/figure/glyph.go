package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// polygon is a regular polygon as a glyph.
type polygon struct {
	corners int
	// turn is the angle from the top to the first corner, in degrees.
	turn   float64
	hollow bool
}

// DrawGlyph implements [draw.GlyphDrawer].
func (p polygon) DrawGlyph(canvas *draw.Canvas, style draw.GlyphStyle, center vg.Point) {
	// Every shape gets the area of the circle, so that none looks more important.
	step := 2 * math.Pi / float64(p.corners)
	reach := style.Radius * vg.Length(math.Sqrt(step/math.Sin(step)))
	var path vg.Path
	for i := range p.corners {
		sin, cos := math.Sincos(p.turn*math.Pi/180 + float64(i)*step)
		corner := center.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(reach))
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	if !p.hollow {
		canvas.SetColor(style.Color)
		canvas.Fill(path)
		return
	}
	canvas.SetColor(color.White)
	canvas.Fill(path)
	canvas.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 0.8})
	canvas.Stroke(path)
}

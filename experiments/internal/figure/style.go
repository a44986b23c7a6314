package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths are in points. A figure of pageWidth fills the text of an A4 page.
const (
	pageWidth vg.Length = 500
	margin    vg.Length = 6

	titleSize vg.Length = 9.5
	labelSize vg.Length = 9
	tickSize  vg.Length = 8
)

var (
	ink   = color.Gray{Y: 0x22}
	frame = draw.LineStyle{Color: color.Gray{Y: 0x77}, Width: 0.5}
	rule  = draw.LineStyle{Color: color.Gray{Y: 0xe4}, Width: 0.4}
)

// palette is Okabe and Ito's, which readers with any common kind of colour
// blindness can tell apart. Its yellow is too faint on white, and is left out.
var palette = [...]color.RGBA{
	{0x00, 0x72, 0xb2, 0xff},
	{0xd5, 0x5e, 0x00, 0xff},
	{0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff},
	{0x00, 0x00, 0x00, 0xff},
	{0x56, 0xb4, 0xe9, 0xff},
}

// Dashes and glyphs keep series apart in a grey print. Their counts are prime
// to the palette's, so 35 series differ in colour or dashes.
var (
	dashes = [...][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 1.5, 1.5, 1.5}, {3, 3}}
	glyphs = [...]draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{},
	}
)

func (s Series) lineStyle() draw.LineStyle {
	if s.Mark == Backdrop {
		return draw.LineStyle{Color: color.Gray{Y: 0xaa}, Width: 0.5}
	}
	return draw.LineStyle{Color: palette[s.Style%len(palette)], Width: 1.3, Dashes: dashes[s.Style%len(dashes)]}
}

func (s Series) glyphStyle() draw.GlyphStyle {
	return draw.GlyphStyle{Color: palette[s.Style%len(palette)], Radius: 2.2, Shape: glyphs[s.Style%len(glyphs)]}
}

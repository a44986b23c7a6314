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

	lineHeight vg.Length = 11
)

var (
	ink   = color.Gray{Y: 0x22}
	frame = draw.LineStyle{Color: color.Gray{Y: 0x77}, Width: 0.5}
	rule  = draw.LineStyle{Color: color.Gray{Y: 0xe4}, Width: 0.4}
)

// palette begins with Okabe and Ito's colours, less their faint yellow, which
// readers with any common kind of colour blindness can tell apart.
var palette = [...]color.RGBA{
	{0x00, 0x72, 0xb2, 0xff},
	{0xd5, 0x5e, 0x00, 0xff},
	{0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff},
	{0x00, 0x00, 0x00, 0xff},
	{0x56, 0xb4, 0xe9, 0xff},
	{0x88, 0x22, 0x55, 0xff},
	{0x8c, 0x9a, 0x1e, 0xff},
	{0x5a, 0x32, 0xc8, 0xff},
	{0x85, 0x85, 0x85, 0xff},
	{0x7a, 0x4a, 0x12, 0xff},
}

// Dashes and glyphs keep series apart in a grey print. Each of twelve series has
// a colour and a glyph of its own, and sixty differ in colour or dashes.
var (
	dashes = [...][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 1.5, 1.5, 1.5}, {3, 3}}
	glyphs = [len(palette)]draw.GlyphDrawer{
		draw.CircleGlyph{},
		polygon{corners: 4, turn: 45},
		polygon{corners: 3},
		polygon{corners: 4},
		polygon{corners: 3, turn: 180},
		polygon{corners: 12, hollow: true},
		polygon{corners: 4, turn: 45, hollow: true},
		polygon{corners: 3, hollow: true},
		polygon{corners: 4, hollow: true},
		polygon{corners: 3, turn: 180, hollow: true},
		polygon{corners: 3, turn: 90},
		polygon{corners: 3, turn: 270, hollow: true},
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

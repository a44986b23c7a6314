package figure

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: ink, Font: sans(size), XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

// Printable replaces control characters, which would break a line, steer a
// terminal, or make an SVG file invalid.
func Printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}

// shorten makes a name printable, and drops its middle if it is wider than
// room. Names from a grid of options differ at their ends.
func shorten(name string, style text.Style, room vg.Length) string {
	name = Printable(name)
	letters := []rune(name)
	for keep := min(len(letters)/2, 100); keep > 0 && style.Width(name) > room; keep-- {
		name = string(letters[:keep]) + "…" + string(letters[len(letters)-keep:])
	}
	return name
}

// wrap breaks a name into lines that fit the room. The last that is allowed is shortened.
func wrap(name string, style text.Style, room vg.Length, maxLines int) []string {
	lines := Break(name, func(line string) bool { return style.Width(line) <= room })
	if len(lines) > maxLines {
		lines = append(lines[:maxLines-1], shorten(strings.Join(lines[maxLines-1:], " "), style, room))
	}
	return lines
}

// Break makes text printable and splits it into lines that fit. A line ends at a
// space if it can, else after punctuation, and else within a word.
func Break(prose string, fits func(line string) bool) []string {
	var lines []string
	for rest := []rune(strings.TrimSpace(Printable(prose))); len(rest) > 0; {
		end := 1
		for end < len(rest) && fits(string(rest[:end+1])) {
			end++
		}
		line := string(rest[:end])
		if end < len(rest) && rest[end] != ' ' {
			if space := strings.LastIndexByte(line, ' '); space > len(line)/3 {
				line = line[:space]
			} else if mark := strings.LastIndexAny(line, "-_/.,=]"); mark > len(line)/3 {
				line = line[:mark+1]
			}
		}
		lines = append(lines, strings.TrimSpace(line))
		for rest = rest[utf8.RuneCountInString(line):]; len(rest) > 0 && rest[0] == ' '; {
			rest = rest[1:]
		}
	}
	return lines
}

// powers is a text handler for tick labels that sets "10^-3" with a raised exponent.
type powers struct{ text.Handler }

const exponentScale = 0.75

func (p powers) Box(label string, f font.Font) (width, height, depth vg.Length) {
	base, exponent, _ := strings.Cut(label, "^")
	width, height, depth = p.Handler.Box(base, f)
	exponentWidth, _, _ := p.Handler.Box(exponent, f)
	return width + exponentScale*exponentWidth, height, depth
}

func (p powers) Draw(canvas vg.Canvas, label string, style text.Style, at vg.Point) {
	base, exponent, _ := strings.Cut(label, "^")
	at.X += vg.Length(style.XAlign) * style.Width(label)
	style.XAlign = draw.XLeft
	if style.YAlign == draw.YTop { // clear of the tick above
		at.Y -= 0.3 * style.Font.Size
	}
	p.Handler.Draw(canvas, base, style, at)

	at = at.Add(vg.Point{X: style.Width(base), Y: 0.3 * style.Font.Size})
	style.Font.Size *= exponentScale
	p.Handler.Draw(canvas, exponent, style, at)
}

// outlinedText draws letters as shapes. The PDF canvas's own text is limited
// to Windows-1252, which has no τ, σ or minus sign.
type outlinedText struct{ vg.Canvas }

func (c outlinedText) FillString(face font.Face, origin vg.Point, line string) {
	var buffer sfnt.Buffer
	var path vg.Path
	unitsPerEm := face.Face.UnitsPerEm()
	scale := face.Font.Size / vg.Length(unitsPerEm)
	for _, letter := range line {
		// A letter that the font lacks has index 0, the empty box.
		index, _ := face.Face.GlyphIndex(&buffer, letter)
		outline, _ := face.Face.LoadGlyph(&buffer, index, fixed.Int26_6(unitsPerEm), nil)
		trace(&path, outline, origin, scale)
		origin.X += face.Width(string(letter))
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}

// trace adds a TrueType outline, whose y axis points down, to a path.
func trace(path *vg.Path, outline sfnt.Segments, origin vg.Point, scale vg.Length) {
	place := func(p fixed.Point26_6) vg.Point {
		return origin.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(scale))
	}
	var pen vg.Point
	for _, segment := range outline {
		from := pen
		pen = place(segment.Args[0])
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(pen)
		case sfnt.SegmentOpLineTo:
			path.Line(pen)
		case sfnt.SegmentOpQuadTo: // PDF has cubic curves only.
			pull := pen.Scale(2.0 / 3)
			pen = place(segment.Args[1])
			path.CubeTo(from.Scale(1.0/3).Add(pull), pen.Scale(1.0/3).Add(pull), pen)
		}
	}
}

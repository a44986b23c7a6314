// Package figure draws the charts of a report with gonum/plot, in one style,
// as SVG and PDF. Callers say what to show; this package decides how it looks.
package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a [Chart] or a [HeatMap].
type Figure interface {
	size() (width, height vg.Length)
	draw(draw.Canvas)
}

// SVG renders a figure as an <svg> element, which is also a whole file.
func SVG(f Figure) ([]byte, error) {
	file := vgsvg.New(f.size())
	canvas := &measuredText{Canvas: file}
	svg, err := render(f, canvas, file)
	if err != nil {
		return nil, err
	}
	_, svg, _ = bytes.Cut(svg, []byte("-->\n")) // a page cannot hold the XML prologue
	// The text was measured in Liberation Sans. These have the same widths.
	return bytes.ReplaceAll(canvas.pinWidths(svg),
		[]byte(`style="font-family:Liberation Sans;`),
		[]byte(`style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)), nil
}

// measuredText notes the width of each string that is drawn.
type measuredText struct {
	vg.Canvas
	widths []vg.Length
}

func (c *measuredText) FillString(face font.Face, origin vg.Point, line string) {
	c.widths = append(c.widths, face.Width(line))
	c.Canvas.FillString(face, origin, line)
}

// pinWidths tells the viewer how wide each text must be, so that it keeps to its
// place in whatever font the viewer has.
func (c *measuredText) pinWidths(svg []byte) []byte {
	pieces := bytes.Split(svg, []byte("<text "))
	pinned := bytes.Clone(pieces[0])
	for i, width := range c.widths {
		pinned = fmt.Appendf(pinned, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s`, width, pieces[1+i])
	}
	return pinned
}

// PDF renders a figure as a PDF file of one page.
func PDF(f Figure) ([]byte, error) {
	canvas := vgpdf.New(f.size())
	return render(f, outlinedText{canvas}, canvas)
}

func render(f Figure, canvas vg.Canvas, file io.WriterTo) ([]byte, error) {
	width, height := f.size()
	page := draw.NewCanvas(canvas, width, height)
	page.SetColor(color.White)
	page.Fill(page.Path())
	f.draw(draw.Crop(page, margin, -margin, margin, -margin))

	var out bytes.Buffer
	if _, err := file.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("rendering a figure: %w", err)
	}
	return out.Bytes(), nil
}

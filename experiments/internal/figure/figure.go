// Package figure draws the charts of a report with gonum/plot, in one style,
// as SVG and PDF. Callers say what to show; this package decides how it looks.
package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"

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
	canvas := vgsvg.New(f.size())
	svg, err := render(f, canvas, canvas)
	if err != nil {
		return nil, err
	}
	_, svg, _ = bytes.Cut(svg, []byte("-->\n")) // a page cannot hold the XML prologue
	// The text was measured in Liberation Sans. Where that is missing, these
	// have the same widths, and a browser's own fallback would not.
	return bytes.ReplaceAll(svg,
		[]byte(`style="font-family:Liberation Sans;`),
		[]byte(`style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)), nil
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

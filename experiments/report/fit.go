package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/internal/journal"
)

const errorsCaption = "Standard errors and correlations assume that the model is right, that the residuals are " +
	"independent with one variance, and that the model is about linear over the errors."

func (h history) residualsOf(record journal.Record) []float64 {
	if slices.Contains(h.Header.Outputs, journal.AnyResiduals) {
		return record.Outputs
	}
	return entries(record.Outputs, h.outputsAs(buplab.RoleResidual))
}

// residuals sets those of the best point beside those of the first.
func (h history) residuals() []document.Item {
	best, ok := h.best()
	if !ok || !h.isFit() {
		return nil
	}
	panel := func(title string, style int, record journal.Record) figure.Panel {
		residuals := h.residualsOf(record)
		series := figure.Series{Style: style, Mark: figure.Points, Y: residuals}
		for i := range residuals {
			series.X = append(series.X, float64(i+1))
		}
		zero := figure.Series{Mark: figure.Backdrop, X: []float64{0, float64(len(residuals) + 1)}, Y: []float64{0, 0}}
		spread := floats.Norm(residuals, 2) / math.Sqrt(float64(len(residuals)))
		return figure.Panel{Title: fmt.Sprintf("%s: root mean square %.3g", title, spread), Series: []figure.Series{zero, series}}
	}
	return chartItem(document.Item{
		Name: "residuals", Title: "Residuals",
		Caption: "In the order in which the objective gives them. After a good fit they scatter about 0; " +
			"a trend or a wave is something that the model misses.",
	}, figure.Chart{
		X: figure.Axis{Label: "Residual", Include: []float64{0, 5}}, Y: figure.Axis{Label: "Its value"}, Columns: 1,
		Panels: []figure.Panel{panel("At the best point", 0, best), panel("At the start", 1, h.Records[h.improvements[0]])},
	})
}

func (h history) correlations() []document.Item {
	n := len(h.Header.X0)
	if n < 2 || len(h.result.Correlations) != n {
		return nil
	}
	heat, columns := figure.HeatMap{Signed: true}, []document.Column{{Title: "Variable"}}
	var rows [][]document.Cell
	for i, correlations := range h.result.Correlations {
		name := h.variableName(i)
		shares, row := make([]float64, n), []document.Cell{document.Label(name)}
		for j := range shares {
			shares[j] = entry(correlations, j)
			row = append(row, number("%.4f", shares[j]))
		}
		heat.Rows, heat.Shares = append(heat.Rows, name), append(heat.Shares, shares)
		columns, rows = append(columns, numbers(name, name)), append(rows, row)
	}
	heat.Columns = heat.Rows
	caption := "Near 1 or −1, the data fix a combination of two parameters much better than either one. " +
		"A parameter with no standard error has none."
	return append([]document.Item{{
		Name: "correlations", Title: "The parameters' correlations", Figure: heat, Caption: "Blue is positive, and brown negative. " + caption,
	}}, tableItem(document.Item{Name: "correlation-matrix", Title: "The correlations as numbers", Caption: caption, Folded: true}, columns, rows)...)
}

// fitNotes says why a fit has no standard errors, where the run's warnings do not.
func (h history) fitNotes() []string {
	switch {
	case !h.isFit() || h.result.StandardErrors != nil:
		return nil
	case h.Result == nil:
		return []string{h.path + " has no standard errors or correlations yet. They are added when its run ends."}
	}
	return []string{fmt.Sprintf("%s has no standard errors or correlations. They need a fit that has converged at a smooth minimum "+
		"with no constraint active, more residuals than parameters and some scatter left; this one ended with the status %s.", h.path, h.result.Status)}
}

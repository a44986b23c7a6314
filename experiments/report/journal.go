package report

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/internal/journal"
)

func describeJournals(paths []string) (document.Document, error) {
	report := document.Document{Title: "Evaluations in " + strings.Join(paths, ", ")}
	var histories []history
	for _, path := range paths {
		h, err := readHistory(path)
		if err != nil {
			return report, err
		}
		histories = append(histories, h)
		report.Notes = append(report.Notes, h.notes()...)
	}
	report.Sections = []document.Section{section("Summary", "", slices.Concat(journalTable(histories), trustTable(histories), lowestValues(histories)))}
	for _, h := range histories {
		prefix := ""
		if len(histories) > 1 {
			prefix = strings.TrimSuffix(filepath.Base(h.path), filepath.Ext(h.path))
		}
		report.Sections = append(report.Sections, section(h.path, prefix, slices.Concat(
			h.variables(), h.constraintTable(), h.residuals(), h.correlations(), h.gaps(), h.violations(), h.paths())))
	}
	return report, nil
}

func (h history) notes() []string {
	var notes []string
	if len(h.failures) > 0 {
		first := h.failures[0]
		notes = append(notes, fmt.Sprintf("%s in %s failed. The first was number %d: %.300s",
			plural(len(h.failures), "evaluation"), h.path, first+1, h.Records[first].Error))
	}
	if best, ok := h.best(); ok && !h.feasible(best) {
		notes = append(notes, "No point in "+h.path+" meets the constraints. The best one shown is that which breaks them least.")
	}
	for _, warning := range h.result.Warnings {
		notes = append(notes, fmt.Sprintf("The run in %s warned: %s", h.path, warning))
	}
	return append(notes, h.fitNotes()...)
}

func journalTable(histories []history) []document.Item {
	constrained := slices.ContainsFunc(histories, history.constrained)
	closed := slices.ContainsFunc(histories, func(h history) bool { return h.Result != nil })
	var rows [][]document.Cell
	for _, h := range histories {
		var seconds float64
		for _, record := range h.Records {
			seconds += record.Seconds
		}
		lowest, violation, at := missing(), missing(), missing()
		if best, ok := h.best(); ok {
			lowest, violation = number("%.10g", *best.F), number("%.3g", best.Violation)
			at = count(h.improvements[len(h.improvements)-1] + 1)
		}
		rows = append(rows, slices.Concat(
			[]document.Cell{document.Label(h.path), count(len(h.Records)), count(len(h.failures)), lowest},
			onlyIf(constrained, violation), []document.Cell{at, number("%.3f", seconds)},
			onlyIf(closed, document.Label(h.result.Status)), []document.Cell{document.Label(h.Header.Objective)},
		))
	}
	item := document.Item{
		Name: "summary", Title: "Lowest value", Headline: true,
		Caption: "Seconds are those spent in the objective. Under noise the lowest value is a lucky draw, and not the run's answer.",
	}
	if constrained {
		item.Title = "Lowest feasible value"
	}
	return tableItem(item, slices.Concat(
		[]document.Column{{Title: "Journal"}, numbers("Evaluations", "evaluations"), numbers("Failed", "failed"), numbers("Lowest f", "lowest_f")},
		onlyIf(constrained, numbers("Violation", "violation")),
		[]document.Column{numbers("At evaluation", "at_evaluation"), numbers("Seconds", "seconds")},
		onlyIf(closed, document.Column{Title: "Status"}), []document.Column{{Title: "Objective"}},
	), rows)
}

func trustTable(histories []history) []document.Item {
	var rows [][]document.Cell
	for _, h := range histories {
		if trust := h.result.Trust; trust != nil {
			rows = append(rows, []document.Cell{
				document.Label(h.path), number("%.2f", trust.Weight), number("%.3g", trust.ErrorRatio), count(h.result.CheapCalls),
			})
		}
	}
	return tableItem(document.Item{
		Name: "trust", Title: "The trusted prior or cheap model", Headline: true,
		Caption: "Trust is the share of the run in which a prior was believed, or the mean factor with which a cheap model was taken. " +
			"The error ratio is the method's error of prediction with it over that without it: below 1 it has helped.",
	}, []document.Column{
		{Title: "Journal"}, numbers("Trust", "trust"), numbers("Error ratio", "error_ratio"), numbers("Cheap calls", "cheap_calls"),
	}, rows)
}

func (h history) variables() []document.Item {
	best, _ := h.best()
	bound := func(bounds []*float64, i int) document.Cell {
		if i >= len(bounds) || bounds[i] == nil {
			return missing()
		}
		return number("%.10g", *bounds[i])
	}
	otherAnswer := h.result.X != nil && best.X != nil && !slices.Equal(h.result.X, best.X)
	withErrors, withRemarks := h.result.StandardErrors != nil, len(h.result.AtBounds)+len(h.result.Undetermined) > 0
	var rows [][]document.Cell
	for i, start := range h.Header.X0 {
		rows = append(rows, slices.Concat(
			[]document.Cell{document.Label(h.variableName(i)), number("%.10g", start), number("%.10g", entry(best.X, i))},
			onlyIf(otherAnswer, number("%.10g", entry(h.result.X, i))),
			onlyIf(withErrors, number("%.3g", entry(h.result.StandardErrors, i))),
			[]document.Cell{bound(h.Header.Lower, i), bound(h.Header.Upper, i)},
			onlyIf(withRemarks, document.Label(h.remark(i))),
		))
	}
	short := len(rows) <= panelsPerFigure
	return tableItem(document.Item{
		Name: "variables", Title: "Variables", Headline: short, Folded: !short,
		Caption: strings.Join(slices.Concat(
			[]string{"The start, the best point evaluated, and the bounds."},
			onlyIf(otherAnswer, "The run's answer is another point, as it can be under noise or after a warm start."),
			onlyIf(withErrors, errorsCaption),
		), " "),
	}, slices.Concat(
		[]document.Column{{Title: "Variable"}, numbers("Start", "start"), numbers("Best", "best")},
		onlyIf(otherAnswer, numbers("Answer", "answer")), onlyIf(withErrors, numbers("Standard error", "standard_error")),
		[]document.Column{numbers("Lower", "lower"), numbers("Upper", "upper")},
		onlyIf(withRemarks, document.Column{Title: "Remark"}),
	), rows)
}

func (h history) remark(variable int) string {
	switch {
	case slices.Contains(h.result.AtBounds, variable):
		return "on a bound"
	case slices.Contains(h.result.Undetermined, variable):
		return "not determined by the data"
	}
	return ""
}

func lowestValues(histories []history) []document.Item {
	var panel figure.Panel
	lowest, highest := math.Inf(1), math.Inf(-1)
	for i, h := range histories {
		series := h.ofBest(h.path, i, func(r journal.Record) float64 {
			if !h.feasible(r) {
				return math.NaN()
			}
			lowest, highest = min(lowest, r.Value()), max(highest, r.Value())
			return r.Value()
		})
		panel.Series = append(panel.Series, series)
	}
	if lowest > highest {
		return nil
	}
	values := figure.Axis{Label: "Lowest f so far"}
	if slices.ContainsFunc(histories, history.constrained) {
		values.Label = "Lowest feasible f so far"
	}
	if lowest > 0 && highest > 100*lowest {
		values.Scale = figure.Log
	}
	return chartItem(document.Item{Name: "convergence", Title: "Convergence", Caption: "The lowest value after each evaluation."},
		figure.Chart{X: evaluationsAxis(), Y: values, Panels: []figure.Panel{panel}})
}

// gaps shows the late, small gains that the values themselves hide.
func (h history) gaps() []document.Item {
	best, ok := h.best()
	if !ok {
		return nil
	}
	gap := func(r journal.Record) float64 { return math.Abs(r.Value() - *best.F) }
	return chartItem(document.Item{
		Name: "gaps", Title: "Distance from the best value",
		Caption: "The best value is that of the whole run, so the last drop says nothing about the true minimum.",
	}, figure.Chart{
		X: evaluationsAxis(), Y: figure.Axis{Label: "|f − best f|", Scale: figure.Log},
		Panels: []figure.Panel{{Series: []figure.Series{h.ofEach(gap), h.ofBest("best so far", 0, gap)}}},
	})
}

func (h history) paths() []document.Item {
	chart := figure.Chart{X: evaluationsAxis(), Y: figure.Axis{Label: "Value of the variable"}, Columns: 3}
	for i := range h.Header.X0 {
		coordinate := func(r journal.Record) float64 { return r.X[i] }
		series := []figure.Series{h.ofEach(coordinate), h.ofBest("best so far", 0, coordinate)}
		if len(h.failures) > 0 {
			series = append(series, h.plot(figure.Series{Name: "failed", Style: 1, Mark: figure.Points}, h.failures, coordinate))
		}
		chart.Panels = append(chart.Panels, figure.Panel{Title: h.variableName(i), Series: series})
	}
	return chartItem(document.Item{
		Name: "paths", Title: "Each variable's path", Caption: "Where the method looked, and where its best point lay.",
	}, chart)
}

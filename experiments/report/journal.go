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

// history is the evaluations of one minimisation.
type history struct {
	*journal.Contents
	path string
	// improvements index the records that lowered the best value.
	improvements []int
	failures     []int
}

func readHistory(path string) (history, error) {
	contents, err := journal.Read(path)
	if err != nil {
		return history{}, err
	}
	if len(contents.Records) == 0 {
		return history{}, fmt.Errorf("%s has no evaluations yet", path)
	}
	h := history{Contents: contents, path: path}
	for i, record := range contents.Records {
		if record.F == nil {
			h.failures = append(h.failures, i)
		} else if best, ok := h.best(); !ok || *record.F < *best.F {
			h.improvements = append(h.improvements, i)
		}
	}
	return h, nil
}

// best is false if every evaluation failed.
func (h history) best() (journal.Record, bool) {
	if len(h.improvements) == 0 {
		return journal.Record{}, false
	}
	return h.Records[h.improvements[len(h.improvements)-1]], true
}

func describeJournals(paths []string) (document.Document, error) {
	report := document.Document{Title: "Evaluations in " + strings.Join(paths, ", ")}
	var histories []history
	for _, path := range paths {
		h, err := readHistory(path)
		if err != nil {
			return report, err
		}
		histories = append(histories, h)
		if len(h.failures) > 0 {
			first := h.failures[0]
			report.Notes = append(report.Notes, fmt.Sprintf("%s in %s failed. The first was number %d: %.300s",
				plural(len(h.failures), "evaluation"), path, first+1, h.Records[first].Error))
		}
	}
	report.Sections = []document.Section{section("Summary", "", slices.Concat(journalTable(histories), lowestValues(histories)))}
	for _, h := range histories {
		prefix := ""
		if len(histories) > 1 {
			prefix = strings.TrimSuffix(filepath.Base(h.path), filepath.Ext(h.path))
		}
		report.Sections = append(report.Sections, section(h.path, prefix, slices.Concat(h.gaps(), h.variables(), h.paths())))
	}
	return report, nil
}

func journalTable(histories []history) []document.Item {
	var rows [][]document.Cell
	for _, h := range histories {
		var seconds float64
		for _, record := range h.Records {
			seconds += record.Seconds
		}
		lowest, at := missing(), missing()
		if best, ok := h.best(); ok {
			lowest, at = number("%.10g", *best.F), count(h.improvements[len(h.improvements)-1]+1)
		}
		rows = append(rows, []document.Cell{
			document.Label(h.path), count(len(h.Records)), count(len(h.failures)), lowest, at,
			number("%.3f", seconds), document.Label(h.Header.Objective),
		})
	}
	return tableItem(document.Item{
		Name: "summary", Title: "Lowest value", Headline: true,
		Caption: "Seconds are those spent in the objective. Under noise the lowest value is a lucky draw, and not the run's answer.",
	}, []document.Column{
		{Title: "Journal"}, numbers("Evaluations", "evaluations"), numbers("Failed", "failed"), numbers("Lowest f", "lowest_f"),
		numbers("At evaluation", "at_evaluation"), numbers("Seconds", "seconds"), {Title: "Objective"},
	}, rows)
}

func (h history) variables() []document.Item {
	best, found := h.best()
	bound := func(bounds []*float64, i int) document.Cell {
		if i >= len(bounds) || bounds[i] == nil {
			return missing()
		}
		return number("%.10g", *bounds[i])
	}
	var rows [][]document.Cell
	for i, start := range h.Header.X0 {
		end := missing()
		if found {
			end = number("%.10g", best.X[i])
		}
		rows = append(rows, []document.Cell{
			document.Label(variableName(i)), number("%.10g", start), end, bound(h.Header.Lower, i), bound(h.Header.Upper, i),
		})
	}
	short := len(rows) <= panelsPerFigure
	return tableItem(document.Item{
		Name: "variables", Title: "Variables", Headline: short, Folded: !short,
		Caption: "The start, the point with the lowest value, and the bounds.",
	}, []document.Column{
		{Title: "Variable"}, numbers("Start", "start"), numbers("Best", "best"), numbers("Lower", "lower"), numbers("Upper", "upper"),
	}, rows)
}

func variableName(i int) string { return fmt.Sprintf("x%d", i+1) }

// plot fills a series with a quantity of the given records, against their number.
func (h history) plot(series figure.Series, records []int, quantity func(journal.Record) float64) figure.Series {
	for _, i := range records {
		series.X, series.Y = append(series.X, float64(i+1)), append(series.Y, quantity(h.Records[i]))
	}
	return series
}

// ofBest plots a quantity of the best point so far, up to the last evaluation.
func (h history) ofBest(name string, style int, quantity func(journal.Record) float64) figure.Series {
	series := h.plot(figure.Series{Name: name, Style: style, Mark: figure.Steps}, h.improvements, quantity)
	if best, ok := h.best(); ok {
		series.X, series.Y = append(series.X, float64(len(h.Records))), append(series.Y, quantity(best))
	}
	return series
}

func (h history) ofEach(quantity func(journal.Record) float64) figure.Series {
	all := make([]int, len(h.Records))
	for i := range all {
		all[i] = i
	}
	return h.plot(figure.Series{Name: "each evaluation", Mark: figure.Backdrop}, all, quantity)
}

func evaluationsAxis() figure.Axis {
	return figure.Axis{Label: "Evaluation", Include: []float64{0, 10}}
}

func lowestValues(histories []history) []document.Item {
	var panel figure.Panel
	lowest, highest := math.Inf(1), math.Inf(-1)
	for i, h := range histories {
		series := h.ofBest(h.path, i, journal.Record.Value)
		for _, value := range series.Y {
			lowest, highest = min(lowest, value), max(highest, value)
		}
		panel.Series = append(panel.Series, series)
	}
	if lowest > highest {
		return nil
	}
	values := figure.Axis{Label: "Lowest f so far"}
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
	gap := func(r journal.Record) float64 { return r.Value() - *best.F }
	return chartItem(document.Item{
		Name: "gaps", Title: "Distance from the lowest value",
		Caption: "The lowest value is that of the whole run, so the last drop says nothing about the true minimum.",
	}, figure.Chart{
		X: evaluationsAxis(), Y: figure.Axis{Label: "f − lowest f", Scale: figure.Log},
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
		chart.Panels = append(chart.Panels, figure.Panel{Title: variableName(i), Series: series})
	}
	return chartItem(document.Item{
		Name: "paths", Title: "Each variable's path", Caption: "Where the method looked, and where its best point lay.",
	}, chart)
}

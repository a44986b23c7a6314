package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/journal"
)

// history is the evaluations of one minimisation.
type history struct {
	*journal.Contents
	path string
	// improvements index the records that were the best so far.
	improvements []int
	failures     []int
	// result is empty unless a run has closed the journal.
	result journal.Result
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
	if contents.Result != nil {
		h.result = *contents.Result
	}
	for i, record := range contents.Records {
		if record.F == nil {
			h.failures = append(h.failures, i)
		} else if best, ok := h.best(); !ok || h.outcome(record).Better(h.outcome(best)) {
			h.improvements = append(h.improvements, i)
		}
	}
	return h, nil
}

func (h history) feasible(r journal.Record) bool { return r.Violation <= h.Header.Feasibility }

func (h history) outcome(r journal.Record) framework.Outcome {
	if h.feasible(r) {
		return framework.Outcome{Value: r.Value()}
	}
	return framework.Outcome{Value: r.Value(), Violation: r.Violation}
}

// best is the lowest feasible point, or else the least violating one. It is false
// if every evaluation failed.
func (h history) best() (journal.Record, bool) {
	if len(h.improvements) == 0 {
		return journal.Record{}, false
	}
	return h.Records[h.improvements[len(h.improvements)-1]], true
}

func (h history) variableName(i int) string {
	if i < len(h.Header.Names) {
		return h.Header.Names[i]
	}
	return fmt.Sprintf("x%d", i+1)
}

func (h history) isFit() bool {
	return slices.Contains(h.Header.Outputs, journal.AnyResiduals) || len(h.outputsAs(buplab.RoleResidual)) > 0
}

func (h history) constraints() []int {
	return h.outputsAs(buplab.RoleAtMostZero, buplab.RoleAtLeastZero, buplab.RoleZero)
}

func (h history) constrained() bool { return len(h.constraints()) > 0 }

// outputsAs returns the places of the outputs that have one of the roles.
func (h history) outputsAs(roles ...buplab.Role) []int {
	var places []int
	for i, role := range h.Header.Outputs {
		if slices.Contains(roles, buplab.Role(role)) {
			places = append(places, i)
		}
	}
	return places
}

// entry is NaN beyond the end of a list, which may be absent or cut short.
func entry(numbers []float64, i int) float64 {
	if i < len(numbers) {
		return numbers[i]
	}
	return math.NaN()
}

func entries(numbers []float64, places []int) []float64 {
	picked := make([]float64, len(places))
	for i, place := range places {
		picked[i] = entry(numbers, place)
	}
	return picked
}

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

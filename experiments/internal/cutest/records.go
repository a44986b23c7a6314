package cutest

import (
	_ "embed"
	"math"
	"strconv"
	"strings"

	"github.com/buplab/buplab/experiments/problems/sif"
)

// recordTable lists the problems on which other solvers' runs were recorded.
// S2MPJ computed its values, so the tests use it as their oracle.
//
//go:embed problems.csv
var recordTable string

// A record is a row of recordTable.
type record struct {
	name, file, kind          string
	parameters                []string
	n, constraints, residuals int
	check                     checkValues
	best                      float64
}

// checkValues are the objective and the violation at the start, and at a probe beside it.
type checkValues struct{ fStart, fProbe, violationStart, violationProbe float64 }

func records() []record {
	var all []record
	for _, line := range strings.Fields(recordTable)[1:] {
		cells := strings.Split(line, ",")
		number := func(column int) float64 {
			value, _ := strconv.ParseFloat(cells[column], 64) // the tests read every cell
			return value
		}
		all = append(all, record{
			name: cells[0], file: cells[1], parameters: strings.Fields(cells[2]), kind: cells[3],
			n: int(number(4)), constraints: int(number(5)), residuals: int(number(6)),
			check: checkValues{number(7), number(8), number(9), number(10)}, best: number(11),
		})
	}
	return all
}

// RecordedKinds maps the name of each problem on record to its kind.
func RecordedKinds() map[string]string {
	kinds := map[string]string{}
	for _, r := range records() {
		kinds[r.name] = r.kind
	}
	return kinds
}

// describes reports whether p is the recorded problem. Other editions of the
// collection have other sizes and data under the same names.
func (r record) describes(p *sif.Problem) bool {
	return len(p.Start) == r.n && len(p.Constraints) == r.constraints && checkValuesOf(p).within(1e-7, r.check)
}

func checkValuesOf(p *sif.Problem) (c checkValues) {
	probe, constraints := make([]float64, len(p.Start)), make([]float64, len(p.Constraints))
	for i, start := range p.Start {
		probe[i] = min(start+0.01*float64(i+1)/float64(len(probe)), p.Upper[i])
	}
	c.fStart = p.Evaluate(p.Start, nil, constraints)
	c.violationStart = p.Violation(constraints)
	c.fProbe = p.Evaluate(probe, nil, constraints)
	c.violationProbe = p.Violation(constraints)
	return c
}

func (c checkValues) within(tolerance float64, want checkValues) bool {
	const rounding = 1e-13 // where the true value is 0
	near := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b)+rounding }
	return near(c.fStart, want.fStart) && near(c.fProbe, want.fProbe) &&
		near(c.violationStart, want.violationStart) && near(c.violationProbe, want.violationProbe)
}

package problems

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestAgreesWithReferenceTable(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(referenceTable)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	number := func(s string) float64 {
		v, err := strconv.ParseFloat(s, 64)
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	seen := map[[2]string]bool{}
	for _, row := range rows[1:] {
		seen[[2]string(row)] = true
		n := int(number(row[2]))
		p, err := New(row[0], row[1], n, uint64(number(row[3])))
		if err != nil || len(p.Start) != n {
			t.Fatalf("%v: %d variables, error %v", row[:4], len(p.Start), err)
		}
		probe := slices.Clone(p.Start)
		for i := range probe {
			probe[i] += 0.01 * float64(i+1)
		}
		for i, got := range []float64{p.F(p.Start), p.F(probe), p.Minimum} {
			if want := number(row[4+i]); !(math.Abs(got-want) <= 1e-11*math.Abs(want)) {
				t.Errorf("%v: %s = %v, want %v", row[:4], rows[0][4+i], got, want)
			}
		}
	}
	for _, suite := range Suites() {
		for _, name := range Names(suite) {
			if !seen[[2]string{suite, name}] {
				t.Errorf("%s/%s has no reference values", suite, name)
			}
		}
	}
}

func TestSmallestDimensions(t *testing.T) {
	for _, f := range families() {
		p, err := New(paperSuite, f.name, f.minDim, 0)
		if err != nil {
			t.Fatal(err)
		}
		if start := p.F(p.Start); math.IsNaN(start) || start <= p.Minimum {
			t.Errorf("%s: f(start) = %v, and f* = %v", f.name, start, p.Minimum)
		}
		if _, err := New(paperSuite, f.name, f.minDim-1, 0); err == nil {
			t.Errorf("%s accepts dimension %d", f.name, f.minDim-1)
		}
	}
}

func TestObjectivesDoNotAllocate(t *testing.T) {
	for _, suite := range []string{paperSuite, moreWildSuite} {
		for _, name := range Names(suite) {
			p, _ := New(suite, name, 10, 0)
			if allocations := testing.AllocsPerRun(3, func() { p.F(p.Start) }); allocations > 0 {
				t.Errorf("%s/%s allocates %v times", suite, name, allocations)
			}
		}
	}
}

func TestUnknownNamesAreRefused(t *testing.T) {
	for _, c := range []struct{ suite, name, want string }{
		{"papr", "trid", "paper"},
		{"paper", "rosenbrok", "rosenbrock"},
		{"paper", "hs71", "is in the suite constrained"},
		{"more-wild", "53x", `"53"`},
	} {
		if _, err := New(c.suite, c.name, 5, 0); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s/%s: error %v does not mention %q", c.suite, c.name, err, c.want)
		}
	}
}

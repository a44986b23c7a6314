package cutest

import (
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func collection(tb testing.TB) *Folder {
	if os.Getenv("MASTSIF") == "" {
		tb.Skip("MASTSIF does not name a folder of SIF files")
	}
	folder, err := OpenFolder(os.Getenv("MASTSIF"))
	if err != nil {
		tb.Fatal(err)
	}
	return folder
}

// TestCollection holds the reader against the values that S2MPJ computed, for
// each recorded problem whose file is in the folder that MASTSIF names.
func TestCollection(t *testing.T) {
	folder, matches := collection(t), 0
	for _, r := range folder.records {
		p, err := folder.Load(r.name, nil)
		if err != nil {
			t.Error(err)
			continue
		}
		if got := checkValuesOf(p.Problem); got.within(1e-8, r.check) {
			matches++
		} else if r.file != "SCHMVETT.SIF" { // it has 3.14159265 where S2MPJ's translation has 3.141593
			t.Errorf("%s: got %+v, want %+v", r.name, got, r.check)
		}
		if p.Name != r.name || p.Minimum != r.best || p.Kinds[0] != r.kind || slices.Contains(p.Kinds, LeastSquares) != (r.residuals > 0) {
			t.Errorf("%s is read as %s, %v, with the minimum %v; want %+v", r.name, p.Name, p.Kinds, p.Minimum, r)
		}
		residuals := make([]float64, p.Residuals)
		f := p.Evaluate(p.Start, residuals, nil)
		if sum := floats.Dot(residuals, residuals); p.Residuals > 0 && math.Abs(sum-f) > 1e-12*f || r.residuals > 0 && p.Residuals != r.residuals {
			t.Errorf("%s has %d residuals with squares of %v; want %d and %v", r.name, p.Residuals, sum, r.residuals, f)
		}
	}
	t.Logf("%d of %d problems match in all four values to 1e-8", matches, len(folder.records))
}

// BenchmarkCollection times one reading, and one evaluation, of every problem.
func BenchmarkCollection(b *testing.B) {
	folder := collection(b)
	var problems []*Problem
	read := func() {
		problems = problems[:0]
		for _, name := range folder.Names() {
			if p, err := folder.Load(name, nil); err == nil {
				problems = append(problems, p)
			}
		}
	}
	read()
	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			read()
		}
	})
	b.Run("evaluate", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			for _, p := range problems {
				p.Evaluate(p.Start, nil, nil)
			}
		}
	})
}

package sif_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/buplab/buplab/experiments/problems/sif"
)

// TestCollection holds the reader against values that S2MPJ computed, for
// each row of the table whose file is in the folder that MASTSIF names.
func TestCollection(t *testing.T) {
	folder := os.Getenv("MASTSIF")
	if folder == "" {
		t.Skip("MASTSIF does not name a folder of SIF files")
	}
	table, err := os.ReadFile("../cutest.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(table))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, cells := range rows[1:] {
		row := map[string]string{}
		for i, column := range rows[0] {
			row[column] = cells[i]
		}
		t.Run(row["problem"], func(t *testing.T) {
			p, err := sif.Load(filepath.Join(folder, row["file"]), strings.Fields(row["param"])...)
			if os.IsNotExist(err) {
				t.Skip(err)
			} else if err != nil {
				t.Fatal(err)
			}
			for column, got := range checkValues(t, p) {
				want, _ := strconv.ParseFloat(row[column], 64)
				if column == "residuals" && want == 0 {
					continue // the table leaves out some sums of squares, such as those under constraints
				}
				tolerance := 1e-8
				if row["file"] == "SCHMVETT.SIF" {
					tolerance = 1e-7 // the file has 3.14159265 where S2MPJ's translation has 3.141593
				}
				if !(math.Abs(got-want) <= tolerance*math.Abs(want)+1e-13) {
					t.Errorf("%s = %.15g, want %.15g", column, got, want)
				}
			}
		})
	}
}

func checkValues(t *testing.T, p *sif.Problem) map[string]float64 {
	n := len(p.Start)
	values := map[string]float64{"n": float64(n), "constraints": float64(len(p.Constraints)), "residuals": float64(p.Residuals)}
	probe := make([]float64, n)
	for i := range probe {
		probe[i] = min(p.Start[i]+0.01*float64(i+1)/float64(n), p.Upper[i])
	}
	residuals, constraints := make([]float64, p.Residuals), make([]float64, len(p.Constraints))
	for name, x := range map[string][]float64{"start": p.Start, "probe": probe} {
		f := p.Evaluate(x, residuals, constraints)
		values["f_"+name], values["violation_"+name] = f, p.Violation(constraints)
		sum := 0.0
		for _, r := range residuals {
			sum += r * r
		}
		if p.Residuals > 0 && math.Abs(sum-f) > 1e-12*f {
			t.Errorf("at the %s the squares sum to %g, but f = %g", name, sum, f)
		}
	}
	return values
}

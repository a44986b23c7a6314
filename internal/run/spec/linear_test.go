package spec

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/buplab/buplab"
)

func row(lower, upper float64, coefficients ...float64) buplab.LinearConstraint {
	return buplab.LinearConstraint{Coefficients: coefficients, Lower: lower, Upper: upper}
}

func TestParseLinear(t *testing.T) {
	inf := math.Inf(1)
	for text, want := range map[string]buplab.LinearConstraint{
		"x1 + 2*x2 <= 4":              row(-inf, 4, 1, 2, 0),
		"2e1e+1e-1 k-on>=-3":          row(-3, inf, 0, 0.1, 20),
		"k*3 - (k - e)/2 == k + 1":    row(1, 1, 1.5, 0, 0.5),
		"0 <= k − k-on + 1 ≤ 2":       row(-1, 1, 1, -1, 0),
		"5 >= -k >= 1":                row(1, 5, -1, 0, 0),
		"4 <= 2*(k + .5*x3) - -k-on ": row(-inf, -4, -2, -1, -1),
	} {
		if got, err := parseLinear(text, []string{"k", "k-on", "e"}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v; want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"x1 + x2": "needs <=", "x1 < 4": "write <=", "x1*x2 <= 1": "not linear", "x1^2 <= 1": "not linear", "x1**2 <= 1": "not linear",
		"1/x1 <= 1": "divides", "x3 <= 1": `unknown variable "x3"`, "x0 <= 1": `unknown variable "x0"`, "1,5*x1 <= 2": "comma",
		"x1 <=": "too soon", "(x1 <= 2": "not closed", "x1 x2 <= 2": "cannot be read", "x1 - x1 <= 2": "no variable",
		"x1 <= x2 <= 3": "a range", "0 <= x1 >= 3": "a range", "1e999*x1 <= 1": "finite", strings.Repeat("(", 1e5): "nested",
	} {
		if got, err := parseLinear(text, Labels(nil, 2)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: got %v, %v; want an error with %q", text, got, err, want)
		}
	}
	if _, err := parseLinear("x2 <= 1", []string{"x0", "x1"}); err == nil {
		t.Error("x2 was taken for the second of x0 and x1")
	}
}

func TestCoefficientsReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.Float64Range(-1e30, 1e30)
		want := row(math.Inf(-1), number.Draw(t, "upper"), append(rapid.SliceOfN(number, 0, 12).Draw(t, "row"), 1)...)
		labels, text := Labels(nil, len(want.Coefficients)), ""
		for i, c := range want.Coefficients {
			text += fmt.Sprintf("%+g*%s ", c, labels[i])
		}
		if got, err := parseLinear(fmt.Sprint(text, "<= ", want.Upper), labels); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

func FuzzParseLinear(f *testing.F) {
	f.Add("0 <= 2x1 - (b + 3)/4 ≤ 1e3")
	f.Fuzz(func(t *testing.T, text string) {
		got, err := parseLinear(text, []string{"a", "b", "a(1)"})
		if err == nil && (len(got.Coefficients) != 3 || slices.ContainsFunc(append(got.Coefficients, got.Lower, got.Upper), math.IsNaN)) {
			t.Errorf("%q gave %v", text, got)
		}
	})
}

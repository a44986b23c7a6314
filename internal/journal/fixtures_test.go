package journal_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/journal"
)

// The command wrote both of these, and the first release's wrote the first. Never rewrite them.
const (
	version1 = "testdata/version1-released.jsonl"
	version2 = "testdata/version2.jsonl"
)

func simulate(x []float64) []float64 {
	return []float64{(x[0]-3)*(x[0]-3) + 4*(x[1]+2)*(x[1]+2)}
}

func misfit(x []float64) []float64 {
	return []float64{x[0] - 3, 2 * (x[1] + 2), x[0] + x[1], 1.5 - x[0] + x[1]*x[1]/8}
}

var misfitRoles = []buplab.Role{buplab.RoleResidual, buplab.RoleResidual, buplab.RoleResidual, buplab.RoleAtLeastZero}

func read(t *testing.T, path string) *journal.Contents {
	t.Helper()
	contents, err := journal.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

func write(t *testing.T, text []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestVersion2Opens(t *testing.T) {
	c := read(t, version2)
	got := fmt.Sprint(c.Header.Outputs, c.Header.Names, c.Header.Feasibility, len(c.Records), c.Records[0].Outputs, c.Records[2].Value())
	if want := "[r r r ge] [a b] 1e-08 14 [-2 8 3 1] NaN"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	r := c.Result
	got = fmt.Sprintf("%s %.2f", r.Status, [][]float64{r.X, r.Residuals, r.Constraints, r.Multipliers, r.LinearMultipliers})
	if want := "converged [[1.11 -1.39] [-1.89 1.22 -0.28] [0.63] [0.00] [4.33]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEachVersionResumesAndPaysForNothingTwice(t *testing.T) {
	for _, test := range []struct {
		fixture   string
		objective func([]float64) []float64
		options   []buplab.Option
	}{
		{version1, simulate, nil},
		{version2, misfit, []buplab.Option{
			buplab.WithOutputs(misfitRoles...),
			buplab.WithLinear(buplab.LinearConstraint{Coefficients: []float64{1, -1}, Lower: math.Inf(-1), Upper: 2.5}),
		}},
	} {
		text, err := os.ReadFile(test.fixture)
		if err != nil {
			t.Fatal(err)
		}
		path, before, calls := write(t, text), read(t, test.fixture), 0
		options := append(slices.Clone(test.options), buplab.WithJournal(path, before.Header.Objective), buplab.WithBudget(60),
			buplab.WithBounds([]float64{0, math.Inf(-1)}, nil))
		result, err := buplab.MinimizeOutputs(t.Context(), func(x []float64) ([]float64, error) {
			if calls++; slices.ContainsFunc(before.Records, func(r journal.Record) bool { return slices.Equal(r.X, x) }) {
				t.Errorf("%s: %v was paid for twice", test.fixture, x)
			}
			return test.objective(x), nil
		}, []float64{1, 2}, options...)
		if err != nil || result.Replayed != len(before.Records) || result.Evaluations != len(before.Records)+calls {
			t.Fatalf("%s: %d calls, %+v, %v", test.fixture, calls, result, err)
		}

		// A journal keeps its version, and the first has no line for a result.
		after := read(t, path)
		if after.Header.Version != before.Header.Version || (after.Result == nil) != (test.fixture == version1) {
			t.Fatalf("%s became version %d, with the result %+v", test.fixture, after.Header.Version, after.Result)
		}
		if r := after.Result; r != nil && (len(r.LinearMultipliers) != 1 || math.Abs(r.LinearMultipliers[0]-13.0/3) > 1e-3) {
			t.Errorf("the linear multipliers are %v, not 13/3", r.LinearMultipliers)
		}
	}
}

func TestReadOutputsGivesAWarmStart(t *testing.T) {
	points, outputs, err := buplab.ReadOutputs(version2, 2, misfitRoles...)
	if err != nil {
		t.Fatal(err)
	}
	result, err := buplab.MinimizeOutputs(t.Context(), func(x []float64) ([]float64, error) { return misfit(x), nil }, []float64{1, 2},
		buplab.WithOutputs(misfitRoles...), buplab.WithWarmStartOutputs(points, outputs), buplab.WithBudget(1))
	if err != nil || result.F > 5.139 {
		t.Errorf("the run began without the journal's best point: %+v, %v", result, err)
	}

	table := write(t, []byte("mass,k,r2,r1\n1,2,3,4\n5,6,failed\n"))
	if points, outputs, err := buplab.ReadOutputs(table, 2); fmt.Sprint(points, outputs) != "[[1 2] [5 6]] [[4 3] [NaN]]" {
		t.Errorf("got %v, %v, %v", points, outputs, err)
	}
	for n, want := range map[int]string{0: "at least 1", 3: "has 2 variables, but x0 has 3"} {
		if _, _, err := buplab.ReadOutputs(version2, n, misfitRoles...); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("for %d variables: got %v, want %q", n, err, want)
		}
	}
}

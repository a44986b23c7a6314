//go:build unix

package program

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab"
)

func TestEachProtocolCarriesManyNumbers(t *testing.T) {
	const m = 100_000
	const answer = `awk -v x=$x 'BEGIN { for (i = 1; i <= 100000; i++) printf "%.17e ", x * i; print "" }'`
	for protocol, script := range map[string]string{
		"args": `x=$1; echo banner; ` + answer, "nomad": `read x < "$1"; ` + answer, "stream": `while read x; do ` + answer + `; done`,
	} {
		for _, count := range []int{m, AnyCount} {
			got, err := shell(t.Context(), t, script, Config{Protocol: protocol, Count: count}).Outputs([]float64{0.1})
			if err != nil || len(got) != m || got[2] != 0.30000000000000004 {
				t.Errorf("%s: got %d numbers, %v", protocol, len(got), err)
			}
		}
	}
}

func TestAMisprintingProgramIsRefusedAtItsSecondAnswer(t *testing.T) {
	for _, test := range []struct {
		script string
		config Config
		calls  int
		want   string
	}{
		{`echo f = 1.23`, Config{}, 2, "print the value alone"},
		{`echo '[1] 1.23'`, Config{}, 2, "print the value alone"},
		{`echo Total error: 1.23`, Config{}, 2, "print the value alone"},
		{`echo 1.23 kg`, Config{}, 2, "print the value alone"},
		{`echo 1 2`, Config{}, 2, "--residuals or --outputs"},
		{`while read x; do echo 1 2; done`, Config{Count: 3, Protocol: "stream"}, 2, "3 outputs are named, and its line holds 2"},
		// These say that the point is at fault, so others are worth trying.
		{`echo diverged at step 12`, Config{}, 15, "is not a number"},
		{`echo Error: x = 0.5 is too small`, Config{}, 15, "is not a number"},
	} {
		p := shell(t.Context(), t, test.script, test.config)
		result, err := buplab.Minimize(context.Background(), p.value, []float64{1, 2})
		if requireError(t, err, test.want); result.Evaluations != test.calls {
			t.Errorf("%s was run %d times, want %d", test.script, result.Evaluations, test.calls)
		}
	}
}

func TestNomadOutput(t *testing.T) {
	for name, test := range map[string]struct {
		count  int
		output string
		want   []float64
	}{
		"value, then a count":    {0, `$x\n42\n`, []float64{2.5}},
		"value, then words":      {0, `$x\ndone\n`, []float64{2.5}},
		"banner":                 {0, `Solver 3\n7\n$x\n`, []float64{2.5}},
		"count, then the value":  {0, `42\n$x\n`, []float64{2.5}},
		"echo, then the value":   {0, `$x $y\n$x\n`, []float64{2.5}},
		"a named output":         {1, `42\n$x\n`, []float64{42}},
		"one line":               {3, `$x $y 0\n1 2 3\n`, []float64{2.5, -1, 0}},
		"a line for each output": {3, `$x\n$y\n0\n42\n`, []float64{2.5, -1, 0}},
		"residuals":              {AnyCount, `$x $y\n42\n`, []float64{2.5, -1}},
	} {
		p := shell(t.Context(), t, `read x y < "$1"; printf "`+test.output+`"`, Config{Protocol: "nomad", Count: test.count})
		if got, err := p.Outputs([]float64{2.5, -1}); err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestNomadKeepsToOneEndOfTheOutput(t *testing.T) {
	p := shell(t.Context(), t, `read x y < "$1"; echo $x; echo 0.5`, Config{Protocol: "nomad"})
	for _, x := range []float64{2.5, 3} {
		if got, err := p.value([]float64{x, 0}); got != x || err != nil {
			t.Errorf("at %v: got %v, %v", x, got, err)
		}
	}
	p = shell(t.Context(), t, `read x y < "$1"; echo 42; echo $x`, Config{Protocol: "nomad"})
	_, _ = p.value([]float64{17, 0})
	_, err := p.value([]float64{16.5, 0})
	requireError(t, err, "in doubt", "--outputs OBJ")
}

func TestResidualsOnSeveralLinesGetANote(t *testing.T) {
	var note string
	p := shell(t.Context(), t, `echo 1; echo 2`, Config{Count: AnyCount, Notify: func(message string) { note = message }})
	if _, err := p.Outputs([]float64{0}); err != nil || !strings.Contains(note, "on one line") {
		t.Errorf("got %v, with the note %q", err, note)
	}
}

func TestValuesArePlacedIntoTheCommand(t *testing.T) {
	names := []string{"mass", "k"}
	p, err := New(t.Context(), Config{Command: []string{"sh", "--k={k}", "{mass},{k}", "${k} {print}"}, Names: names})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := p.commandAt([]float64{2, -3e-5}), []string{"sh", "--k=-0.00003", "2,-0.00003", "${k} {print}"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	for want, config := range map[string]Config{
		"no {mass}":             {Command: []string{"sh", "{k}"}},
		"the nearest is {mass}": {Command: []string{"sh", "{mas}"}},
		"not stream":            {Command: []string{"sh", "{mass}", "{k}"}, Protocol: "stream"},
	} {
		config.Names = names
		_, err := New(t.Context(), config)
		requireError(t, err, want)
	}
}

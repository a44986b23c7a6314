package scenarios_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/accepted"
)

func TestHalfOfLearnedGivesTheRunOfTheWhole(t *testing.T) {
	x0 := []float64{-1.2, 1, 0.5, 2}
	for _, method := range []string{"bup", "bup-fast", "bup-tr", "bup-newuoa"} {
		_, want := visit(t, method, chainedValley, x0, buplab.WithPrior("learned"), buplab.WithBudget(150))
		for half, drop := range map[string]func(*framework.Prior){
			"mean":      func(p *framework.Prior) { p.Precision = framework.Precision{} },
			"precision": func(p *framework.Prior) { p.Mean = nil },
		} {
			learned := accepted.NewLearned()
			learned.Diagonal = method != "bup-fast"
			source := priorFunc(func(request *framework.PriorRequest) (framework.Prior, error) {
				prior, err := learned.Prior(request)
				drop(&prior)
				return prior, err
			})
			if _, got := visit(t, method, chainedValley, x0, buplab.WithPriorSource(source), buplab.WithBudget(150)); !slices.Equal(got, want) {
				t.Errorf("%s with only the %s: the run differs", method, half)
			}
		}
	}
}

func TestGivenHalfOfAPriorIsChecked(t *testing.T) {
	for want, prior := range map[string]framework.Prior{
		"the prior is empty":     {},
		"the mean has 1 entries": {Mean: []float64{0}},
		"not positive definite":  {Precision: framework.Precision{Metric: []float64{1, 2, 2, 1}}},
	} {
		source := priorFunc(func(*framework.PriorRequest) (framework.Prior, error) { return prior, nil })
		_, err := buplab.Minimize(t.Context(), func(x []float64) (float64, error) { return ellipse(x), nil },
			[]float64{0, 0}, buplab.WithPriorSource(source))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestPriorIsToldTheBoundsTheNoiseAndTheSeed(t *testing.T) {
	lower, upper := []float64{-3, math.Inf(-1)}, []float64{5, 7}
	calls, learned := 0, accepted.NewLearned()
	source := priorFunc(func(r *framework.PriorRequest) (framework.Prior, error) {
		calls++
		if !slices.Equal(r.Space.ToUser(r.Box.Lower), lower) || !slices.Equal(r.Space.ToUser(r.Box.Upper), upper) || r.Noise != 0.01 || r.Seed != 77 {
			t.Fatalf("the request is %+v", r)
		}
		return learned.Prior(r)
	})
	visit(t, "bup", ellipse, []float64{0, 0}, buplab.WithPriorSource(source), buplab.WithBudget(40),
		buplab.WithBounds(lower, upper), buplab.WithScale([]float64{4, 0.5}), buplab.WithNoise(0.01), buplab.WithSeed(77))
	if calls == 0 {
		t.Error("the prior was never asked")
	}
}

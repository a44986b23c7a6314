package scenarios_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/buplab/buplab"
)

// forTheDefault runs a test on the two forms of the default method, which are the
// ones that find units and inspect their answers.
func forTheDefault(t *testing.T, test func(*trial)) {
	for _, method := range []string{"bup", "bup-fast"} {
		t.Run(method, func(t *testing.T) { test(&trial{T: t, method: method}) })
	}
}

// solvedBy returns the number of the first call within 1e-8 of the minimum.
func (t *trial) solvedBy(minimum float64) int {
	if at := slices.IndexFunc(t.values, func(f float64) bool { return f <= minimum+1e-8 }); at >= 0 {
		return at + 1
	}
	return math.MaxInt
}

func impedanceMisfit(x []float64) (sum float64) {
	impedance := func(x []float64, omega float64) complex128 {
		return complex(x[0], 0) + complex(x[1], 0)/complex(1, omega*x[1]*x[2])
	}
	for k := range 30 {
		omega := 2 * math.Pi * math.Pow(10, 2+5*float64(k)/29)
		sum += square(cmplx.Abs(impedance(x, omega)/impedance([]float64{50, 4700, 2.2e-9}, omega) - 1))
	}
	return sum
}

func TestCapacitanceBesideResistance(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		for _, option := range []buplab.Option{nil, buplab.WithWorkers(4), buplab.WithLog(0, 1, 2)} {
			t.run(impedanceMisfit, []float64{100, 1000, 1e-9}, option)
			t.requireSolved(0)
			t.require(len(t.Warnings) == 0, "no warning")
			t.require(option != nil || t.method != "bup" || t.Evaluations < 150, "under 150 evaluations")
		}
	})
}

func TestDiodeWithAPicoampere(t *testing.T) {
	misfit := func(x []float64) (sum float64) {
		for k := range 20 {
			volts := 0.3 + 0.4*float64(k)/19
			sum += square(math.Log(x[0]/2e-12) + volts/0.02585*(1/x[1]-1/1.3))
		}
		return sum
	}
	forTheDefault(t, func(t *trial) {
		for _, noise := range []buplab.Option{nil, buplab.WithAutoNoise()} {
			t.run(misfit, []float64{1e-12, 1.5}, buplab.WithBounds([]float64{0, 1}, []float64{math.Inf(1), 2}), noise)
			t.requireSolved(0)
		}
	})
}

func TestFaintSpectralLine(t *testing.T) {
	bell := func(x []float64, l float64) float64 { return x[0] * math.Exp(-square((l-x[1])/x[2])/2) }
	forTheDefault(t, func(t *trial) {
		t.run(func(x []float64) (sum float64) {
			for k := range 100 {
				l := 1 + float64(k)/99
				sum += square((bell(x, l) - bell([]float64{1.2e-17, 1.4, 0.11}, l)) / 1e-18)
			}
			return sum
		}, []float64{1e-17, 1.45, 0.1})
		t.requireSolved(0)
	})
}

func TestAStartIsOnlyAHintOfASize(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		for _, start := range []float64{0, 1e-9} {
			t.run(func(x []float64) float64 { return square(x[0] - 1e9) }, []float64{start})
			t.requireSolved(0)
			t.require(t.Evaluations < 60 && len(t.Warnings) == 0, "under 60 evaluations, and no warning")
		}
		// Too large a hint, and none at all.
		for _, start := range []float64{1000, 0} {
			t.run(func(x []float64) float64 { return square(1e9*x[0]-3) + square(x[1]-2) }, []float64{start, 1})
			t.requireSolved(0)
		}
	})
}

func TestAVariableWithALargeOffset(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		// A pulse a minute wide, at a date in seconds.
		t.run(func(x []float64) float64 { return square(x[1]-2) - 1/(1+square((x[0]-1.7e9-20)/60)) }, []float64{1.7e9, 1})
		t.requireSolved(-1)
	})
}

func TestPowersOfTwoInTheUnitsChangeNothing(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		t.run(rosenbrock, []float64{-1.2, 1})
		plain := t.values
		t.run(func(x []float64) float64 { return rosenbrock([]float64{x[0] * 0x1p30, x[1] * 0x1p-25}) }, []float64{-1.2 * 0x1p-30, 0x1p25})
		t.require(slices.Equal(plain, t.values), "the values of the run in plain units")
	})
}

func TestAGivenRadiusOrScaleIsInTheUsersUnits(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		t.run(bowl, []float64{100, 1e-3}, buplab.WithRadius(0.5), buplab.WithBudget(2))
		t.require(math.Abs(t.points[1][0]-100.2) < 1e-12, "a probe of 0.4 radii")
		t.run(bowl, []float64{100, 1e-3}, buplab.WithScale([]float64{8, 1}), buplab.WithBudget(2))
		t.require(math.Abs(t.points[1][0]-103.2) < 1e-12, "a probe of 0.4 scales")
	})
}

func TestLogarithmicVariables(t *testing.T) {
	decades := func(x []float64) float64 { return square(math.Log10(x[0])+12) + square(x[1]+3) }
	forEachMethod(t, func(t *trial) {
		t.run(decades, []float64{0.7, 1}, buplab.WithLog(0))
		t.requireSolved(0)
		t.require(t.Failed == 0 && slices.Equal(t.points[0], []float64{0.7, 1}), "x0 first, and only positive values")

		t.run(decades, []float64{0.7, 1}, buplab.WithLog(0), buplab.WithBounds([]float64{3e-7, -9}, nil))
		t.require(t.X[0] == 3e-7 && slices.Equal(t.AtBounds, []int{0}), "x1 exactly on its bound, and named")
	})
}

func TestFToleranceEndsARunEarlyButNotTooEarly(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		x0 := make([]float64, 8)
		t.run(chainedValley, x0)
		least, full := t.F, t.Evaluations
		for _, tolerance := range []float64{1e-2, 1e-5} {
			t.run(chainedValley, x0, buplab.WithFTolerance(tolerance))
			t.require(t.F-least <= tolerance && t.Evaluations < full && len(t.Warnings) == 0, "fewer evaluations, within the tolerance")
		}
	})
}

func TestPinnedVariablesCostNoRepairs(t *testing.T) {
	const n = 40
	forTheDefault(t, func(t *trial) {
		t.run(func(x []float64) (sum float64) {
			for i, v := range x[2:] {
				sum += square(v + 1 + float64(i)/n)
			}
			return sum + bowl(x)
		}, slices.Repeat([]float64{1}, n), buplab.WithBounds(append([]float64{-9, -9}, make([]float64, n-2)...), nil))
		t.require(len(t.AtBounds) == n-2 && bowl(t.X) < 1e-7 && t.Evaluations < 4*n, "the minimum in under 4n evaluations")
	})
}

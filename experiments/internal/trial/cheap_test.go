package trial

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// With f(x) = x, the distorted model shows where it moved each coordinate.
func TestDistortionFollowsItsFormula(t *testing.T) {
	const n, start, epsilon = 4000, -5, 0.02
	p := &problem{start: make([]float64, n), f: func(x []float64) ([]float64, error) { return x, nil }}
	for i := range p.start {
		p.start[i] = start
	}
	random := rand.New(rand.NewPCG(1, 2))
	if exact, _ := distorted(p, 0, false, random)(p.start); exact[0] != 0.8*start+1 || exact[n-1] != exact[0] {
		t.Errorf("at ε = 0 the model gives %v", exact[0])
	}
	model := distorted(p, epsilon, false, random)
	for _, at := range []float64{0, 12} {
		x := make([]float64, n)
		for i := range x {
			x[i] = at
		}
		outputs, _ := model(x)
		mean, spread := stat.MeanStdDev(outputs, nil)
		if want := 0.8 * epsilon * math.Hypot(at, start); math.Abs(mean-(0.8*at+1)) > 0.01 || math.Abs(spread/want-1) > 0.05 {
			t.Errorf("at %v the outputs are %v ± %v, want %v ± %v", at, mean, spread, 0.8*at+1, want)
		}
	}
}

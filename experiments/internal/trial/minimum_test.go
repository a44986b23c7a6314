package trial

import (
	"math"
	"testing"

	"github.com/buplab/buplab/experiments/problems"
)

func TestComputedMinimaAgreeWithRecordedOnes(t *testing.T) {
	var m minima
	for _, name := range problems.Names("paper") {
		if unrecorded, _ := problems.New("paper", name, 6, 0); !math.IsNaN(unrecorded.Minimum) {
			continue
		}
		for _, n := range []int{5, 10, 50} {
			p, _ := problems.New("paper", name, n, 0)
			if e := (m.of(name, n) - p.Minimum) / (p.F(p.Start) - p.Minimum); !(math.Abs(e) < 1e-11) {
				t.Errorf("%s at n = %d: relative error %v", name, n, e)
			}
		}
	}
}

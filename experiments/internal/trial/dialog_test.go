package trial

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
)

// FuzzDialog asks that whatever a solver writes, it get one reply for each
// evaluation, never pass its budget, and end with an error or a whole point.
func FuzzDialog(f *testing.F) {
	f.Add("a banner\neval 3 4\r\n eval 0.5 -1e-3\neval nan inf\neval 1 1\ndone 0 0\n")
	f.Add("eval 2 2\neval 1 -1\ndone")
	f.Add("eval 1,2\n")
	f.Fuzz(func(t *testing.T, said string) {
		const budget = 3
		calls := 0
		job := task{
			box: box{[]float64{-9, -9}, []float64{9, math.Inf(1)}}, x0: []float64{3, 4}, budget: budget,
			roles: roles{buplab.RoleValue, buplab.RoleAtLeastZero}, reached: func() bool { return false },
		}
		job.evaluate = func(x []float64) ([]float64, error) {
			calls++
			return job.roles.finite([]float64{x[0] * x[0], x[1]}, nil)
		}
		var heard strings.Builder
		d := dialog{task: job, toSolver: &heard, timeout: time.Hour, watchdog: time.NewTimer(time.Hour)}
		defer d.watchdog.Stop()
		err := d.hold(newGreeting(&sweepfile.Solver{}, job), strings.NewReader(said))

		text, stopped := strings.CutSuffix(heard.String(), "stop\n")
		replies := strings.Split(strings.TrimSpace(text), "\n")[1:]
		if calls > budget || len(replies) != calls || stopped && calls < budget || err == nil && len(d.answer) != 2 {
			t.Fatalf("%d calls, the answer %v and the error %v after\n%s", calls, d.answer, err, &heard)
		}
		for _, reply := range replies {
			if len(strings.Fields(reply)) != 2 {
				t.Fatalf("the reply %q is not two numbers", reply)
			}
		}
	})
}

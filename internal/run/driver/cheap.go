package driver

import (
	"cmp"
	"fmt"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// cheapCalls counts the calls of a cheap model.
type cheapCalls struct {
	calls, failed int
	firstFailure  error
	user, numbers []float64
}

// callCheap serves [framework.Run.Cheap]. No failure of the model ends the run.
func (d *driver) callCheap(x []float64) (framework.Outcome, bool) {
	c := &d.cheap
	if d.ctx.Err() != nil || !d.admissible(x) {
		return failed(), false
	}
	c.calls++
	c.user = vec.Resized(c.user, len(d.domain.start))
	d.domain.toUser(c.user, d.run.Space, x)
	outcome := failed()
	var err error
	if c.numbers, err = d.settings.Cheap.function().call(c.numbers, c.user); err == nil {
		outcome, err = d.outputs.read(c.numbers, absurd)
	}
	if err != nil && d.ctx.Err() == nil {
		c.failed, c.firstFailure = c.failed+1, cmp.Or(c.firstFailure, err)
	}
	return outcome, err == nil
}

func (c *cheapCalls) warnings() []string {
	if c.failed == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of the cheap model's %d calls failed; the first failure: %v", c.failed, c.calls, c.firstFailure)}
}

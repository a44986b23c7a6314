package plugincheck

import (
	"fmt"

	"github.com/buplab/buplab/framework"
)

// trust questions a claim of outside knowledge, if the plugin makes one. Whether
// the knowledge is right depends on the user's objective, so only a run can tell.
func (c *checker) trust(n int) {
	const name = "trust"
	var calls, claims, echoes int
	carried := make([]float64, framework.CoefficientCount(n))
	steps := walk(knownFunctions()[1], n, accuracyDecades, c.kernels)
	_, err := c.visit(steps, func(_ int, request *framework.PriorRequest, prior framework.Prior) {
		if calls++; !prior.Trusted {
			return
		}
		if claims++; request.Accepted == nil {
			return
		}
		request.Accepted.Coefficients(carried, request.Center, request.Radius)
		if nearlyEqual(carried[1+n:], prior.Mean[1+n:]) {
			echoes++
		}
	})
	switch {
	case err != nil:
		c.fail(name, err)
	case echoes > 0:
		c.add(Warning, name, "it claims outside knowledge, but its Hessian is the accepted model's, which is the run's own fit.\n"+
			"A method that believes the claim skips probes that it needs. Claim trust only for what the run did not supply.")
	case claims > 0:
		c.add(Pass, name, fmt.Sprintf("claimed in %d of %d calls; bup tests the claim as a run goes", claims, calls))
	}
}

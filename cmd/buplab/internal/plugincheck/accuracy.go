package plugincheck

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/accepted"
)

const (
	// accuracyDecades stops where Δ² is still far above rounding.
	accuracyDecades = 4
	// leastOrder allows a measured order a little slack below 2.
	leastOrder = 1.8
)

// Accuracy measures Assumption 4.6 on one function.
type Accuracy struct {
	Function string
	// Errors holds, for each of Radii, the 2-norm of the prior's mean less the
	// linear Taylor coefficients. The clipping (31) keeps the W-norm of (70)
	// within constant factors of it, so both fall at the same order.
	Radii, Errors []float64
	// Order is p in error ∝ Δᵖ, over the last two decades. The assumption needs 2.
	Order float64
}

func (c *checker) accuracy(n int) {
	const name = "Assumption 4.6"
	lowest, learned := math.Inf(1), accepted.NewLearned()
	for _, f := range knownFunctions() {
		measured := Accuracy{Function: f.name}
		_, err := c.visit(walk(f, n, accuracyDecades, c.kernels), func(step int, request *framework.PriorRequest, prior framework.Prior) {
			if len(prior.Mean) == 0 {
				prior, _ = learned.Prior(request) // it has no errors
			}
			if step > 0 && step%stepsPerDecade == 0 {
				measured.Radii = append(measured.Radii, request.Radius)
				measured.Errors = append(measured.Errors, taylorError(f, request, prior.Mean))
			}
		})
		if err != nil {
			c.fail(name, fmt.Errorf("on %s, %w", f.name, err))
			return
		}
		measured.Order = order(measured.Errors)
		lowest = min(lowest, measured.Order)
		c.report.Accuracy = append(c.report.Accuracy, measured)
	}
	if lowest >= leastOrder {
		c.add(Pass, name, fmt.Sprintf("the mean's error falls at order %.1f or more, at n = %d", lowest, n))
		return
	}
	c.add(Warning, name, fmt.Sprintf("the mean's error falls at order %.1f, and the paper's convergence proof needs 2.\n"+
		"Order 0 points to the value, entry 0. Order 1 points to the slope: entries 1 to n must\n"+
		"approach radius·gradient. Also, the Hessian's entries must carry radius².\n"+
		"A prior for a different objective cannot pass here, and may still save evaluations on its own.", lowest))
}

// taylorError returns the distance from mean to the coefficients of ℓ in (70).
func taylorError(f function, request *framework.PriorRequest, mean []float64) float64 {
	value, gradient := f.evaluate(request.Center)
	difference := slices.Clone(mean)
	difference[0] -= value
	floats.AddScaled(difference[1:1+len(gradient)], -request.Radius, gradient)
	return floats.Norm(difference, 2)
}

// order takes errors that are a decade of Δ apart.
func order(errors []float64) float64 {
	const rounding = 1e-12
	earlier, last := errors[len(errors)-3], errors[len(errors)-1]
	if last <= rounding {
		return math.Inf(1)
	}
	return math.Log10(earlier/last) / 2
}

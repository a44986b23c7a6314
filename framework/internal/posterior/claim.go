package posterior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/covariance"
)

const (
	// However sure a trusted prior is, the curvature keeps this share of its usual
	// variance, and the slope has at most this precision. More would only cost digits.
	leastCurvatureVariance = 1e-4
	mostTrustedSlope       = 1e6
)

// ClaimsSlope reports whether a prior knows something of every slope.
func ClaimsSlope(prior core.Prior, n int) bool {
	for i := range n {
		if slopePrecision(prior.Precision, n, i) == 0 {
			return false
		}
	}
	return true
}

// SetClaim is SetPrior for a trusted prior: its mean is kept, and the size of its
// precision believed. K's unit is then the mean's own curvature. Where the prior
// leaves next to no doubt, its shape says nothing of the remainder, and usual's serves.
func (p *Posterior) SetClaim(claim core.Prior, usual core.Precision, anchor []float64, scale float64) {
	variance := covariance.ClaimedVariance(claim.Precision, p.n)
	curvature := typicalCurvature(claim.Mean, p.n)
	unit := max(curvature*curvature, variance, math.SmallestNonzeroFloat64)
	shaped := claim
	if variance < leastCurvatureVariance*unit {
		shaped.Precision = usual
	}
	p.SetPrior(shaped, anchor, scale)
	p.trusted, p.kernel.sureness = true, 1/max(variance/unit, leastCurvatureVariance)
	p.kernel.setSlopePrecision(claim.Precision, unit, mostTrustedSlope)
	p.kernel.weigh(&p.evidence.weights)
}

// typicalCurvature is [TypicalEigenvalue] for the Hessian in scaled coefficients.
func typicalCurvature(coefficients []float64, n int) float64 {
	diagonal, above := floats.Norm(coefficients[1+n:1+2*n], 2), floats.Norm(coefficients[1+2*n:], 2)
	return math.Hypot(diagonal, math.Sqrt2*above) / math.Sqrt(float64(n))
}

package bup

import (
	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/framework/internal/posterior"
	"github.com/buplab/buplab/internal/vec"
)

const (
	// The user's gradient and Hessian may be rough: they are trusted to these shares
	// of their typical entries.
	givenSlopeError     = 0.1
	givenCurvatureError = 0.1
)

// priors gathers what is believed at the start of an epoch.
type priors struct {
	run           *core.Run
	own, fallback guard.Prior
	// given is the user's gradient and Hessian, for the first descent.
	given *core.Model
	claim core.Prior
}

// at returns the prior for the plain posterior, and a trusted one if there is one.
func (p *priors) at(center int, radius float64, accepted *core.Model, acceptedRadius float64) (plain core.Prior, claim *core.Prior, err error) {
	plain, err = p.own.At(p.run, center, radius, accepted, acceptedRadius)
	switch {
	case err != nil:
	case plain.Trusted:
		p.claim, claim = plain, &p.claim
		if p.fallback.Source != nil {
			plain, err = p.fallback.At(p.run, center, radius, accepted, acceptedRadius)
		}
	case p.given != nil:
		claim = p.claimGiven(p.run.History.Point(center), radius)
	}
	return plain, claim, err
}

// claimGiven makes a trusted prior of the user's derivatives. The gradient holds
// only near the start, so its error grows with the distance from there.
func (p *priors) claimGiven(center []float64, radius float64) *core.Prior {
	n, set := len(center), p.run.Kernels
	q := core.CoefficientCount(n)
	p.claim = core.Prior{Mean: vec.Resized(p.claim.Mean, q), Trusted: true, Precision: core.Precision{Diagonal: vec.Zeros(p.claim.Precision.Diagonal, q)}}
	mean, precision := p.claim.Mean, p.claim.Precision.Diagonal
	p.given.Coefficients(mean, center, radius)

	slope := radius * radius * set.Dot(p.given.Gradient, p.given.Gradient) / float64(n)
	bend := radius * radius * posterior.TypicalEigenvalue(p.given.Hessian, set)
	variance := givenCurvatureError * givenCurvatureError * bend * bend
	if bend == 0 {
		if p.run.History.Len() > 2*n {
			return nil // the gradient has done its work
		}
		variance = slope * float64(n)
	}
	if !vec.Positive(1 / variance) {
		return nil
	}
	vec.Fill(precision[1+n:], 1/variance)
	if away := vec.SquaredDistance(center, p.given.Center) / radius / radius; p.run.KnownGradient && p.run.History.Len() <= 2*n {
		vec.Fill(precision[1:1+n], 1/(givenSlopeError*givenSlopeError*slope+away*variance))
	}
	return &p.claim
}

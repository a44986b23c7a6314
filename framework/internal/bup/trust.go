package bup

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/posterior"
	"github.com/buplab/buplab/internal/vec"
)

const (
	// The doubt is a running mean of the logarithm of the claim's error over its
	// rival's, in which each point has the weight doubtWeight and counts for at most
	// mostDoubt. Trust is lost above doubtLimit, and regained below its negative.
	doubtWeight = 0.3
	mostDoubt   = 2.0
	doubtLimit  = 0.7
	// A claim to know the slope may miss by this share of what curvature adds.
	slopeAllowance = 0.5
)

// trust puts a trusted prior to the test. It keeps a posterior that takes the prior
// at its word beside the plain one, which ignores it. Each new point shows which of
// the two predicted better, and the loop steps on the one that has been doing so.
type trust struct {
	run     *core.Run
	options posterior.Options

	posterior        *posterior.Posterior // nil until a prior makes a claim
	claiming         bool                 // this epoch's does
	claimsSlope      bool
	claimed, plain   *core.Model // the two expansions at the centre
	doubt            float64
	doubted, revoked bool
	errorRatio       float64 // at the latest point
}

func (t *trust) reset() {
	t.claiming, t.doubt, t.doubted, t.revoked, t.errorRatio = false, 0, false, false, 0
}

func (t *trust) forget() {
	if t.posterior != nil {
		t.posterior.Forget()
	}
}

func (t *trust) believed() bool { return t.claiming && !t.doubted && !t.revoked }

// revoke ends the trust in a slope for this descent, and reports whether there was any.
func (t *trust) revoke() bool {
	had := t.believed() && t.claimsSlope
	t.revoked = t.revoked || had
	return had
}

func (t *trust) fit(e epoch) error {
	if t.claiming = e.claim != nil; !t.claiming {
		t.forget()
		return nil
	}
	if n := t.run.Dim; t.posterior == nil {
		t.posterior, t.claimed, t.plain = posterior.New(t.run, t.options), core.NewModel(n), core.NewModel(n)
		t.posterior.Forget()
	}
	t.claimsSlope = posterior.ClaimsSlope(*e.claim, t.run.Dim)
	t.posterior.WeighEvidence()
	t.posterior.SetClaim(*e.claim, e.prior.Precision, e.center, e.radius)
	return t.posterior.Refit(e.set, e.room)
}

func (t *trust) add(index int) {
	if t.claiming {
		t.posterior.Add(index)
	}
}

// expand is given the plain model, and replaces it if the claim is believed.
func (t *trust) expand(model *core.Model) error {
	if !t.claiming {
		return nil
	}
	t.plain.CopyFrom(model)
	err := t.posterior.Objective.Expand(t.claimed, model.Center)
	if t.believed() {
		model.CopyFrom(t.claimed)
	}
	return err
}

// score compares the two predictions of a new point.
func (t *trust) score(index int) {
	if !t.claiming {
		return
	}
	x, value := t.run.History.Point(index), t.run.History.Value(index)
	blur := max(t.run.Noise, t.run.Rounding, 100*vec.RoundingError(value), math.SmallestNonzeroFloat64)
	own, rival := math.Abs(value-t.claimed.At(x))+blur, math.Abs(value-t.plain.At(x))+blur
	t.errorRatio = own / rival
	if t.claimsSlope {
		// While the claim spares the probes, the plain model is no rival.
		bend := posterior.TypicalEigenvalue(t.claimed.Hessian, t.run.Kernels)
		if allowed := slopeAllowance * bend * vec.SquaredDistance(x, t.claimed.Center) / 2; allowed > 0 {
			rival = min(rival, allowed+blur)
		}
	}
	if loss := math.Log(own / rival); !math.IsNaN(loss) {
		t.doubt += doubtWeight * (min(max(loss, -mostDoubt), mostDoubt) - t.doubt)
	}
	t.doubted = t.doubt > doubtLimit || t.doubted && t.doubt > -doubtLimit
}

func (t *trust) trace(trace *core.Trace) {
	if trace.Trusts = t.claiming; !t.claiming {
		return
	}
	trace.Prior, trace.Trust, trace.ErrorRatio = t.posterior.Objective.PriorMean(), 0, t.errorRatio
	if t.believed() {
		trace.Trust = 1
	}
}

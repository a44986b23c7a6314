package driver

import (
	"fmt"
	"math"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/framework/core"
)

// The objective has no bottom if its value has fallen by bottomlessFall times its
// size while a variable ran off by runOff times its own, in a direction that has
// no bound. A fall of any size will do when a variable has gone farOff.
const (
	bottomlessFall = 1e20
	runOff, farOff = 1e4, 1e25
)

// checkBottom ends a run whose best value, which is new, falls without limit.
func (d *driver) checkBottom() {
	if !d.iterated || d.best.Violation > 0 {
		d.firstChange = max(d.firstChange, math.Abs(d.best.Value))
		return
	}
	fall, size := d.startValue-d.best.Value, max(math.Abs(d.startValue), d.firstChange)
	if !(fall > 10*size) {
		return
	}
	_, distance := d.runaway()
	if distance > farOff || distance > runOff && fall > bottomlessFall*max(size, 1) || d.best.Value < -1e-10*absurd {
		d.end(StatusUnbounded, nil)
	}
}

// runaway returns the variable that has gone furthest where it has no bound, and
// how far in multiples of its start.
func (d *driver) runaway() (variable int, distance float64) {
	for i, v := range d.bestUser {
		start, bound := d.domain.start[i], d.domain.upper[i]
		if v < start {
			bound = d.domain.lower[i]
		}
		if away := math.Abs(v-start) / max(math.Abs(start), 1); away > distance && math.IsInf(bound, 0) {
			variable, distance = i, away
		}
	}
	return variable, distance
}

// verdict returns a sentence for each reason to think that the answer is no minimum.
func (d *driver) verdict(answer framework.Outcome, conclusion *core.Conclusion) (sentences []string) {
	if d.status == StatusUnbounded {
		i, _ := d.runaway()
		return []string{fmt.Sprintf("the objective falls without limit: it is %.3g where %s is %.3g; check its sign "+
			"(to maximise, give the negative), or set bounds", answer.Value, d.domain.name(i), d.bestUser[i])}
	}
	if answer.Violation > 0 {
		return []string{d.infeasibility(answer)}
	}
	var doubts []core.Doubt
	if conclusion != nil {
		doubts = conclusion.Doubts
	} else if d.run.SuspectedNoise > 0 {
		doubts = append(doubts, core.Doubt{Kind: core.DoubtNoise, Size: d.run.SuspectedNoise})
	}
	for _, doubt := range doubts {
		if doubt.Kind != core.DoubtNoise || !d.noisy() {
			sentences = append(sentences, d.explain(doubt))
		}
	}
	if ended := conclusion != nil || d.status == StatusConverged; ended && d.roundingLimits(answer) {
		sentences = append(sentences, d.digits.advice(d.run.Rounding))
	}
	return sentences
}

// roundingLimits reports whether more digits could have given a better answer.
func (d *driver) roundingLimits(answer framework.Outcome) bool {
	return d.run.Rounding > max(1e-9*math.Abs(d.startValue-answer.Value), d.run.FTolerance, d.run.Noise)
}

func (d *driver) infeasibility(answer framework.Outcome) string {
	var broken []int
	for k := range answer.Constraints {
		if d.outputs.excess(answer, k) > d.outputs.feasibility {
			broken = append(broken, k)
		}
	}
	advice := "the run ended before it could find one"
	if d.status == StatusInfeasible {
		advice = "check the constraints' signs, or try another start or a larger feasibility"
	}
	return fmt.Sprintf("no feasible point was found, and the nearest to it breaks %s by up to %.3g; %s",
		numbered("constraint", broken), answer.Violation, advice)
}

func (d *driver) explain(doubt core.Doubt) string {
	switch doubt.Kind {
	case core.DoubtNoise:
		return fmt.Sprintf("the run stalled on what looks like noise of standard deviation %.2g; "+
			"try --noise auto (WithAutoNoise in Go)", doubt.Size)
	case core.DoubtKink:
		return "the slope jumps at the answer, as at a kink of abs, max or a penalty, so it may not be a minimum; " +
			"give a penalty as a constraint instead, with --outputs or --linear (WithOutputs or WithLinear in Go)"
	case core.DoubtWall:
		return "the answer lies against a region where the objective fails or jumps up, and may not be the best point " +
			"along it; describe that edge by bounds or a constraint"
	case core.DoubtPlateau:
		return fmt.Sprintf("every point gave the same value, out to %.3g times the first step; "+
			"check that the objective uses the variables, or start elsewhere", doubt.Size)
	case core.DoubtNoEffect:
		var variables []int
		for _, i := range doubt.Coordinates {
			variables = append(variables, d.run.Space.Free[i])
		}
		return fmt.Sprintf("small steps in %s had no effect, so larger ones may still gain; check that the objective "+
			"uses the value, and does not round it", d.domain.nameAll(variables))
	}
	return fmt.Sprintf("the run stalled although about %.2g seems left to gain; start again from the answer, "+
		"and if some variables span many powers of ten try --log (WithLog in Go)", doubt.Size)
}

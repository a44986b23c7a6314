package report

import (
	"fmt"
	"math"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/experiments/internal/study"
)

const (
	significance = 0.05
	// fewestUnits is the least for which a two-sided signed-rank test can be significant: 2/2⁶ < 0.05.
	fewestUnits = 6
)

// verdict says whether a solver is better than the baseline, by two measures.
type verdict struct {
	pair
	level int
	// cost is a log ratio: of evaluations or, under noise, of final errors.
	cost    stats.Effect
	success stats.Effect
}

// opening judges each solver against the chosen baseline, or else against each
// peer. Runs that are scored in different ways are judged apart.
func opening(all study.View, baseline *study.Solver) []document.Findings {
	var opening []document.Findings
	for _, view := range study.GroupBy(all, func(i *study.Instance) [2]bool { return [2]bool{noisy(i), isConstrained(i)} }) {
		c := newComparison(view, baseline)
		pairs := c.pairs(view)
		if own := peerPairs(view, append([]*study.Solver{c.baseline}, c.peers...)); len(c.peers) > 0 && len(own) > 0 {
			pairs = own
		}
		var scopes []string
		families := map[string][]verdict{}
		for _, p := range pairs {
			v := newVerdict(p, c.tightest())
			scope := v.scope()
			if families[scope] = append(families[scope], v); len(families[scope]) == 1 {
				scopes = append(scopes, scope)
			}
		}
		for _, scope := range scopes {
			opening = append(opening, findings(scope, families[scope]))
		}
	}
	return opening
}

func newVerdict(p pair, level int) verdict {
	v := verdict{pair: p, level: level}
	if v.noisy() {
		v.level, v.cost = noisyTolerance, p.logErrorRatio()
	} else {
		v.cost = p.logCostRatio(level)
	}
	v.success = p.successGain(p.Units(), v.level)
	return v
}

func (v verdict) scope() string {
	opening := "On"
	if v.noisy() {
		opening = "Under noise on"
	}
	return fmt.Sprintf("%s %s, to %s, against %s", opening, describe(v.View), tau(v.level), v.baseline.Name)
}

// findings has a sentence for each verdict of one family.
func findings(scope string, verdicts []verdict) document.Findings {
	correct(verdicts, func(v *verdict) *float64 { return &v.cost.P })
	correct(verdicts, func(v *verdict) *float64 { return &v.success.P })

	findings := document.Findings{Scope: scope}
	if len(verdicts) > 1 {
		findings.Scope += fmt.Sprintf(", with each p corrected for %d comparisons", len(verdicts))
	}
	findings.Scope += ":"
	for _, v := range verdicts {
		findings.Sentences = append(findings.Sentences, document.Finding{Claim: v.claim(), Evidence: ": " + v.evidence() + "."})
	}
	return findings
}

// correct applies Holm's correction to one p-value of each verdict: of twenty
// solvers that are no better, one would otherwise seem so.
func correct(verdicts []verdict, field func(*verdict) *float64) {
	var tested []*float64
	var values []float64
	for i := range verdicts {
		if p := field(&verdicts[i]); !math.IsNaN(*p) {
			tested, values = append(tested, p), append(values, *p)
		}
	}
	for i, adjusted := range stats.Holm(values) {
		*tested[i] = adjusted
	}
}

func (v verdict) noisy() bool { return noisy(v.Instances[0]) }

// shown is the sign of an effect on which its interval and its test agree, or 0.
func shown(effect stats.Effect) int {
	if effect.P < significance {
		return effect.Sign()
	}
	return 0
}

// tradeOff is true if one interval favours the solver and the other the baseline.
func (v verdict) tradeOff() bool { return v.cost.Sign()*v.success.Sign() > 0 }

func (v verdict) claim() string {
	relation := "not shown to differ from"
	switch lead := shown(v.success) - shown(v.cost); {
	case v.tradeOff():
		relation = "not shown to be better or worse than"
	case lead > 0:
		relation = "better than"
	case lead < 0:
		relation = "worse than"
	}
	baseline := v.baseline.Name
	if len(baseline) > 30 { // too long to repeat in every sentence
		baseline = "the baseline"
	}
	return fmt.Sprintf("%s is %s %s", v.solver.Name, relation, baseline)
}

func (v verdict) evidence() string {
	text := fmt.Sprintf("it solves %d of %s against %d",
		v.solved(v.solver, v.level), plural(len(v.Instances), "run"), v.solved(v.baseline, v.level))
	if v.success.Sign() != 0 {
		text += tested(v.success)
	}
	switch ratio := ratioText(v.cost.Exp()); {
	case v.cost.Clusters == 0:
		text += ", and no run is solved by both"
	case v.noisy():
		text += ", with " + ratio + " times the final error" + tested(v.cost)
	default:
		text += ", with " + ratio + " times the evaluations" + tested(v.cost)
	}
	switch problems := len(study.GroupBy(v.View, problemOf)); {
	case v.tradeOff():
		text += "; it gains by one measure and loses by the other"
	case v.success.Clusters < fewestUnits:
		text += fmt.Sprintf("; a verdict needs at least %d problems, or as many seeds of one", fewestUnits)
	case shown(v.cost)*(v.solved(v.solver, v.level)-v.solved(v.baseline, v.level)) > 0:
		text += "; the runs solved point the other way, but by no more than chance could"
	case problems == 1:
		text += "; this is of one problem only"
	}
	return text
}

func tested(effect stats.Effect) string {
	if math.IsNaN(effect.P) {
		return ""
	}
	return " (p = " + pValue(effect.P).Text + ")"
}

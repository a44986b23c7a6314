package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/buplab/buplab"
)

// A Problem is what is known of the function to minimise. A test problem brings
// all of it, and a user's program only its name.
type Problem struct {
	// Name tells its journal from another's.
	Name             string
	X0, Lower, Upper []float64
	Names            []string
	// Outputs is nil for a lone value, and for any number of Residuals.
	Outputs   Roles
	Residuals bool
	Linear    []Linear
	// Cheap is a cheap model that the caller evaluates, if there is one.
	Cheap buplab.VectorObjective
}

// Constrained reports whether there is a constraint other than bounds.
func (p *Problem) Constrained() bool {
	return p.Linear != nil || slices.ContainsFunc(p.Outputs, IsConstraint)
}

// describeProblem completes the plan's problem, and returns it as settings.
func (r *Run) describeProblem(plan *Plan) ([]setting, error) {
	if err := r.describeOutputs(&plan.Problem); err != nil {
		return nil, err
	}
	plan.Names = orElse(r.names, plan.Names)
	warmStart, err := r.findStart(plan)
	if err != nil {
		return nil, err
	}
	n := len(plan.X0)
	plan.Lower, plan.Upper = orElse(spread(r.lower, n), plan.Lower), orElse(spread(r.upper, n), plan.Upper)
	if err := r.checkNames(n); err != nil {
		return nil, err
	}
	labels := Labels(plan.Names, n)
	logs, err := r.logVariables(labels)
	if err := cmp.Or(err, r.describeLinear(&plan.Problem, labels)); err != nil {
		return nil, err
	}

	var m Method
	m.add("names", buplab.WithNames(plan.Names))
	m.add("lower", buplab.WithBounds(plan.Lower, nil))
	m.add("upper", buplab.WithBounds(plan.Lower, plan.Upper))
	m.add("scale", buplab.WithScale(spread(r.scale, n)))
	m.add("log", buplab.WithLog(logs...))
	if plan.Outputs != nil {
		m.add("outputs", buplab.WithOutputs(plan.Outputs...))
	} else if plan.Residuals {
		m.add("residuals", buplab.WithResiduals())
	}
	var rows []buplab.LinearConstraint
	for _, linear := range plan.Linear {
		rows = append(rows, linear.LinearConstraint)
	}
	m.add("linear", buplab.WithLinear(rows...))
	if r.given("feasibility") {
		plan.Feasibility = r.feasibility
		m.add("feasibility", buplab.WithFeasibility(r.feasibility))
	}
	for _, option := range warmStart {
		m.add("warm-start", option)
	}
	m.add("journal", buplab.WithJournal(r.journal, plan.Name))
	return m.settings, nil
}

func (r *Run) describeOutputs(p *Problem) error {
	if r.residuals && r.outputs != nil && !slices.Contains(r.outputs, buplab.RoleResidual) {
		return r.faultf("residuals", " contradicts %s, which names no residual; give the roles alone, as in r:20,le", r.called("outputs"))
	}
	p.Outputs, p.Residuals = orElse(r.outputs, p.Outputs), r.residuals
	if slices.Equal(p.Outputs, Roles{buplab.RoleValue}) {
		p.Outputs = nil
	}
	return nil
}

func (r *Run) describeLinear(p *Problem, labels []string) error {
	for _, linear := range r.linear {
		if linear.Coefficients == nil {
			var err error
			if linear.LinearConstraint, err = parseLinear(linear.Text, labels); err != nil {
				return linear.place.wrap(fmt.Errorf("%s %.80q: %w", r.called("linear"), linear.Text, err))
			}
		}
		p.Linear = append(slices.Clip(p.Linear), linear)
	}
	return nil
}

package driver

import (
	"errors"
	"fmt"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/kernels"
)

// plan is a run whose settings have been checked, before any evaluation.
type plan struct {
	settings       *Settings
	run            *framework.Run
	domain         *domain
	outputs        outputs
	keepsResiduals bool // the method has a use for them
	warnings       []string
}

// Excuser is a method that can say why it lacks an ability that it would have
// with other parts. The reason is empty if its parts are not the cause.
type Excuser interface {
	Excuse(has func(framework.Abilities) bool) string
}

// plan checks the settings and turns them into solver coordinates.
func (s *Settings) plan(method framework.Method, x0 []float64) (*plan, error) {
	n := len(x0)
	if err := checkStart(x0); err != nil {
		return nil, err
	}
	outputs, err := s.newOutputs()
	if err := errors.Join(s.checkNumbers(), checkLength("lower", s.Lower, n), checkLength("upper", s.Upper, n),
		checkLength("scale", s.Scale, n), checkLength("gradient", s.Gradient, n), checkLength("names", s.Names, n),
		s.checkKnowledge(n), err); err != nil {
		return nil, err
	}
	p := &plan{settings: s, outputs: outputs, run: &framework.Run{
		Noise: s.Noise, AutoNoise: s.AutoNoise, Workers: valueOr(s.Workers, 1), FTolerance: valueOr(s.FTolerance, 0),
		Equalities: outputs.equalities(), Feasibility: outputs.feasibility,
	}}
	if p.run.Kernels, err = kernels.New(s.Kernels); err != nil {
		return nil, err
	}
	if p.domain, err = s.newDomain(x0, p.run.Kernels); err != nil {
		return nil, err
	}
	if p.domain.moved {
		p.warnings = append(p.warnings, fmt.Sprintf("x0 breaks the linear constraints, so the run began from %.6g", p.domain.start))
	}
	if err := errors.Join(p.layOut(), p.checkWarmOutputs()); err != nil {
		return nil, err
	}
	if err := p.setRadii(); err != nil {
		return nil, err
	}
	return p, p.suit(method)
}

func (p *plan) setRadii() error {
	s, run := p.settings, p.run
	run.DefaultRadius, run.DefaultFinalRadius = s.Radius == nil && s.Scale == nil, s.FinalRadius == nil
	run.Radius = valueOr(s.Radius, run.Radius)
	if run.Radius < 1e-50 || run.Radius > 1e50 {
		// Beyond these, squared lengths and curvatures overflow.
		return fmt.Errorf("radius must lie between 1e-50 and 1e50, not %v; give variables of that size a scale", run.Radius)
	}
	run.FinalRadius = valueOr(s.FinalRadius, min(1e-8, run.Radius*1e-4))
	if run.FinalRadius > run.Radius {
		return fmt.Errorf("final radius %v must not exceed the radius %v", run.FinalRadius, run.Radius)
	}
	return nil
}

// suit refuses a method that cannot do what the settings ask.
func (p *plan) suit(method framework.Method) error {
	type abilities = framework.Abilities
	s, run, can := p.settings, p.run, method.Abilities()
	excuse := func(func(abilities) bool) string { return "" }
	if excuser, ok := method.(Excuser); ok {
		excuse = excuser.Excuse
	}
	can.Mapped = excuse(func(a abilities) bool { return a.Mapped }) == "" // no method needs to know
	derivatives := s.Gradient != nil || s.Hessian != nil
	for _, need := range []struct {
		asked bool
		has   func(abilities) bool
		what  string
	}{
		{run.Equalities != nil, func(a abilities) bool { return a.Constraints }, "take constraints"},
		{run.Linear.Len() > 0, func(a abilities) bool { return a.Linear }, "take linear inequalities"},
		{run.Box.Bounded(), func(a abilities) bool { return a.Bounds }, "take bounds"},
		{s.Noise > 0, func(a abilities) bool { return a.Noise }, "take a noise level"},
		{s.AutoNoise, func(a abilities) bool { return a.AutoNoise }, "estimate noise"},
		{valueOr(s.Restarts, false), func(a abilities) bool { return a.Restarts }, "make restarts"},
		{derivatives, func(a abilities) bool { return a.FirstModel }, "use a known gradient or Hessian"},
		{s.Cheap != nil, func(a abilities) bool { return a.Cheap }, "use a cheap model"},
		{s.FTolerance != nil, func(a abilities) bool { return a.FTolerance }, "stop by an f tolerance"},
		{run.Space.Log != nil || run.Space.Ties != nil, func(a abilities) bool { return a.Mapped },
			"take logarithmic variables or linear equalities"},
	} {
		if !need.asked || need.has(can) {
			continue
		}
		if reason := excuse(need.has); reason != "" {
			return fmt.Errorf("this method cannot %s with %s", need.what, reason)
		}
		return fmt.Errorf("this method cannot %s; the default method, bup, can", need.what)
	}
	if derivatives && (p.outputs.leastSquares() || run.Equalities != nil || s.Cheap != nil) {
		return errors.New("a known gradient or Hessian is for a value alone, and cannot be used with residuals, constraints or a cheap model")
	}
	if s.Cheap != nil && run.Linear.Len() > 0 {
		return errors.New("a cheap model is differenced along each variable, which linear inequalities would cut across; give them as outputs")
	}
	if p.keepsResiduals = can.Residuals; p.outputs.leastSquares() && !can.Residuals {
		if reason := excuse(func(a abilities) bool { return a.Residuals }); reason != "" {
			p.warnings = append(p.warnings, "with "+reason+", the method saw only the sum of the squared residuals")
		} else {
			p.warnings = append(p.warnings, "this method saw only the sum of the squared residuals; bup uses each, and needs fewer evaluations")
		}
	}
	// Someone who names a budget or a target wants it pursued.
	run.Restarts = valueOr(s.Restarts, can.Restarts && (s.Budget != nil || s.Target != nil))
	if checked, ok := method.(option.DimValidator); ok && run.Dim > 0 {
		return checked.ValidateDim(run.Dim)
	}
	return nil
}

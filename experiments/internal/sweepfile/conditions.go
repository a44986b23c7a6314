package sweepfile

import (
	"slices"
	"strconv"
	"strings"
)

// Conditions are the settings that change how a problem is put to a solver.
// Given at the top level, one holds for each solver that does not set it.
const (
	Residuals       = "residuals"
	Digits          = "digits"
	Failures        = "failures"
	Units           = "units"
	ConstraintUnits = "constraint_units"
	CheapModel      = "cheap_model"
)

// The cheap models that are not a distortion of the problem.
const (
	OwnModel       = "own"
	UnrelatedModel = "unrelated"
)

// off turns a condition off, so that a grid can compare with and without it.
const off = "off"

func conditionKeys() []string {
	return []string{Residuals, Digits, Failures, Units, ConstraintUnits, CheapModel}
}

func (r *reader) condition(f field) string {
	if f.Key == Residuals {
		return strconv.FormatBool(r.truth(f))
	}
	if slices.Contains([]string{off, "no", "none", "false"}, strings.ToLower(r.Text(f))) {
		return off
	}
	if word := strings.ToLower(r.Numeral(f)); f.Key == CheapModel {
		if word == OwnModel || word == UnrelatedModel {
			return word
		}
		if _, err := strconv.ParseFloat(word, 64); err != nil {
			r.Fail(f.Line, `cheap_model must be a distortion such as 0.02, or off, unrelated or own, not %q; a program goes in its problem's entry`, word)
		}
	}
	if f.Key == Digits {
		return strconv.Itoa(r.count(f, 17, 0))
	}
	v := r.nonNegative(f)
	switch {
	case f.Key == Failures && v >= 1:
		r.Fail(f.Line, "failures is the share of evaluations that fail, such as 0.1; it must be below 1, not %v", v)
	case (f.Key == Units || f.Key == ConstraintUnits) && (v < 1 || v > maxUnits):
		r.Fail(f.Line, "%s is the largest factor, such as 1e6; it must be from 1 to %v, not %v", f.Key, maxUnits, v)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Number returns the value of a numeric condition, or 0 if it is absent or off.
func (s *Solver) Number(condition string) float64 {
	v, _ := strconv.ParseFloat(s.Settings[condition], 64)
	return v
}

// CheapModel returns [OwnModel], [UnrelatedModel] or a distortion, or "" for none.
func (s *Solver) CheapModel() string {
	if model := s.Settings[CheapModel]; model != off {
		return model
	}
	return ""
}

// checkConditions refuses a setting that would have no effect, or cannot have its usual one.
func (r *reader) checkConditions(s *Sweep) {
	var some Features
	for _, p := range s.Problems {
		some.Residuals, some.Constraints = some.Residuals || p.Has.Residuals, some.Constraints || p.Has.Constraints
	}
	for _, solver := range s.Solvers {
		switch {
		case solver.Settings[Residuals] == "true" && !some.Residuals:
			r.Fail(solver.SettingLines[Residuals], "none of these problems has residuals; more-wild has, and so has cutest's kind least-squares")
		case solver.Number(ConstraintUnits) > 0 && !some.Constraints:
			r.Fail(solver.SettingLines[ConstraintUnits], "none of these problems has constraints")
		case solver.CheapModel() != "" && solver.Command != nil:
			r.Fail(solver.SettingLines[CheapModel], `an outside solver cannot be given a cheap model; write "cheap_model: off" for %s`, solver.Name)
		case solver.Settings["noise"] == noiseKnown && s.RelativeNoise:
			r.Fail(solver.SettingLines["noise"], `relative noise has no one σ to tell a solver; write "noise: auto"`)
		}
	}
	user := slices.IndexFunc(s.Solvers, func(solver Solver) bool { return solver.CheapModel() == OwnModel })
	for _, p := range s.Problems {
		if user >= 0 && p.CheapModel == nil {
			r.Fail(s.Solvers[user].SettingLines[CheapModel], `problem %s has no "cheap_model" of its own`, p.Name)
		} else if user < 0 && p.CheapModel != nil {
			r.Fail(p.Line, `problem %s has a cheap model, but no solver has "cheap_model: own"`, p.Name)
		}
	}
}

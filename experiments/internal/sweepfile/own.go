package sweepfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/run/program"
	"github.com/buplab/buplab/internal/run/spec"
)

// ownProblem reads the entry of a user's program.
func (r *reader) ownProblem(item field) Problem {
	keys := r.Fields(item, "name", "command", "x0", "minimum", "lower", "upper", "outputs", CheapModel, "protocol", "eval_timeout")
	for _, required := range [][2]string{
		{"name", "what to call it in the results"},
		{"command", "the program that evaluates it"},
		{"x0", "the starting point"},
	} {
		if f := keys[required[0]]; !f.Given() || f.Key == "name" && r.Text(f) == "" {
			r.Fail(item.Line, "this problem lacks %q: %s", required[0], required[1])
			return Problem{}
		}
	}
	p := Problem{
		Name:        r.Text(keys["name"]),
		Command:     r.Command(keys["command"]),
		Protocol:    "args",
		EvalTimeout: r.duration(keys["eval_timeout"], 0),
		NoMinimum:   !keys["minimum"].Given(),
		Line:        keys["command"].Line,
	}
	if !p.NoMinimum {
		p.Minimum = r.number(keys["minimum"])
	}
	if f := keys["protocol"]; f.Given() {
		p.Protocol = r.choice(f, "protocol", program.Protocols())
	}
	for _, coordinate := range r.NumberItems(keys["x0"]) {
		p.X0 = append(p.X0, r.number(coordinate))
	}
	if lower, upper := keys["lower"], keys["upper"]; lower.Given() || upper.Given() {
		p.Lower, p.Upper, p.Has.Bounds = r.bounds(lower, len(p.X0), -1), r.bounds(upper, len(p.X0), +1), true
		r.check(max(lower.Line, upper.Line), p.X0, buplab.WithBounds(p.Lower, p.Upper))
	}
	if f := keys[CheapModel]; f.Given() {
		p.CheapModel = r.Command(f)
	}
	if f := keys["outputs"]; f.Given() {
		r.outputs(&p, f)
	}
	return p
}

// check has the library judge a part of a problem.
func (r *reader) check(line int, x0 []float64, part buplab.Option) {
	if r.Err != nil {
		return
	}
	if err := buplab.Check(x0, part); err != nil {
		r.Fail(line, "%w", err)
	}
}

// bounds returns one side for n variables. A single number serves for all, and
// none stands for the infinity of that sign.
func (r *reader) bounds(f field, n, sign int) Bounds {
	var bounds Bounds
	for _, item := range r.NumberItems(f) {
		// YAML spells it .inf, and Go inf.
		if v, _ := strconv.ParseFloat(strings.Replace(strings.ToLower(r.Text(item)), ".inf", "inf", 1), 64); math.IsInf(v, 0) {
			bounds = append(bounds, v)
		} else {
			bounds = append(bounds, r.number(item))
		}
	}
	switch len(bounds) {
	case 0:
		return slices.Repeat(Bounds{math.Inf(sign)}, n)
	case 1:
		return slices.Repeat(bounds, n)
	case n:
	default:
		r.Fail(f.Line, "%s has %d numbers, and x0 has %d; give one for each variable, or one for all", f.Key, len(bounds), n)
	}
	return bounds
}

func (r *reader) outputs(p *Problem, f field) {
	var words []string
	for _, item := range r.Items(f) {
		words = append(words, r.Text(item))
	}
	var roles spec.Roles
	if err := roles.Set(strings.Join(words, ",")); err != nil {
		r.Fail(f.Line, "outputs: %w", err)
	}
	if !r.Spend(f.Line, len(roles)) {
		return
	}
	values, residuals := 0, slices.Contains(roles, buplab.RoleResidual)
	for _, role := range roles {
		if role == buplab.RoleValue {
			values++
		}
	}
	if values > 1 || (values == 1) == residuals {
		r.Fail(f.Line, "outputs must hold either one value f or some residuals r, as in [f, le] or [r:20]")
	}
	p.Roles, p.Outputs, p.IsFit = roles, roles.String(), residuals
	p.Has.Residuals, p.Has.Constraints = residuals, slices.ContainsFunc(roles, spec.IsConstraint)
}

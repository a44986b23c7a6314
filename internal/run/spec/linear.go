package spec

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/vec"
)

// Linear is a known linear constraint.
type Linear struct {
	// Text is what the user wrote. It is read once the variables are known, unless
	// the constraint came with its coefficients.
	Text string
	buplab.LinearConstraint
	place place
}

type linears []Linear

func (v *linears) Type() string       { return "stringArray" }
func (v *linears) String() string     { return "" }
func (v *linears) Set(s string) error { return v.setList([]string{s}) }

func (v *linears) setList(items []string) error {
	for _, item := range items {
		*v = append(*v, Linear{Text: strings.TrimSpace(item)})
	}
	return nil
}

// parseLinear reads a constraint such as "x1 + 2*x2 <= 4" or "0 <= a - b <= 1" on
// the variables of these names.
func parseLinear(text string, names []string) (buplab.LinearConstraint, error) {
	signs := strings.NewReplacer("≤", "<=", "≥", ">=", "==", "=", "−", "-", "·", "*", "×", "*")
	p := &linearParser{rest: signs.Replace(text), names: names}
	sides, relations := []affine{p.sum()}, ""
	for relation := p.relation(); relation != "" && len(sides) < 4; relation = p.relation() {
		sides, relations = append(sides, p.sum()), relations+relation
	}
	if p.rest != "" && len(sides) < 4 {
		p.stumble()
	}
	if p.err != nil {
		return buplab.LinearConstraint{}, p.err
	}

	// The constraint is lower ≤ body ≤ upper.
	body, lower, upper := sides[0], math.Inf(-1), math.Inf(1)
	switch relations {
	case "":
		return buplab.LinearConstraint{}, errors.New("it needs <=, >= or =, as in x1 + 2*x2 <= 4")
	case "<=":
		body, upper = body.plus(-1, sides[1]), 0
	case ">=":
		body, lower = body.plus(-1, sides[1]), 0
	case "=":
		body, lower, upper = body.plus(-1, sides[1]), 0, 0
	default:
		if relations == ">=>=" {
			slices.Reverse(sides)
		}
		if relations != "<=<=" && relations != ">=>=" || !sides[0].isConstant() || !sides[2].isConstant() {
			return buplab.LinearConstraint{}, errors.New("a range has a number at each end, as in 0 <= x1 - x2 <= 1; write others one at a time")
		}
		body, lower, upper = sides[1], sides[0].constant, sides[2].constant
	}
	switch {
	case body.isConstant():
		return buplab.LinearConstraint{}, errors.New("it depends on no variable")
	case vec.FirstNonFinite(body.slope) >= 0 || math.IsNaN(body.constant*0) || math.IsNaN(lower) || math.IsNaN(upper):
		return buplab.LinearConstraint{}, errors.New("its numbers are not all finite")
	}
	return buplab.LinearConstraint{Coefficients: body.slope, Lower: lower - body.constant, Upper: upper - body.constant}, nil
}

// affine is constant + slopeᵀx.
type affine struct {
	constant float64
	slope    []float64
}

func (a affine) isConstant() bool {
	return !slices.ContainsFunc(a.slope, func(c float64) bool { return c != 0 })
}

// plus returns a + factor·b, in a's memory.
func (a affine) plus(factor float64, b affine) affine {
	a.constant += factor * b.constant
	for i, c := range b.slope {
		a.slope[i] += factor * c
	}
	return a
}

// linearParser reads by recursive descent. It keeps the first fault, and then
// has nothing left to read.
type linearParser struct {
	rest  string
	names []string
	depth int
	err   error
}

const maxDepth = 50

func (p *linearParser) fail(format string, args ...any) {
	if p.err == nil {
		p.err, p.rest = fmt.Errorf(format, args...), ""
	}
}

func (p *linearParser) zero() affine { return affine{slope: make([]float64, len(p.names))} }

// take passes over a token, if it comes next.
func (p *linearParser) take(token string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimSpace(p.rest), token)
	return found
}

func (p *linearParser) relation() string {
	for _, relation := range []string{"<=", ">=", "="} {
		if p.take(relation) {
			return relation
		}
	}
	return ""
}

func (p *linearParser) sum() affine {
	sum := p.product()
	for {
		switch {
		case p.take("+"):
			sum = sum.plus(1, p.product())
		case p.take("-"):
			sum = sum.plus(-1, p.product())
		default:
			return sum
		}
	}
}

func (p *linearParser) product() affine {
	product := p.factor()
	for {
		switch {
		case p.take("*"):
			product = p.multiply(product, p.factor())
		case p.take("/"):
			divisor := p.factor()
			if !divisor.isConstant() || divisor.constant == 0 {
				p.fail("it divides by a variable or by zero")
			}
			product.constant /= divisor.constant
			for i := range product.slope {
				product.slope[i] /= divisor.constant
			}
		case product.isConstant() && word.MatchString(p.rest): // as in 2x1
			product = p.multiply(product, p.factor())
		default:
			return product
		}
	}
}

const notLinear = "it is not linear; have the program print such a constraint, and give it a role in the outputs"

func (p *linearParser) multiply(a, b affine) affine {
	if !a.isConstant() {
		a, b = b, a
	}
	if !a.isConstant() {
		p.fail(notLinear)
	}
	return p.zero().plus(a.constant, b)
}

var (
	numeral = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`)
	word    = regexp.MustCompile(`^[\pL_][\pL\pN_]*`)
)

func (p *linearParser) factor() affine {
	value := p.zero()
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.depth > maxDepth:
		p.fail("its brackets and signs are nested more than %d deep", maxDepth)
	case p.take("+"):
		value = p.factor()
	case p.take("-"):
		value = value.plus(-1, p.factor())
	case p.take("("):
		if value = p.sum(); !p.take(")") {
			p.fail("a bracket is not closed")
		}
	case numeral.MatchString(p.rest):
		digits := numeral.FindString(p.rest)
		value.constant, _ = strconv.ParseFloat(digits, 64) // too large a number is infinite, and refused as that
		p.take(digits)
	case word.MatchString(p.rest):
		if i := p.variable(); i >= 0 {
			value.slope[i] = 1
		}
	default:
		p.stumble()
	}
	return value
}

// variable reads the longest name that comes next, so a name may hold any sign.
func (p *linearParser) variable() int {
	found, length := -1, 0
	for i, name := range p.names {
		if after, ok := strings.CutPrefix(p.rest, name); ok && len(name) > length {
			if next, _ := utf8.DecodeRuneInString(after); !unicode.IsLetter(next) && !unicode.IsNumber(next) && next != '_' {
				found, length = i, len(name)
			}
		}
	}
	if found < 0 {
		name := word.FindString(p.rest)
		if found, length = byPosition(name, p.names), len(name); found < 0 {
			p.fail("%w", option.Unknown("variable", name, p.names))
			return -1
		}
	}
	p.rest = p.rest[length:]
	return found
}

func (p *linearParser) stumble() {
	switch p.rest = strings.TrimSpace(p.rest); {
	case p.rest == "":
		p.fail("it ends too soon")
	case p.rest[0] == '<' || p.rest[0] == '>':
		p.fail("write %c= for %[1]c, since a point may lie on a constraint", p.rest[0])
	case p.rest[0] == '^' || p.rest[0] == '*':
		p.fail(notLinear)
	case p.rest[0] == ',':
		p.fail("it holds a comma; write decimals with a point, and one constraint at a time")
	default:
		p.fail("it cannot be read from %.20q on", p.rest)
	}
}

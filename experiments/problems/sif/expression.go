package sif

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// expression is a node of a Fortran expression: a constant, a name, or an
// operator or intrinsic function with its operands.
type expression struct {
	symbol   string // "" for a constant
	operands []*expression
	constant float64
	integer  bool // the constant is written as one
}

// tokenPattern matches the next token of an expression that has no blanks.
var tokenPattern = regexp.MustCompile(`^(?:\.[A-Z]+\.|[A-Z][A-Z0-9_]*|(?:\d+\.?\d*|\.\d+)(?:[DE][-+]?\d+)?|\*\*|[<>=/]=|[-+*/(),<>])`)

// wholeBeforeOperator matches the 1 of 1.EQ.N, whose point is not a decimal point.
var wholeBeforeOperator = regexp.MustCompile(`^(\d+)\.[A-Z]+\.`)

// binaryLevels are the operators that group from the left, loosest first.
var binaryLevels = [][]string{
	{".EQV.", ".NEQV."},
	{".OR."},
	{".AND."},
	{".LT.", ".LE.", ".GT.", ".GE.", ".EQ.", ".NE.", "<", "<=", ">", ">=", "==", "/="},
	{"+", "-"},
	{"*", "/"},
}

// Indices in binaryLevels.
const (
	comparisonLevel = 3
	productLevel    = 5
)

// parser reads an expression by recursive descent. After an error it has no more tokens.
type parser struct {
	tokens []string
	err    error
}

func parseExpression(formula string) (*expression, error) {
	var p parser
	for rest := strings.ToUpper(strings.ReplaceAll(formula, " ", "")); rest != ""; {
		token := tokenPattern.FindString(rest)
		if match := wholeBeforeOperator.FindStringSubmatch(rest); match != nil {
			token = match[1]
		}
		if token == "" {
			return nil, fmt.Errorf("cannot read the expression from %.20q on", rest)
		}
		p.tokens, rest = append(p.tokens, token), rest[len(token):]
	}
	if len(p.tokens) > maxTokens {
		return nil, fmt.Errorf("the expression has more symbols than the limit of %d", maxTokens)
	}
	e := p.binary(0)
	if len(p.tokens) > 0 {
		p.fail("the expression has %q where an operator should be", p.tokens[0])
	}
	return e, p.err
}

func (p *parser) fail(format string, args ...any) *expression {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.tokens = nil
	return nil
}

// take consumes and returns the next token if it is one of these, and otherwise returns "".
func (p *parser) take(wanted ...string) string {
	if len(p.tokens) == 0 || !slices.Contains(wanted, p.tokens[0]) {
		return ""
	}
	token := p.tokens[0]
	p.tokens = p.tokens[1:]
	return token
}

func operation(symbol string, operands ...*expression) *expression {
	return &expression{symbol: symbol, operands: operands}
}

func (p *parser) binary(level int) *expression {
	if level > productLevel {
		return p.power()
	}
	if level == comparisonLevel && p.take(".NOT.") != "" {
		return operation(".NOT.", p.binary(level))
	}
	left := p.binary(level + 1)
	for {
		operator := p.take(binaryLevels[level]...)
		if operator == "" {
			return left
		}
		left = operation(operator, left, p.binary(level+1))
	}
}

// power reads signs and **, which groups from the right and binds more tightly than a sign.
func (p *parser) power() *expression {
	switch p.take("+", "-") {
	case "+":
		return p.power()
	case "-":
		return operation("negate", p.power())
	}
	base := p.primary()
	if p.take("**") != "" {
		return operation("**", base, p.power())
	}
	return base
}

func (p *parser) primary() *expression {
	if len(p.tokens) == 0 {
		return p.fail("the expression ends where a value should be")
	}
	token := p.take(p.tokens[0])
	switch {
	case token == "(":
		return p.closed(p.binary(0))
	case token == ".TRUE.":
		return &expression{constant: 1}
	case token == ".FALSE.":
		return &expression{}
	case 'A' <= token[0] && token[0] <= 'Z':
		if p.take("(") != "" {
			return p.call(token)
		}
		return &expression{symbol: token}
	}
	constant, err := parseNumber(token)
	if err != nil {
		return p.fail("the expression has %q where a value should be", token)
	}
	return &expression{constant: constant, integer: !strings.ContainsAny(token, ".DE")}
}

func (p *parser) call(name string) *expression {
	f, ok := intrinsics[name]
	if !ok {
		return p.fail("%s is not an intrinsic function of Fortran, and this reader cannot run external routines or index arrays", name)
	}
	e := operation(name, p.binary(0))
	for p.take(",") != "" {
		e.operands = append(e.operands, p.binary(0))
	}
	if count := len(e.operands); count < f.arity || count > f.arity && !f.variadic {
		return p.fail("%s takes %d arguments, not %d", name, f.arity, count)
	}
	return p.closed(e)
}

func (p *parser) closed(e *expression) *expression {
	if p.take(")") == "" {
		return p.fail("a bracket is not closed")
	}
	return e
}

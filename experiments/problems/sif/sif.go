// Package sif reads optimisation problems in the Standard Input Format, the
// format of the CUTEst collection, and evaluates them without Fortran.
//
// The format is defined in "The SIF Reference Document" by Conn, Gould and
// Toint. In its terms, an element is a nonlinear function of a few variables,
// and a group is
//
//	g(Σ weight·element + Σ coefficient·x − constant) / scale
//
// for a function g of one number. The objective is a sum of groups, plus
// perhaps a quadratic, and each constraint is one group.
//
// A file is read in three passes. Its lines become cards (card.go). The cards
// of the data part are run, loops and all, to give a model (data.go). The
// model and the Fortran of the function parts (functions.go) are compiled into
// one list of arithmetic instructions (compile.go, tape.go). Derivatives are
// skipped, and integer variables are taken as continuous.
package sif

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/buplab/buplab/internal/textfile"
)

// A file that passes one of these limits is refused.
const (
	maxBytes         = 16 << 20
	maxVariables     = 10_000
	maxParts         = 200_000 // groups, and separately elements
	maxParameters    = 1_000_000
	maxNames         = 1000      // of variables and parameters in one type
	maxSteps         = 5_000_000 // cards run, counting each pass of a loop
	maxOperations    = 5_000_000 // arithmetic in one evaluation, before constants are folded
	maxLoopDepth     = 10        // the format asks for 3
	maxContinuations = 100       // of one expression; the format asks for 19
	maxTokens        = 5000      // in one expression
)

// Problem is a compiled SIF file. It is safe for concurrent use.
type Problem struct {
	Name      string
	Variables []string // their names, in the file's order
	// Start is the file's starting point, moved into the bounds.
	Start []float64
	// Lower and Upper bound the variables, with ±Inf where there is no bound.
	Lower, Upper []float64
	Constraints  []Constraint
	// Residuals is the number of squares that the objective is the sum of, or
	// 0 if it has another form.
	Residuals int

	program    program
	workspaces sync.Pool // of *[]float64
}

// Constraint asks that Lower ≤ its value ≤ Upper. One side may be infinite,
// and the two are equal in an equation.
type Constraint struct {
	Name         string
	Lower, Upper float64
}

// Load reads the file at path. Each parameter, such as "N=40", replaces a
// value that the file marks with $-PARAMETER.
func Load(path string, parameters ...string) (*Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	problem, err := Read(file, parameters...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return problem, nil
}

// Read is Load for text from any source.
func Read(r io.Reader, parameters ...string) (*Problem, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxBytes {
		return nil, fmt.Errorf("the file is larger than the limit of %d MB", maxBytes>>20)
	}
	// Old files have comments in Latin-1, which do no harm as they are.
	if decoded, err := textfile.Decode(text); err == nil {
		text = decoded
	}
	file, err := splitParts(string(text))
	if err != nil {
		return nil, err
	}
	if err := setParameters(file.data, parameters); err != nil {
		return nil, err
	}
	m, err := readData(file.data)
	if err != nil {
		return nil, err
	}
	if m.elementGlobals, err = readFunctions(file.elements, &m.elementTypes); err != nil {
		return nil, err
	}
	if m.groupGlobals, err = readFunctions(file.groups, &m.groupTypes); err != nil {
		return nil, err
	}
	return compile(file.name, m)
}

// Evaluate returns the objective at x, which holds one value for each
// variable. It also fills residuals and constraints, each of which is nil or
// has the problem's number of them. It does not allocate.
func (p *Problem) Evaluate(x, residuals, constraints []float64) float64 {
	workspace := p.workspaces.Get().(*[]float64)
	defer p.workspaces.Put(workspace)
	values := *workspace
	for i := range p.Variables {
		values[i] = x[i]
	}
	execute(p.program.code, values)
	for i := range residuals {
		residuals[i] = values[p.program.residuals[i]]
	}
	for i := range constraints {
		constraints[i] = values[p.program.constraints[i]]
	}
	return values[p.program.objective]
}

// Violation returns the largest distance by which one of the constraints'
// values lies outside its sides, or 0.
func (p *Problem) Violation(constraints []float64) float64 {
	violation := 0.0
	for i, c := range p.Constraints {
		if value := constraints[i]; !(c.Lower <= value && value <= c.Upper) {
			violation = max(violation, c.Lower-value, value-c.Upper)
		}
	}
	return violation
}

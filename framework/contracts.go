package framework

import "github.com/buplab/buplab/framework/core"

// PriorSource says what a method should believe about the objective before it
// looks at the data. Its one method is
//
//	Prior(request *PriorRequest) (Prior, error)
type PriorSource = core.PriorSource

// PriorRequest is what a [PriorSource] may base its answer on: the centre, the
// radius, the history and the last accepted model. See [core.PriorRequest].
type PriorRequest = core.PriorRequest

// Prior is a Gaussian belief about a quadratic's coefficients: a Mean and a
// [Precision]. See [core.Prior].
type Prior = core.Prior

// Precision says how firmly each coefficient is believed, as a Diagonal, a
// Metric or a Dense matrix. See [core.Precision].
type Precision = core.Precision

// RepairStrategy improves the points that a model is fitted to. Its one method is
//
//	Repair(request *RepairRequest) ([]int, error)
type RepairStrategy = core.RepairStrategy

// RepairProposer is a [RepairStrategy] that can also use idle workers, through
//
//	Propose(request *RepairRequest, trial []float64, count int) [][]float64
type RepairProposer = core.RepairProposer

// RepairRequest is what a [RepairStrategy] works with: the set of points, its
// [Geometry] and a way to evaluate more. See [core.RepairRequest].
type RepairRequest = core.RepairRequest

// Geometry is the uncertainty that a set of points leaves in the model's value
// and slope. See [core.Geometry].
type Geometry = core.Geometry

// SlopeOperator is a [Geometry] that can multiply by the slope's covariance without
// forming it. See [core.SlopeOperator].
type SlopeOperator = core.SlopeOperator

// SubproblemSolver minimises a quadratic model in a trust region. Its one method is
//
//	Solve(step []float64, problem *Subproblem) error
type SubproblemSolver = core.SubproblemSolver

// ConstrainedSolver is a [SubproblemSolver] that can also keep to constraints, through
//
//	SolveConstrained(step, multipliers []float64, problem *Subproblem, constraints Linear) (found bool, err error)
type ConstrainedSolver = core.ConstrainedSolver

// Subproblem is a [Model], a radius and a [Box] for the step. See [core.Subproblem].
type Subproblem = core.Subproblem

// Method is a whole minimisation loop. Its methods are
//
//	Abilities() Abilities
//	Minimize(run *Run) error
type Method = core.Method

// Abilities lists the optional features of a [Method]. See [core.Abilities].
type Abilities = core.Abilities

// Capable is a part that opts in to more than a value in a box. See [core.Capable].
type Capable = core.Capable

// Parts holds a method's Prior, Repair and Subproblem. See [core.Parts].
type Parts = core.Parts

// Run is one minimisation as a [Method] sees it. See [core.Run].
type Run = core.Run

// Trace is the state of a loop, for the observer. See [core.Trace].
type Trace = core.Trace

// Conclusion is what a [Method] knows of the point at which it has converged. See
// [core.Conclusion].
type Conclusion = core.Conclusion

// Doubt is a reason for which that point may not be a minimum. See [core.Doubt].
type Doubt = core.Doubt

// DoubtKind says what stopped a method, other than a smooth minimum.
type DoubtKind = core.DoubtKind

// The kinds of doubt, which [core.DoubtKind] explains.
const (
	DoubtNoise    = core.DoubtNoise
	DoubtKink     = core.DoubtKink
	DoubtWall     = core.DoubtWall
	DoubtPlateau  = core.DoubtPlateau
	DoubtNoEffect = core.DoubtNoEffect
	DoubtSlope    = core.DoubtSlope
)

// History holds every usable evaluation, oldest first. See [core.History].
type History = core.History

// Outcome is what one evaluation gives. See [core.Outcome].
type Outcome = core.Outcome

// Model is a quadratic: a Center, Value, Gradient and Hessian. See [core.Model].
type Model = core.Model

// Box holds a Lower and an Upper bound for each coordinate. See [core.Box].
type Box = core.Box

// Linear holds linear constraints, as Rows between a Lower and an Upper side.
// See [core.Linear].
type Linear = core.Linear

// Space relates solver coordinates to the user's variables. See [core.Space].
type Space = core.Space

// Tie is a variable of a [Space] that linear equalities determine. See [core.Tie].
type Tie = core.Tie

// Kind says why a point was evaluated, as in (26).
type Kind = core.Kind

// The kinds of evaluation.
const (
	KindDesign      = core.KindDesign      // the start, or part of a first design
	KindTrial       = core.KindTrial       // a trust-region step, or a baseline's own choice
	KindRepair      = core.KindRepair      // asked for by the repair strategy
	KindCriticality = core.KindCriticality // a repair after a criticality shrink
	KindNoise       = core.KindNoise       // spent on measuring the noise
)

// Unusable stands in place of a history index for an evaluation that failed.
const Unusable = core.Unusable

// NewHistory returns an empty history of points with dim coordinates.
func NewHistory(dim int) *History { return core.NewHistory(dim) }

// NewModel returns the zero quadratic in n variables, centred at the origin.
func NewModel(n int) *Model { return core.NewModel(n) }

// CoefficientCount returns q, the number of coefficients of a quadratic in n
// variables (2).
func CoefficientCount(n int) int { return core.CoefficientCount(n) }

// HessianIndex returns where entry (i, j) of the Hessian, counted from zero,
// stands among the coefficients of a quadratic in n variables (11).
func HessianIndex(n, i, j int) int { return core.HessianIndex(n, i, j) }

// Features writes the feature vector φ(u) of (18) to dst, which has
// [CoefficientCount] entries.
func Features(dst, u []float64) { core.Features(dst, u) }

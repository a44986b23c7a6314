// Package core holds the contracts between a method, its parts and the driver
// that evaluates the objective. Package framework exports each of these types
// under the same name, and explains the coordinates, coefficients and options
// that they use; import that one, and read the fields here.
//
// The three parts are a [PriorSource], a [RepairStrategy] and a
// [SubproblemSolver]. A [Method] is a loop over them. It sees a [Run], whose
// [History] holds the [Outcome] of each evaluation.
package core

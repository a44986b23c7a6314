package core

import "github.com/buplab/buplab/kernels"

// Conclusion is what a method knows of the best point at which it has converged.
// Only Point and Space are required.
type Conclusion struct {
	// Point is an index in the history. Space gives the coordinates of what follows.
	Point int
	Space Space
	// Multipliers has one entry for each constraint, and Slope is the gradient of
	// the value plus the constraints times their multipliers.
	Multipliers, Slope []float64
	// Information is JᵀJ, for the Jacobian J of the residuals.
	Information kernels.Matrix
	// Doubts are the reasons for which the point may not be a minimum.
	Doubts []Doubt
}

// Doubt is one reason for which a method stopped, other than a smooth minimum.
type Doubt struct {
	Kind DoubtKind
	// Coordinates lists the solver coordinates concerned, if not all are.
	Coordinates []int
	// Size is as its kind says.
	Size float64
}

// DoubtKind says what stopped a method.
type DoubtKind int

// The kinds of doubt.
const (
	DoubtNoise    DoubtKind = iota // values scatter, with standard deviation Size
	DoubtKink                      // the slope jumps at the point
	DoubtWall                      // the way down leads into failures or penalties
	DoubtPlateau                   // every value was the same, out to Size first radii
	DoubtNoEffect                  // small steps in the Coordinates changed nothing
	DoubtSlope                     // the model still expects to gain Size, but its steps fail
)

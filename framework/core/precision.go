package core

// Precision is the matrix W of (28), in a form that keeps its structure. Set
// Diagonal, Metric or both, or Dense alone. With both, their covariances add.
//
// The paper's methods clip W to [w_min, w_max] (31). The methods bup and
// bup-fast learn its overall size from the data, and use only its shape.
type Precision struct {
	// Diagonal has q entries. Zero says that nothing is known about the value
	// or a slope; a Hessian entry needs more than zero. +Inf adds no variance.
	Diagonal []float64
	// Metric is a symmetric positive definite n×n matrix P, row by row. It gives
	// the quadratic terms at two scaled points u and v the covariance (uᵀPv)²,
	// so curvature may change most where P is large. On its own it says that
	// nothing is known about the value and the slope.
	Metric []float64
	// Dense is a symmetric positive definite q×q matrix, row by row.
	Dense []float64
}

// Empty reports whether no form is set.
func (w Precision) Empty() bool { return len(w.Diagonal)+len(w.Metric)+len(w.Dense) == 0 }

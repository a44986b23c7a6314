package accepted

import (
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// firm is the precision of a Hessian entry in the classical completions. They
// depend only on its ratio to that of the slope, and the paper's w_max keeps as
// much of that ratio as clipping allows.
const firm = 100

// MinFrobenius chooses the interpolant with the least Hessian: the limit τ → 0
// of (30). Like (30), it counts each entry above the diagonal once.
type MinFrobenius struct {
	prior framework.Prior
}

// NewMinFrobenius returns the prior named min-frobenius.
func NewMinFrobenius() *MinFrobenius { return &MinFrobenius{} }

// Prior implements [framework.PriorSource].
func (m *MinFrobenius) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	// The mean's slope counts only where clipping lifts its precision from zero.
	transport(&m.prior, request)
	n := len(request.Center)
	clear(m.prior.Mean[1+n:])
	vec.Fill(m.prior.Precision.Diagonal[1+n:], firm)
	return m.prior, nil
}

// LeastChange chooses the interpolant whose Hessian is nearest to the accepted
// one in the Frobenius norm, as Powell's NEWUOA does.
type LeastChange struct {
	prior framework.Prior
}

// NewLeastChange returns the prior named least-change.
func NewLeastChange() *LeastChange { return &LeastChange{} }

// Prior implements [framework.PriorSource].
func (l *LeastChange) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	transport(&l.prior, request)
	n, w := len(request.Center), l.prior.Precision.Diagonal
	vec.Fill(w[1+n:1+2*n], firm/2) // an entry off the diagonal stands for two
	vec.Fill(w[1+2*n:], firm)
	return l.prior, nil
}

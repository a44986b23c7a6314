package accepted

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

const (
	metricFloor    = 0.002 // of the mean eigenvalue, so that no direction is frozen
	metricScale    = 0.5   // the metric's mean eigenvalue, beside entries of mean square 1
	couplings      = 1.5   // entries off the diagonal that get a variance, for each variable
	diagonalFloor  = 0.1   // times n, added to each squared entry on the diagonal
	neighbourFloor = 0.15  // the like for the entries beside it
)

// Learned is the prior of the default method. Its mean is the accepted model,
// and it expects the Hessian to change most where it is largest: along its
// stiff eigenvectors, and in its largest entries. The first finds structure in
// any coordinates; the second finds sparsity in any order of the variables.
type Learned struct {
	MetricPower float64 `option:"metric_power" range:"[0,2]" help:"the metric is the accepted Hessian's absolute value to this power"`
	Diagonal    bool    `option:"diagonal" help:"add variance for the Hessian's largest entries"`

	mean, precision, eigenvalues, sizes []float64
	hessian, metric, eigenvectors       kernels.Matrix
}

// NewLearned returns the prior named learned, with its default options.
func NewLearned() *Learned {
	return &Learned{MetricPower: 0.7, Diagonal: true}
}

// Abilities implements [framework.Capable].
func (*Learned) Abilities() framework.Abilities {
	return framework.Abilities{Residuals: true, Constraints: true, Cheap: true, Mapped: true}
}

// Prior implements [framework.PriorSource].
func (l *Learned) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	if len(l.eigenvalues) != n {
		l.precision, l.eigenvalues = make([]float64, framework.CoefficientCount(n)), make([]float64, n)
		l.hessian, l.metric, l.eigenvectors = kernels.NewMatrix(n, n), kernels.NewMatrix(n, n), kernels.NewMatrix(n, n)
	}
	l.mean = transportedMean(l.mean, request)
	l.normalizeHessian(request)
	prior := framework.Prior{Mean: l.mean, Precision: framework.Precision{Metric: l.metric.Data}}
	if l.Diagonal {
		l.learnDiagonal()
		prior.Precision.Diagonal = l.precision
	}
	l.learnMetric(request.Kernels)
	return prior, nil
}

// normalizeHessian copies the accepted Hessian with entries of mean square 1.
// Where there is none, the identity stands in.
func (l *Learned) normalizeHessian(request *framework.PriorRequest) {
	n, set := l.hessian.Rows, request.Kernels
	clear(l.hessian.Data)
	if request.Accepted != nil {
		entries := request.Accepted.Hessian.Data
		if norm := math.Sqrt(set.Dot(entries, entries)); norm > 0 && norm < math.MaxFloat64 {
			set.Axpy(float64(n)/norm, entries, l.hessian.Data)
			return
		}
	}
	for i := range n {
		l.hessian.Set(i, i, math.Sqrt(float64(n)))
	}
}

// learnDiagonal gives the Hessian's diagonal, the entries beside it and its largest
// others a variance that grows with their squares. The rest get none, which keeps the
// Schur build at O(N²n).
func (l *Learned) learnDiagonal() {
	n := l.hessian.Rows
	above := l.precision[1+2*n:]
	squares := above[:0]
	for i := range n {
		row := l.hessian.Row(i)
		l.precision[1+n+i] = 1 / (4 * (row[i]*row[i] + diagonalFloor*float64(n)))
		for _, entry := range row[i+1:] {
			squares = append(squares, entry*entry)
		}
	}
	least := l.largest(squares, int(couplings*float64(n)))
	for k, square := range squares {
		above[k] = math.Inf(1)
		if square >= least && square > 0 {
			above[k] = 1 / (2 * square)
		}
	}
	// Users list related variables together, so neighbours are the likeliest to interact.
	for i := range n - 1 {
		w := &l.precision[framework.HessianIndex(n, i, i+1)]
		*w = 1 / (1 / *w + 2*neighbourFloor*float64(n))
	}
}

// largest returns the least of the count largest values.
func (l *Learned) largest(values []float64, count int) float64 {
	if len(values) <= count {
		return 0
	}
	// Values are dropped in bulk whenever twice the count have gathered.
	least, kept := 0.0, l.sizes[:0]
	for i, v := range values {
		if v > least {
			kept = append(kept, v)
		}
		if len(kept) == 2*count || i == len(values)-1 && len(kept) >= count {
			slices.Sort(kept)
			kept = append(kept[:0], kept[len(kept)-count:]...)
			least = kept[0]
		}
	}
	l.sizes = kept
	return least
}

// learnMetric overwrites l.hessian.
func (l *Learned) learnMetric(set *kernels.Set) {
	n := l.hessian.Rows
	if !set.Eigen(l.hessian, l.eigenvalues, l.eigenvectors) {
		l.eigenvectors.Zero()
		for i := range n {
			l.eigenvalues[i] = 1
			l.eigenvectors.Set(i, i, 1)
		}
	}
	mean, trace := 0.0, 0.0
	for _, value := range l.eigenvalues {
		mean += math.Abs(value) / float64(n)
	}
	for i, value := range l.eigenvalues {
		l.eigenvalues[i] = math.Pow(math.Abs(value)/mean+metricFloor, l.MetricPower)
		trace += l.eigenvalues[i]
	}
	for i := range l.eigenvalues {
		l.eigenvalues[i] *= metricScale * float64(n) / trace
	}
	set.SchurT(l.metric, l.eigenvectors, l.eigenvalues)
	l.metric.MirrorUpper()
}

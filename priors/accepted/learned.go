package accepted

import (
	"math"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// Learned is the prior of the default method. Its mean is the accepted model,
// and its precision is learned from that model's Hessian.
type Learned struct {
	prior         framework.Prior
	work, vectors kernels.Matrix
	values        []float64
}

// NewLearned returns the prior with its default settings.
func NewLearned() *Learned { return &Learned{} }

// Prior implements [framework.PriorSource].
func (l *Learned) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	if len(l.values) != n {
		l.prior.Mean = make([]float64, framework.CoefficientCount(n))
		l.prior.Precision.Metric = make([]float64, n*n)
		l.work, l.vectors, l.values = kernels.NewMatrix(n, n), kernels.NewMatrix(n, n), make([]float64, n)
	}
	metric := kernels.Matrix{Rows: n, Cols: n, Stride: n, Data: l.prior.Precision.Metric}
	clear(l.prior.Mean)
	largest := 0.0
	if request.Accepted != nil {
		request.Accepted.Coefficients(l.prior.Mean, request.Center, request.Radius)
		l.work.CopyFrom(request.Accepted.Hessian)
		for _, entry := range l.work.Data {
			largest = max(largest, math.Abs(entry))
		}
		for i := range l.work.Data {
			l.work.Data[i] /= largest
		}
	}
	l.prior.Mean[0] = request.Value
	if largest == 0 || !request.Kernels.Eigen(l.work, l.values, l.vectors) {
		metric.Zero()
		for i := range n {
			metric.Set(i, i, 1)
		}
		return l.prior, nil
	}
	mean, trace := 0.0, 0.0
	for _, v := range l.values {
		mean += math.Abs(v) / float64(n)
	}
	for i, v := range l.values {
		l.values[i] = math.Sqrt(math.Abs(v)/mean + 0.001)
		trace += l.values[i]
	}
	for i := range l.values {
		l.values[i] *= float64(n) / trace
	}
	request.Kernels.SchurT(metric, l.vectors, l.values)
	metric.MirrorUpper()
	return l.prior, nil
}

package accepted

import (
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// transportedMean returns, in the storage of dst, the accepted model seen from
// the request's centre (44)–(46), or a flat one if there is none.
func transportedMean(dst []float64, request *framework.PriorRequest) []float64 {
	mean := vec.Zeros(dst, framework.CoefficientCount(len(request.Center)))
	if request.Accepted != nil {
		request.Accepted.Coefficients(mean, request.Center, request.Radius)
	}
	mean[0] = request.Value
	return mean
}

// transport gives prior the transported mean, and a diagonal precision of zeros.
func transport(prior *framework.Prior, request *framework.PriorRequest) {
	prior.Mean = transportedMean(prior.Mean, request)
	prior.Precision.Diagonal = vec.Zeros(prior.Precision.Diagonal, len(prior.Mean))
}

package repair

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// tilt is about the angle, in radians, by which a fixed direction is perturbed.
const tilt = 0.1

// samplePool returns the candidate pool (54): count points of the trust region,
// drawn in one of the ways of Appendix H.1.
func samplePool(sampling string, count int, request *framework.RepairRequest) [][]float64 {
	center, random := request.History.Point(request.Set[0]), request.Rand
	n := len(center)
	var steps [][]float64
	for len(steps) < count {
		switch sampling {
		case "variance":
			steps = append(steps, bothWays(uncertainDirections(n, request), tilt, random)...)
		case "orthogonal":
			steps = append(steps, bothWays(randomFrame(n, random), 0, random)...)
		case "axes":
			steps = append(steps, bothWays(shuffledAxes(n, random), tilt, random)...)
		default:
			step := randomDirection(n, random)
			floats.Scale(math.Pow(random.Float64(), 1/float64(n)), step)
			steps = append(steps, step)
		}
	}
	for _, step := range steps {
		floats.AddScaledTo(step, center, request.Radius, step)
		request.Box.Project(step)
	}
	return steps[:count]
}

// bothWays returns unit steps along and against each direction, tilted at random.
func bothWays(directions [][]float64, angle float64, random *rand.Rand) [][]float64 {
	var steps [][]float64
	for _, direction := range directions {
		for _, sign := range []float64{1, -1} {
			step := randomDirection(len(direction), random)
			floats.Scale(angle, step)
			floats.AddScaled(step, sign, direction)
			steps = append(steps, normalize(step))
		}
	}
	return steps
}

// uncertainDirections returns the eigenvectors of the slope's posterior
// covariance, the least certain first.
func uncertainDirections(n int, request *framework.RepairRequest) [][]float64 {
	covariance, vectors := kernels.NewMatrix(n, n), kernels.NewMatrix(n, n)
	request.Geometry.SlopeCovariance(covariance)
	if !request.Kernels.Eigen(covariance, make([]float64, n), vectors) {
		return randomFrame(n, request.Rand)
	}
	directions := make([][]float64, n)
	for i := range directions {
		directions[i] = vectors.Row(i)
	}
	slices.Reverse(directions)
	return directions
}

// randomFrame returns an orthonormal basis, uniformly distributed.
func randomFrame(n int, random *rand.Rand) [][]float64 {
	frame := make([][]float64, n)
	for i := range frame {
		direction := randomDirection(n, random)
		for _, earlier := range frame[:i] {
			floats.AddScaled(direction, -floats.Dot(direction, earlier), earlier)
		}
		frame[i] = normalize(direction)
	}
	return frame
}

func shuffledAxes(n int, random *rand.Rand) [][]float64 {
	axes := make([][]float64, n)
	for i, axis := range random.Perm(n) {
		axes[i] = make([]float64, n)
		axes[i][axis] = 1
	}
	return axes
}

func randomDirection(n int, random *rand.Rand) []float64 {
	direction := make([]float64, n)
	for i := range direction {
		direction[i] = random.NormFloat64()
	}
	return normalize(direction)
}

func normalize(vector []float64) []float64 {
	floats.Scale(1/floats.Norm(vector, 2), vector)
	return vector
}

package posterior

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	evidenceProbes = 4    // random vectors that estimate the traces
	evidenceStep   = 30.0 // the most that one epoch may change a weight by
	evidenceDoubt  = 0.03 // degrees of freedom that vote for no change
	// MacKay's rule falls short of its fixed point, and an epoch applies it only once.
	// So its factor is raised to this power.
	overRelaxation = 1.8
	// The range of a weight, relative to its first value; squared for quartic terms.
	leastSquare = 0.003
	leastCube   = 1e-8
	mostCube    = 100.0
	// The signal under noise: its first value, and its range.
	firstSignal, leastSignal, mostSignal = 0.5, 0.03, 3.0
)

func firstWeights() [partCount]float64 {
	return [partCount]float64{
		metricSquare: 1, metricCube: 0.007, metricFourth: 1e-4,
		diagonalSquare: 1, diagonalCube: 0.01, diagonalFourth: 1e-3,
		pairSquare: 1, trend: 1,
	}
}

// evidence holds what the data have said of the kernel so far.
type evidence struct {
	enabled bool
	weights [partCount]float64
	signal  float64 // K's unit of value, over the prior's curvature
	power   float64 // the square of K's unit, summed over the residuals; zero until known

	alphas, sums kernels.Matrix
}

func (e *evidence) forget() { e.weights, e.signal, e.power = firstWeights(), firstSignal, 0 }

// WeighEvidence moves each part's weight towards the largest marginal
// likelihood, by MacKay's fixed-point rule: multiply it by how much of the data
// the part explains, αᵀKₚα, over how much it would explain of data drawn from
// the prior itself, which random probes estimate in O(N²).
func (p *Posterior) WeighEvidence() {
	n, count := p.n, p.count
	if !p.evidence.enabled || count <= n+2+n/5 {
		return
	}
	// Without the mean's Hessian, if that has already been fitted to these points.
	kept := 0.0
	if p.trusted {
		kept = 1
	}
	misfit := p.Objective.misfit(kept)
	if !(misfit > 0 && misfit < math.MaxFloat64) {
		return
	}
	alphas := &p.evidence.alphas
	alphas.Resize(1+evidenceProbes, count)
	clear(alphas.Row(0))
	// Known noise fixes K's unit of value. Otherwise the misfit estimates it.
	unit := math.Sqrt(misfit / float64(count-n-1))
	noisy := p.run.Noise > 0 && p.noise > 0 && p.source.Residuals == 0
	if noisy {
		unit = p.run.Noise / math.Sqrt(p.noise)
	}
	p.kernels.Axpy(1/unit, p.Objective.alpha, alphas.Row(0))
	for r := 1; r <= evidenceProbes; r++ {
		p.drawProbe(alphas.Row(r))
	}
	columns := &p.evidence.sums
	vec.Transpose(columns, *alphas)
	p.kernels.SolveMatrix(p.triangle(), *columns)
	vec.Transpose(alphas, *columns)
	explained, expected := p.shares(alphas.View(0, 0, 1, count)), p.shares(alphas.View(1, 0, evidenceProbes, count))
	p.evidence.move(explained, expected, p.kernel.metricShare, noisy)
}

// drawProbe writes whitened data as the prior would give them, less their plane.
func (p *Posterior) drawProbe(probe []float64) {
	var bits uint64
	for i := range probe {
		if bits >>= 1; i%64 == 0 {
			bits = p.run.Rand.Uint64()
		}
		probe[i] = (float64(2*(bits&1)) - 1) / math.Sqrt(evidenceProbes)
	}
	p.removeAffine(p.Objective.beta, probe, 1)
}

func (e *evidence) move(explained, expected [partCount]float64, metricShare float64, noisy bool) {
	for part := range trend {
		if vec.Positive(expected[part]) && explained[part] < math.MaxFloat64 {
			ratio := (max(explained[part], 0) + evidenceDoubt) / (expected[part] + evidenceDoubt)
			e.weights[part] *= min(max(math.Pow(ratio, overRelaxation), 1/evidenceStep), evidenceStep)
		}
	}
	// The overall size is not a weight's to keep: the misfit estimates it.
	size, columns := e.weights[metricSquare], e.weights[diagonalSquare]
	if expected[pairSquare] > 0 {
		columns = (columns + e.weights[pairSquare]) / 2
	}
	if share := min(metricShare, 1); expected[diagonalSquare] > 0 {
		size = share*size + (1-share)*columns
	}
	for part := range trend {
		e.weights[part] /= size
	}
	if noisy {
		e.signal = min(max(e.signal*math.Sqrt(size), leastSignal), mostSignal)
	}
}

// shares returns, for each part, the sum of αᵀKₚα over the rows α of alphas.
func (p *Posterior) shares(alphas kernels.Matrix) (shares [partCount]float64) {
	set, k, count := p.kernels, &p.kernel, alphas.Cols
	sums := &p.evidence.sums
	sums.Resize(alphas.Rows, len(k.weights))
	set.Mul(*sums, alphas, p.rows.Xi.View(0, 0, count, len(k.weights)))
	for r := range alphas.Rows {
		for c, sum := range sums.Row(r) {
			shares[k.parts[c]] += k.weights[c] * sum * sum
		}
	}

	square, cube, fourth := set.PowerForms(p.products.View(0, 0, count, count), alphas)
	shares[metricSquare] += k.square * square
	shares[metricCube], shares[metricFourth] = k.cube*cube, k.fourth*fourth
	return shares
}

// zoom carries the weights to a radius that is factor times the last, as Taylor's
// theorem scales each degree, and keeps each within its range.
func (e *evidence) zoom(factor float64) {
	first := firstWeights()
	for part := range trend {
		if part.degree() == 2 {
			e.weights[part] = max(e.weights[part], leastSquare*first[part])
			continue
		}
		excess := float64(part.degree() - 2)
		relative := e.weights[part] / first[part] * math.Pow(factor, 2*excess)
		e.weights[part] = first[part] * min(max(relative, math.Pow(leastCube, excess)), math.Pow(mostCube, excess))
	}
}

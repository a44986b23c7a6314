package core

import "github.com/buplab/buplab/kernels"

// Model is the quadratic m(Center + s) = Value + Gradientᵀs + ½ sᵀ·Hessian·s of
// (10). Both triangles of the Hessian are filled.
type Model struct {
	Center   []float64
	Value    float64
	Gradient []float64
	Hessian  kernels.Matrix
}

// NewModel returns the zero quadratic in n variables, centred at the origin.
func NewModel(n int) *Model {
	return &Model{
		Center:   make([]float64, n),
		Gradient: make([]float64, n),
		Hessian:  kernels.NewMatrix(n, n),
	}
}

// At returns the model's value at x.
func (m *Model) At(x []float64) float64 {
	change := 0.0
	for i, slope := range m.Gradient {
		change += (slope + m.bend(i, x)/2) * (x[i] - m.Center[i])
	}
	return m.Value + change
}

// bend returns entry i of Hessian·(x − Center).
func (m *Model) bend(i int, x []float64) float64 {
	sum := 0.0
	for j, entry := range m.Hessian.Row(i) {
		sum += entry * (x[j] - m.Center[j])
	}
	return sum
}

// CopyFrom makes m equal to other, which has as many variables.
func (m *Model) CopyFrom(other *Model) {
	copy(m.Center, other.Center)
	m.Value = other.Value
	copy(m.Gradient, other.Gradient)
	m.Hessian.CopyFrom(other.Hessian)
}

// Coefficients writes to dst the model's scaled coefficients (19) around any
// center and radius. Away from m.Center this is the transport (45).
func (m *Model) Coefficients(dst, center []float64, radius float64) {
	n := len(center)
	change := 0.0
	next := 1 + 2*n
	for i, slope := range m.Gradient {
		bend := m.bend(i, center)
		change += (slope + bend/2) * (center[i] - m.Center[i])
		dst[1+i] = radius * (slope + bend)
		row := m.Hessian.Row(i)
		dst[1+n+i] = radius * (radius * row[i])
		for _, entry := range row[i+1:] {
			dst[next] = radius * (radius * entry)
			next++
		}
	}
	dst[0] = m.Value + change
}

// SetCoefficients makes m the quadratic that has the given scaled coefficients
// around center and radius (40).
func (m *Model) SetCoefficients(coefficients, center []float64, radius float64) {
	n := len(center)
	copy(m.Center, center)
	m.Value = coefficients[0]
	next := 1 + 2*n
	for i := range n {
		m.Gradient[i] = coefficients[1+i] / radius
		row := m.Hessian.Row(i)
		row[i] = coefficients[1+n+i] / radius / radius
		for j := i + 1; j < n; j++ {
			row[j] = coefficients[next] / radius / radius
			next++
		}
	}
	m.Hessian.MirrorUpper()
}

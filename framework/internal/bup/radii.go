package bup

import (
	"math"
)

const (
	poorRatio   = 0.1 // η₁ of §2.2
	goodRatio   = 0.7 // η₂
	shrinkBy    = 0.6 // of the step's length, after a poor step
	growBy      = 3.0 // of the step's length, after a good one
	keepAtLeast = 0.5 // of the radius, after any but a poor step
	shortStep   = 0.5 // of the resolution: a shorter step is not worth its cost
	// A step whose ratio is within e of 1 grows by growErr/e, up to growMost.
	growErr     = 0.3
	growMost    = 10.0
	skipMost    = 0.03 // the resolution's least factor, where the model predicts well
	followMost  = 0.1  // and after a short step that was decisive
	refineBy    = 0.4  // the resolution's factor when it falls
	snapWithin  = 1.5  // a radius this near the resolution becomes it
	radiusRange = 1e50 // the radius stays within this factor of the first
)

// radii are Powell's two lengths.
type radii struct {
	radius     float64 // Δ: how far the next step may go
	resolution float64 // ρ: the least radius for now
	largest    float64
}

func (r *radii) set(radius, resolution float64) { r.radius, r.resolution = radius, resolution }

func (r *radii) atResolution() bool { return r.radius <= r.resolution }

func (r *radii) tooShort(length float64) bool { return length < shortStep*r.resolution }

// afterNoStep follows a step that was not worth evaluating.
func (r *radii) afterNoStep() { r.radius = max(r.radius/10, r.resolution) }

// afterStep follows a step of the given length and ratio (24).
func (r *radii) afterStep(length, ratio float64) {
	switch {
	case ratio <= poorRatio:
		r.radius = shrinkBy * length
	case ratio <= goodRatio:
		r.radius = max(keepAtLeast*r.radius, length)
	default:
		growth := min(max(growBy, growErr/math.Abs(1-ratio)), growMost)
		r.radius = min(max(keepAtLeast*r.radius, growth*length), r.largest)
	}
	if r.radius <= snapWithin*r.resolution {
		r.radius = r.resolution
	}
}

// follow lets the resolution down to a short step that did what it promised.
func (r *radii) follow(length float64) {
	if r.tooShort(length) {
		r.resolution = max(length, followMost*r.resolution)
	}
}

// next returns the resolution after this one, for a minimum that is likely to lie
// within the given distance.
func (r *radii) next(likely float64) float64 {
	if usual := refineBy * r.resolution; !(likely < usual) {
		return usual
	}
	return max(likely, skipMost*r.resolution)
}

// refineTo moves on to the next resolution.
func (r *radii) refineTo(resolution float64) { r.set(max(r.resolution/2, resolution), resolution) }

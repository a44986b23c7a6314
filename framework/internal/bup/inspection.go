package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

const (
	// Roughness is judged from second differences at two lengths, this many
	// resolutions and roughZoom times more. Between them those grow by a power of the
	// zoom: 0 for noise, 1 at a kink, and 2 or more at a smooth minimum.
	roughLength, roughZoom = 30.0, 30.0
	noisePower, kinkPower  = 0.5, 1.4
	// A plateau is searched out to plateauZoom to the power plateauRings, in first radii.
	plateauZoom, plateauRings = 4.0, 5
)

// inspection tells a minimum from the other things that stop a descent. It spends
// evaluations only where the model gives cause.
type inspection struct {
	run   *core.Run
	local *localModel
	units *units

	doubts []core.Doubt
	better int // a point that it came upon
}

// inspect looks for doubts. A descent that has settled has a model that predicts
// to within the tolerance, so the objective is smooth there.
func (s *inspection) inspect(settled bool) error {
	switch {
	case s.run.History.Outcome(s.local.center).Violation > 0 || s.run.Noise > 0:
		return nil
	case s.onPlateau():
		return s.searchAfield()
	}
	if err := s.checkWall(); err != nil || s.doubts != nil {
		return err
	}
	if (!settled || s.run.FTolerance > 0) && s.run.Rounding == 0 {
		if err := s.checkRoughness(); err != nil || s.doubts != nil {
			return err
		}
	}
	if err := s.checkPins(); err != nil {
		return err
	}
	return s.checkEffects()
}

func (s *inspection) conclusion() *core.Conclusion {
	if s.better != core.Unusable && s.doubts == nil {
		s.doubts = []core.Doubt{{Kind: core.DoubtSlope, Size: s.local.centerOutcome().Value - s.local.outcome(s.better).Value}}
	}
	c := &core.Conclusion{Point: s.local.center, Space: s.run.Space, Slope: slices.Clone(s.local.model.Gradient), Doubts: s.doubts}
	s.local.surrogate.conclude(c)
	return c
}

// try evaluates the allowed point nearest to the centre plus length times direction.
// It returns the point's index, and notes the point if it is clearly better.
func (s *inspection) try(direction []float64, length float64) (int, error) {
	x := slices.Clone(s.local.model.Center)
	s.run.Kernels.Axpy(length, direction, x)
	s.run.Project(x)
	known := s.run.History.Len()
	index, err := s.run.Evaluate(core.KindRepair, x)
	if err != nil || index < known {
		return index, err
	}
	rival := s.local.centerOutcome().Lowered(100 * s.local.progress.tolerance())
	if s.better != core.Unusable {
		rival = s.local.outcome(s.better)
	}
	if s.local.outcome(index).Better(rival) {
		s.better = index
	}
	return index, nil
}

// miss returns the model's error at a point of the history.
func (s *inspection) miss(index int) float64 {
	return math.Abs(s.run.History.Value(index) - s.local.surrogate.predict(s.run.History.Point(index)).Value)
}

// rise returns how far a point's value is above the centre's.
func (s *inspection) rise(index int) float64 {
	return s.run.History.Value(index) - s.run.History.Value(s.local.center)
}

func (s *inspection) sameAsCenter(index int) bool {
	if index == core.Unusable {
		return false
	}
	one, other := s.run.History.Outcome(index), s.run.History.Outcome(s.local.center)
	return one.Value == other.Value && slices.Equal(one.Constraints, other.Constraints)
}

// randomDirection returns a unit vector that keeps clear of the bounds within reach.
func (s *inspection) randomDirection(reach float64) []float64 {
	box, direction := s.run.Box, make([]float64, s.run.Dim)
	for i, x := range s.local.model.Center {
		if !box.Bounded() || x-reach >= box.Lower[i] && x+reach <= box.Upper[i] {
			direction[i] = s.run.Rand.NormFloat64()
		}
	}
	if length := math.Sqrt(s.run.Kernels.Dot(direction, direction)); length > 0 {
		vec.Scale(direction, 1/length)
	}
	return direction
}

func (s *inspection) onPlateau() bool {
	for index := s.local.window.oldest; index < s.run.History.Len(); index++ {
		if !s.sameAsCenter(index) {
			return false
		}
	}
	return true
}

// searchAfield looks for a better value in ever wider rings.
func (s *inspection) searchAfield() error {
	flatTo, flat := 1.0, true
	for ring := 1.0; ring <= plateauRings && s.better == core.Unusable; ring++ {
		radii := math.Pow(plateauZoom, ring)
		for range min(s.run.Dim, 3) {
			direction := s.randomDirection(0)
			for _, sign := range []float64{1, -1} {
				index, err := s.try(direction, sign*radii*s.run.Radius)
				if err != nil {
					return err
				}
				flat = flat && s.sameAsCenter(index)
			}
		}
		if flat {
			flatTo = radii
		}
	}
	s.doubts = append(s.doubts, core.Doubt{Kind: core.DoubtPlateau, Size: flatTo})
	return nil
}

// checkWall follows the slope, if points nearby have failed. One failure there
// may be chance, but not three.
func (s *inspection) checkWall() error {
	resolution, model := s.local.radii.resolution, s.local.model
	downhill, steepness := slices.Clone(model.Gradient), math.Sqrt(s.run.Kernels.Dot(model.Gradient, model.Gradient))
	if len(badPoints(s.local, roughLength*resolution)) == 0 || !(steepness > 0) {
		return nil
	}
	vec.Scale(downhill, -1/steepness)
	for _, resolutions := range []float64{10, 30, 100} {
		if index, err := s.try(downhill, resolutions*resolution); err != nil || !s.beyondWall(index) {
			return err
		}
	}
	s.doubts = append(s.doubts, core.Doubt{Kind: core.DoubtWall})
	return nil
}

// beyondWall reports whether a point failed or is wild. A model of rounded values
// may miss much of the curvature, so then the rise must be vast.
func (s *inspection) beyondWall(index int) bool {
	if index == core.Unusable {
		return true
	}
	return s.local.wild(index) && (s.run.Rounding == 0 || s.rise(index) > wildWithin*s.run.Rounding)
}

// checkRoughness tells noise and kinks from a smooth minimum.
func (s *inspection) checkRoughness() error {
	history, value := s.run.History, s.run.History.Value(s.local.center)
	length := min(roughLength*s.local.radii.resolution, s.run.Radius/roughZoom/roughZoom)
	direction := s.randomDirection(roughZoom * length)
	// Less than this may be the objective's own rounding, and cannot hide a gain that matters.
	fall := math.Abs(s.local.progress.first - value)
	visible := max(1000*vec.RoundingError(max(math.Abs(value), fall)), 10*negligibleGain*min(math.Abs(value), fall))
	var differences [2]float64
	for at, length := range []float64{length, roughZoom * length} {
		for _, sign := range []float64{1, -1} {
			x := slices.Clone(s.local.model.Center)
			if s.run.Kernels.Axpy(sign*length, direction, x); !s.run.Allows(x) {
				return nil
			}
			index, err := s.try(direction, sign*length)
			if err != nil || index == core.Unusable {
				return err
			}
			differences[at] += history.Value(index) - value
		}
		if math.Abs(differences[0]) <= visible {
			return nil
		}
	}
	switch power := math.Log(math.Abs(differences[1]/differences[0])) / math.Log(roughZoom); {
	case power < noisePower:
		// The centre is the luckiest of many draws, some 2.5σ below their middle.
		s.doubts = append(s.doubts, core.Doubt{Kind: core.DoubtNoise, Size: (math.Abs(differences[0]) + math.Abs(differences[1])) / 10})
		s.better = core.Unusable
	case power < kinkPower:
		s.doubts = append(s.doubts, core.Doubt{Kind: core.DoubtKink})
	}
	return nil
}

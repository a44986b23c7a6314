package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/posterior"
	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
)

const (
	// Variables are moved by idleStep of their size, until activeEnough of them have
	// shown an effect.
	idleStep, activeEnough = 0.01, 2
	idleVisible            = 1e9  // roundings
	pinStep                = 1e-4 // of its size, by which a variable is moved off its bound
)

// checkEffects finds the variables that can move without changing the outcome. It
// tries them from the one that the model thinks weakest, until a few have an effect.
func (s *inspection) checkEffects() error {
	model := s.local.model
	effects := make([]nearest.Point, s.run.Dim)
	for i, x := range model.Center {
		size := s.units.size(i, x)
		effects[i] = nearest.Point{Index: i, Distance: size * (math.Abs(model.Gradient[i]) + size*math.Abs(model.Hessian.At(i, i)))}
	}
	nearest.Sort(effects)
	var idle []int
	for at := 0; at < len(effects) && at-len(idle) < activeEnough; at++ {
		unmoved, err := s.idle(effects[at].Index)
		if err != nil {
			return err
		}
		if unmoved {
			idle = append(idle, effects[at].Index)
		}
	}
	if idle != nil {
		slices.Sort(idle)
		s.doubts = append(s.doubts, core.Doubt{Kind: core.DoubtNoEffect, Coordinates: idle})
	}
	return nil
}

// idle reports whether a small step in variable i changes nothing. It tries the other
// way too if the model is surprised, as by the edge of a stair.
func (s *inspection) idle(i int) (bool, error) {
	model, axis := s.local.model, make([]float64, s.run.Dim)
	axis[i] = 1
	small := idleStep * s.units.size(i, model.Center[i])
	for _, step := range []float64{small, -small} {
		index, err := s.try(axis, step)
		switch {
		case err != nil || s.asPredicted(index):
			return false, err
		case index == s.local.center || !s.sameAsCenter(index):
			continue
		}
		// Rounding may hide so small a step. Then the model can predict a longer one.
		visible := max(idleVisible*vec.RoundingError(model.Value), 1000*s.run.Rounding)
		shown := math.Sqrt(visible / posterior.TypicalEigenvalue(model.Hessian, s.run.Kernels))
		if !vec.Positive(shown - small) {
			return true, nil
		}
		index, err = s.try(axis, math.Copysign(shown, step))
		return !s.asPredicted(index) && !s.hiddenByRounding(index, small/shown), err
	}
	return false, nil
}

// asPredicted reports whether a point's value differs from the centre's, and by
// about what the model expects.
func (s *inspection) asPredicted(index int) bool {
	return index != core.Unusable && s.miss(index) < math.Abs(s.rise(index))/2
}

// hiddenByRounding reports whether a point's value differs from the centre's, but by
// so little that the printed digits would hide that share of the step to it.
func (s *inspection) hiddenByRounding(index int, share float64) bool {
	if index == core.Unusable {
		return false
	}
	change := math.Abs(s.rise(index))
	return change > 0 && change*share*share < 4*s.run.Rounding
}

// checkPins moves the variables that lie on a bound inwards, since the repairs have
// passed over their slopes.
func (s *inspection) checkPins() error {
	model, box := s.local.model, s.run.Box
	var pinned []int
	rise := math.Inf(1)
	for i := range box.Lower {
		if x := model.Center[i]; x == box.Lower[i] && model.Gradient[i] > 0 || x == box.Upper[i] && model.Gradient[i] < 0 {
			pinned, rise = append(pinned, i), min(rise, pinStep*s.units.size(i, x)*math.Abs(model.Gradient[i]))
		}
	}
	if pinned == nil || len(s.run.Equalities) > 0 || s.run.Linear.Len() > 0 {
		return nil // under constraints no variable moves alone
	}
	return s.confirmPins(pinned, max(rise, 1000*s.local.progress.tolerance(), 10*s.run.Rounding))
}

// confirmPins moves the variables all at once, each by what should add the same rise.
// If the sum is off by half of that, one may have fallen, and it tries each half.
func (s *inspection) confirmPins(pinned []int, rise float64) error {
	model, step := s.local.model, make([]float64, s.run.Dim)
	for _, i := range pinned {
		step[i] = math.Copysign(min(rise/math.Abs(model.Gradient[i]), s.units.size(i, model.Center[i])), model.Gradient[i])
	}
	index, err := s.try(step, 1)
	if err != nil || len(pinned) == 1 || index != core.Unusable && s.miss(index) < rise/2 {
		return err
	}
	if err := s.confirmPins(pinned[:len(pinned)/2], rise); err != nil {
		return err
	}
	return s.confirmPins(pinned[len(pinned)/2:], rise)
}

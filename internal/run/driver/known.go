package driver

import (
	"math"
	"math/bits"
	"slices"

	"github.com/buplab/buplab/framework"
)

// knownPoints finds the points of a run by their exact coordinates.
type knownPoints struct {
	history, failures *framework.History
	scale             []float64
	// slots maps a hash to an index of history, or the complement of an index of
	// failures. A point whose hash is taken has the next free one.
	slots map[uint64]int
}

// hash is that of the scaled point, which a change of units leaves alone.
func (k *knownPoints) hash(x []float64) uint64 {
	var hash uint64
	for i, v := range x {
		// Adding zero makes −0 and 0 the same.
		hash = bits.RotateLeft64(hash^math.Float64bits(v*k.scale[i]+0), 29) * 0x9e3779b97f4a7c15
	}
	return hash
}

// probe returns the key that x has, or would have.
func (k *knownPoints) probe(x []float64) (key uint64, slot int, found bool) {
	for key = k.hash(x); ; key++ {
		slot, found = k.slots[key]
		if !found || slot >= 0 && slices.Equal(x, k.history.Point(slot)) ||
			slot < 0 && slices.Equal(x, k.failures.Point(^slot)) {
			return key, slot, found
		}
	}
}

// find returns the latest index of x in the history, or [framework.Unusable] if it has
// only ever failed.
func (k *knownPoints) find(x []float64) (index int, found bool) {
	_, slot, found := k.probe(x)
	return max(slot, framework.Unusable), found
}

// add stores an evaluation, whose value is NaN if it failed, and returns its index.
func (k *knownPoints) add(x []float64, outcome framework.Outcome) int {
	key, _, found := k.probe(x)
	if !math.IsNaN(outcome.Value) {
		index := k.history.AppendOutcome(x, outcome)
		k.slots[key] = index
		return index
	}
	if slot := ^k.failures.Append(x, outcome.Value); !found {
		k.slots[key] = slot
	}
	return framework.Unusable
}

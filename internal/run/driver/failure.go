package driver

import (
	"fmt"
	"math"

	"github.com/buplab/buplab/framework"
)

const (
	// absurd is the size from which a value would overflow when squared.
	absurd = 1e150
	// A value of at least penaltyFloor, and penaltyJump times any before it, is
	// a program's way of saying that it failed.
	penaltyFloor, penaltyJump = 1e19, 1e12
)

// penalty returns the value from which an evaluation counts as failed.
func (d *driver) penalty() float64 {
	if d.lowest == framework.Unusable {
		return absurd
	}
	return max(penaltyFloor, penaltyJump*d.largest)
}

// typicalPenalty is [driver.penalty] for values that come in no order.
func typicalPenalty(values []float64) float64 {
	largest := -1.0
	for _, value := range values {
		if math.Abs(value) < penaltyFloor {
			largest = max(largest, math.Abs(value))
		}
	}
	if largest < 0 {
		return absurd
	}
	return max(penaltyFloor, penaltyJump*largest)
}

func checkValue(value, penalty float64) error {
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return fmt.Errorf("the value is %v", value)
	case math.Abs(value) >= absurd || value >= penalty:
		return fmt.Errorf("the value %v is absurdly large", value)
	}
	return nil
}

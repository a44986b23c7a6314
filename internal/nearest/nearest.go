// Package nearest orders the points of a history by their distance from a centre.
package nearest

import (
	"cmp"
	"slices"
)

// Point is an index into a history, with its distance or any measure that grows with it.
type Point struct {
	Index    int
	Distance float64
}

// ByDistance compares points by distance alone.
func ByDistance(a, b Point) int { return cmp.Compare(a.Distance, b.Distance) }

// Sort puts the nearest points first. Of two equally near, the newer wins.
func Sort(points []Point) {
	slices.SortFunc(points, func(a, b Point) int { return cmp.Or(ByDistance(a, b), cmp.Compare(b.Index, a.Index)) })
}

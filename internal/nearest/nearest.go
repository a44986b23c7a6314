// Package nearest orders the points of a history by their distance from a centre.
package nearest

import (
	"cmp"
	"slices"

	"github.com/buplab/buplab/internal/vec"
)

// Point is an index, with its distance or whatever else it is ranked by.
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

// Select moves to the front the count points that [Sort] would put there, in no
// order and in linear time, by Hoare's method.
func Select(points []Point, count int) {
	before := func(a, b Point) bool {
		return a.Distance < b.Distance || a.Distance == b.Distance && a.Index > b.Index
	}
	for low, high := 0, len(points)-1; low < high; {
		pivot, i, j := points[(low+high)/2], low, high
		for i <= j {
			for before(points[i], pivot) {
				i++
			}
			for before(pivot, points[j]) {
				j--
			}
			if i <= j {
				points[i], points[j] = points[j], points[i]
				i, j = i+1, j-1
			}
		}
		if count <= j {
			high = j
		} else {
			low = i
		}
		if j < count && count < i {
			return
		}
	}
}

// Farthest returns the place in set of the first point furthest from x. The
// set holds indices for point.
func Farthest(point func(index int) []float64, set []int, x []float64) int {
	place, greatest := 0, -1.0
	for j, index := range set {
		if squared := vec.SquaredDistance(point(index), x); squared > greatest {
			place, greatest = j, squared
		}
	}
	return place
}

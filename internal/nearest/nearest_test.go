package nearest

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSelectAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		points := make([]Point, random.IntN(30))
		for i := range points {
			points[i] = Point{i, float64(random.IntN(8))}
		}
		order := func(a, b Point) int { return 100*int(a.Distance-b.Distance) + b.Index - a.Index }
		count, want := random.IntN(len(points)+1), slices.SortedFunc(slices.Values(points), order)
		Select(points, count)
		if Sort(points[:count]); !slices.Equal(points[:count], want[:count]) {
			t.Fatalf("kept %v, want %v", points[:count], want[:count])
		}
	}
}

package results

import "math"

// minima holds the lowest value found on each problem whose minimum is unknown.
type minima map[problemKey]float64

type problemKey struct {
	Suite, Problem string
	N              int
}

func (m minima) lower(key problemKey, f float64) {
	if lowest, found := m[key]; !found || f < lowest {
		m[key] = f
	}
}

func (m minima) of(key problemKey) float64 {
	if lowest, found := m[key]; found {
		return lowest
	}
	return math.NaN()
}

// UsesLowestFound reports whether any run is scored against the lowest value found.
func (f *Folder) UsesLowestFound() bool { return f.lowestFound }

// ShareMinima makes folders score their runs against the lowest values that any
// of them found, so that the scores compare.
func ShareMinima(folders ...*Folder) {
	shared := minima{}
	for _, f := range folders {
		for key, lowest := range f.minima {
			shared.lower(key, lowest)
		}
		f.minima = shared
	}
}

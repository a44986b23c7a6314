package kernels

import (
	"math"

	"github.com/buplab/buplab/kernels/asm"
	"github.com/buplab/buplab/kernels/internal/avx512"
)

// maxSweeps bounds the QL sweeps for each eigenvalue. Two are usual.
const maxSweeps = 60

// diagonalize runs QL sweeps until every off-diagonal entry is lost in rounding.
func (e *eigensolver) diagonalize(vectors bool) bool {
	d := e.diagonal
	off := e.offDiagonal[:len(d)]
	for first, sweeps := 0, 0; first < len(d); {
		last := first
		for last < len(d)-1 && math.Abs(off[last]) > epsilon*(math.Abs(d[last])+math.Abs(d[last+1])+epsilon) {
			last++
		}
		if last == first {
			first++
			continue
		}
		if sweeps++; sweeps > maxSweeps*len(d) {
			return false
		}
		rotations := e.rotations[:last-first]
		sweepQL(d[first:last+1], off[first:last+1], rotations)
		if vectors {
			e.rotate(e.z, last, rotations)
		}
	}
	return true
}

// sweepQL does one QL step with Wilkinson's shift on an unreduced tridiagonal
// matrix, and records its rotations, from the last row up.
//
// The textbook step waits for a square root and a division in every row. This
// one carries the pivot multiplied by scale, the product of the rotations'
// norms. It then obeys the three-term recurrence of the trailing minors, and
// the roots and divisions of successive rows overlap.
func sweepQL(d, off []float64, rotations [][2]float64) {
	gap := (d[1] - d[0]) / (2 * off[0])
	shift := d[0] - off[0]/(gap+math.Copysign(math.Sqrt(gap*gap+1), gap))
	last := len(d) - 1
	minor, previous := d[last]-shift, 1.0
	scale, squaredScale, inverseScale := 1.0, 1.0, 1.0
	// unfinished is the shifted diagonal entry that awaits one more rotation.
	unfinished, sin := minor, 0.0
	for r := range rotations {
		i := last - 1 - r
		if !(squaredScale > negligible && squaredScale < 1/negligible) {
			minor, previous = minor*inverseScale, previous*inverseScale
			scale, squaredScale, inverseScale = 1, 1, 1
		}
		squaredOff := off[i] * off[i]
		squaredScale = minor*minor + squaredOff*squaredScale
		next := math.Sqrt(squaredScale)
		inverseNext := 1 / next
		off[i+1] = sin * next * inverseScale
		cos := minor * inverseNext
		sin = off[i] * scale * inverseNext
		rotations[r] = [2]float64{cos, sin}
		minor, previous = minor*(d[i]-shift)-squaredOff*previous, minor
		scale, inverseScale = next, inverseNext
		entry := cos * minor * inverseScale
		d[i+1], unfinished = unfinished+(d[i]-entry), entry
	}
	d[0], off[0] = unfinished+shift, sin*minor*inverseScale
}

// rotate applies the rotations of a sweep to the rows of Z, from row last up.
func (l *loops) rotate(z block, last int, rotations [][2]float64) {
	if l.assembly == wide {
		avx512.Rotate(&z.data[last*z.stride], z.stride, z.stride, &rotations[0], len(rotations))
		return
	}
	if l.narrowPart(z.stride) > 0 {
		asm.Rotate(&z.data[last*z.stride], z.stride, z.stride, &rotations[0], len(rotations))
		return
	}
	for r, rotation := range rotations {
		cos, sin := rotation[0], rotation[1]
		above, row := z.row(last-r-1, z.stride), z.row(last-r, z.stride)
		for j, v := range above {
			above[j], row[j] = cos*v-sin*row[j], sin*v+cos*row[j]
		}
	}
}

package framework

import (
	"cmp"
	"slices"
)

// neighbor is a point of the history with its distance from the centre.
type neighbor struct {
	index    int
	distance float64
}

// design evaluates the first set, which is the fallback set (59), unless a warm
// start has left enough points nearby.
func (l *trLoop) design() error {
	l.run.Trace.Radius = l.radius
	l.scaleCertificate(Precision{})
	if l.trimAndFill(); len(l.set) == l.certificate.Size {
		return nil
	}
	set, err := l.certificate.Fallback(l.repairRequest(KindDesign))
	l.set = set
	return err
}

// certify makes the set satisfy the certificate (53), and returns false if not
// even the fallback set does.
func (l *trLoop) certify(kind Kind) (bool, error) {
	history, certificate := l.run.History, &l.certificate
	if l.trimAndFill(); certificate.Holds(history, l.set) {
		return true, nil
	}
	// The threshold as noise makes even a singular set a usable Geometry.
	l.noise = resized(l.noise, len(l.set))
	fill(l.noise, certificate.Threshold)
	certificate.fellBack = false
	if certificate.Factor(history, l.set, l.noise) {
		l.repairRequest(kind)
		set, err := l.repairs.repair()
		if err != nil {
			return false, err
		}
		// A strategy that only adds points keeps its newest.
		l.set = slices.Delete(set, 1, max(1, 1+len(set)-certificate.Size))
	}
	if certificate.Holds(history, l.set) {
		return true, nil
	}
	if certificate.fellBack {
		return false, nil
	}
	set, err := certificate.Fallback(l.repairRequest(kind))
	if err != nil {
		return false, err
	}
	l.set = set
	return certificate.Holds(history, l.set), nil
}

func (l *trLoop) repairRequest(kind Kind) *RepairRequest {
	l.certificate.evaluateAll = func(points [][]float64) ([]int, error) { return l.run.evaluateAs(kind, points) }
	return l.repairs.prepare(l.run, kind, l.set, l.radius, &l.certificate, l.run.Trace.Model)
}

// trimAndFill drops the points beyond c_trim·Δ, and fills their places with the
// nearest of the history that lie within it. It evaluates nothing.
func (l *trLoop) trimAndFill() {
	history, certificate, center := l.run.History, &l.certificate, l.center()
	l.set = slices.DeleteFunc(l.set, func(index int) bool { return !certificate.Reaches(history.Point(index)) })
	if len(l.set) == certificate.Size {
		return
	}
	l.nearby = l.nearby[:0]
	for index := range history.Len() {
		if x := history.Point(index); certificate.Reaches(x) {
			l.nearby = append(l.nearby, neighbor{index, distance(x, center)})
		}
	}
	slices.SortStableFunc(l.nearby, func(a, b neighbor) int { return cmp.Compare(a.distance, b.distance) })
	for _, near := range l.nearby {
		// Under noise the history may hold one point several times.
		same := func(index int) bool { return slices.Equal(history.Point(index), history.Point(near.index)) }
		if len(l.set) < certificate.Size && !slices.ContainsFunc(l.set, same) {
			l.set = append(l.set, near.index)
		}
	}
}

// moveCenter adds the new centre, keeps the old one, and drops the point that
// lies farthest from the new one.
func (l *trLoop) moveCenter(index int) {
	history, place := l.run.History, slices.Index(l.set, index)
	if place < 0 {
		away := func(i int) float64 { return squaredDistance(history.Point(l.set[i]), history.Point(index)) }
		place = 1
		for i := 2; i < len(l.set); i++ {
			if away(i) > away(place) {
				place = i
			}
		}
	}
	l.set[place] = l.set[0]
	l.set[0] = index
}

package buptr

import (
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
)

// design evaluates the first set, which is the fallback set (59), unless a warm
// start has left enough points nearby.
func (l *loop) design() error {
	l.run.Trace.Radius = l.radius
	l.scaleCertificate(core.Precision{})
	if l.trimAndFill(); len(l.set) == l.certificate.Size {
		return nil
	}
	set, err := l.certificate.Fallback(l.repairRequest(core.KindDesign))
	l.set = set
	return err
}

// certify makes the set satisfy the certificate (53), and returns false if not
// even the fallback set does.
func (l *loop) certify(kind core.Kind) (bool, error) {
	history, certificate := l.run.History, &l.certificate
	if l.trimAndFill(); certificate.Holds(history, l.set) {
		return true, nil
	}
	// The threshold as noise makes even a singular set a usable Geometry.
	l.noise = vec.Resized(l.noise, len(l.set))
	vec.Fill(l.noise, certificate.Threshold)
	l.repairRequest(kind)
	if certificate.Factor(history, l.set, l.noise) {
		set, err := l.repairs.Repair()
		if err != nil {
			return false, err
		}
		// A strategy that only adds points keeps its newest.
		l.set = slices.Delete(set, 1, max(1, 1+len(set)-certificate.Size))
	}
	if certificate.Holds(history, l.set) {
		return true, nil
	}
	if completion.FellBack(certificate) {
		return false, nil
	}
	set, err := certificate.Fallback(l.repairRequest(kind))
	if err != nil {
		return false, err
	}
	l.set = set
	return certificate.Holds(history, l.set), nil
}

func (l *loop) repairRequest(kind core.Kind) *core.RepairRequest {
	completion.BeginRepair(&l.certificate, func(points [][]float64) ([]int, error) { return guard.EvaluateAs(l.run, kind, points) })
	return l.repairs.Prepare(l.run, kind, l.set, l.radius, &l.certificate, l.run.Trace.Model)
}

// trimAndFill drops the points beyond c_trim·Δ, and fills their places with the
// nearest of the history that lie within it. It evaluates nothing.
func (l *loop) trimAndFill() {
	history, certificate, center := l.run.History, &l.certificate, l.center()
	l.set = slices.DeleteFunc(l.set, func(index int) bool { return !certificate.Reaches(history.Point(index)) })
	if len(l.set) == certificate.Size {
		return
	}
	l.nearby = l.nearby[:0]
	for index := range history.Len() {
		if x := history.Point(index); certificate.Reaches(x) {
			l.nearby = append(l.nearby, nearest.Point{Index: index, Distance: vec.Distance(x, center)})
		}
	}
	slices.SortStableFunc(l.nearby, nearest.ByDistance)
	for _, near := range l.nearby {
		// Under noise the history may hold one point several times.
		same := func(index int) bool { return slices.Equal(history.Point(index), history.Point(near.Index)) }
		if len(l.set) < certificate.Size && !slices.ContainsFunc(l.set, same) {
			l.set = append(l.set, near.Index)
		}
	}
}

// moveCenter adds the new centre, keeps the old one, and drops the point that
// lies farthest from the new one.
func (l *loop) moveCenter(index int) {
	history, place := l.run.History, slices.Index(l.set, index)
	if place < 0 {
		place = 1 + nearest.Farthest(history.Point, l.set[1:], history.Point(index))
	}
	l.set[place] = l.set[0]
	l.set[0] = index
}

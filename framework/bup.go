package framework

import (
	"cmp"
	"math"
	"slices"
)

// BUP is the default method: soft-MAP completion (39) over a wide window of old
// points, inside Powell's two-radius trust-region loop.
type BUP struct {
	Prior      PriorSource
	Repair     RepairStrategy
	Subproblem SubproblemSolver

	Window int `option:"window" range:"[2,100]" help:"points in the model, for each variable"`
}

// NewBUP returns the method with its default settings and no parts.
func NewBUP() *BUP { return &BUP{Window: 6} }

// NewBUPFast returns the method with its cheap settings and no parts.
func NewBUPFast() *BUP { return &BUP{Window: 3} }

// Abilities implements [Method].
func (b *BUP) Abilities() Abilities {
	return Abilities{Bounds: true, Noise: true, AutoNoise: true, Restarts: true, FirstModel: true}
}

type bupLoop struct {
	*BUP
	run         *Run
	post        posterior
	priors      priorCaller
	stepper     stepper
	model       *Model
	accepted    *Model
	center      int
	radius, rho float64
	seen        int
}

// Minimize implements [Method].
func (b *BUP) Minimize(run *Run) error {
	l := &bupLoop{BUP: b, run: run, model: NewModel(run.Dim), accepted: run.FirstModel, center: run.Start, radius: run.Radius, rho: run.Radius}
	l.post = posterior{run: run, prior: NewModel(run.Dim), cubic: 0.01, quartic: 0.0001}
	l.priors.source, l.stepper.solver = b.Prior, b.Subproblem
	if err := l.design(); err != nil {
		return err
	}
	for stale := true; ; run.Trace.Iteration++ {
		if err := l.fit(stale); err != nil {
			return err
		}
		stale = false
		run.Trace.Radius, run.Trace.Model = l.radius, l.model
		step, err := l.stepper.propose(l.model, l.radius, run.Box, run.Kernels)
		if err != nil {
			return err
		}
		atFloor := l.radius <= l.rho
		if step.length >= l.rho/2 && step.decrease > 0 {
			index, err := run.Evaluate(KindTrial, step.point)
			if err != nil {
				return err
			}
			ratio := -1.0
			if index != Unusable {
				ratio = (run.History.Value(l.center) - run.History.Value(index)) / step.decrease
			}
			switch {
			case ratio <= 0.1:
				l.radius = step.length / 2
			case ratio <= 0.7:
				l.radius = max(l.radius/2, step.length)
			default:
				l.radius = min(max(l.radius/2, 2*step.length), 1e12*run.Radius)
			}
			if l.radius <= 1.5*l.rho {
				l.radius = l.rho
			}
			if ratio > 0 || !atFloor {
				continue
			}
		} else if l.radius = max(l.radius/10, l.rho); !atFloor {
			continue
		}
		if err := l.fit(false); err != nil {
			return err
		}
		l.post.viewRadius = l.radius
		before := run.History.Len()
		if _, err := b.Repair.Repair(&RepairRequest{Set: l.post.set, History: run.History, Radius: l.radius, Box: run.Box, Geometry: &l.post, Model: l.model, Rand: run.Rand, Kernels: run.Kernels,
			Evaluate: func(x []float64) (int, error) { return run.Evaluate(KindRepair, x) }}); err != nil {
			return err
		}
		if run.History.Len() > before {
			continue
		}
		if l.rho <= run.FinalRadius {
			return nil
		}
		l.rho = max(0.3*l.rho, run.FinalRadius)
		l.radius, stale = max(l.radius/2, l.rho), true
	}
}

func (l *bupLoop) design() error {
	run := l.run
	for i := range run.Dim {
		base := slices.Clone(run.History.Point(l.center))
		origin, offset := base[i], l.rho
		for range 2 {
			base[i] = origin + offset
			run.Box.Project(base)
			index, err := run.Evaluate(KindDesign, base)
			if err != nil {
				return err
			}
			offset = -l.rho
			if index != Unusable && run.History.Value(index) < run.History.Value(l.center) {
				l.center, offset = index, 2*l.rho
			}
		}
	}
	return nil
}

func (l *bupLoop) fit(stale bool) error {
	h, n, p := l.run.History, l.run.Dim, &l.post
	for ; l.seen < h.Len(); l.seen++ {
		if h.Value(l.seen) < h.Value(l.center) {
			l.center = l.seen
		}
		if stale = stale || p.full(); !stale {
			p.add(l.seen)
		}
	}
	center := h.Point(l.center)
	if stale || distance(center, p.anchor) > 4*p.scale || l.radius < p.scale/3 || l.radius > 3*p.scale {
		size := l.Window * n
		if l.Window > 3 {
			size = max(size, min(3*CoefficientCount(n)/2, 300))
		}
		set := []int{l.center}
		for i := max(0, h.Len()-20*size); i < h.Len(); i++ {
			if i != l.center {
				set = append(set, i)
			}
		}
		slices.SortFunc(set[1:], func(a, b int) int {
			return cmp.Compare(squaredDistance(h.Point(a), center), squaredDistance(h.Point(b), center))
		})
		prior, err := l.priors.at(l.run, l.center, l.radius, l.accepted, p.scale)
		if err != nil {
			return err
		}
		room := n / 2
		if l.accepted == nil {
			room = 0
		}
		p.begin(prior, set[:min(len(set), size+1)], l.radius, room)
		if err := p.factorize(); err != nil {
			return err
		}
	}
	p.expand(l.model, center)
	if math.IsNaN(l.model.Value) {
		l.model = NewModel(n)
		copy(l.model.Center, center)
	}
	l.accepted = l.model
	return nil
}

//go:build unix

package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/internal/bench"
	"github.com/buplab/buplab/internal/timing"
)

// fullBudget is the number of evaluations, for each n + 1, to solve a problem in.
const fullBudget = 500

// pairs holds a figure of ours and the peer's, for each of several problems.
type pairs struct {
	ours, theirs timing.Samples
	solved       int
}

func (p *pairs) add(ours, theirs float64) {
	p.ours, p.theirs = append(p.ours, ours), append(p.theirs, theirs)
}

func (p *pairs) geometricMeanRatio() float64 {
	sum := 0.0
	for _, ratio := range p.ours.Over(p.theirs) {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(p.ours)))
}

// times returns the cells: our median time, the peer's, the median ratio and its range.
func (p *pairs) times() []any {
	if len(p.ours) == 0 {
		return []any{"-", "-", "-", "-"}
	}
	ratios := p.ours.Over(p.theirs)
	return []any{
		bench.Duration(p.ours.Median()), bench.Duration(p.theirs.Median()), ratios.Median(),
		fmt.Sprintf("%.2f to %.2f", slices.Min(ratios), slices.Max(ratios)),
	}
}

func timePerEvaluation(s settings) error {
	printHeader("Method", "n", "Time an evaluation", "NLopt", "Median ratio", "Range")
	for _, n := range s.dimsOr(20, 50, 100) {
		suite, err := s.suite(n)
		if err != nil {
			return err
		}
		results := make([]pairs, len(s.methods))
		for _, p := range suite {
			theirs, ours, err := newTask(p, bench.TimedBudget*(n+1)).runAll(s.methods)
			if err != nil {
				return err
			}
			for i, o := range ours {
				results[i].add(o.perEvaluation(), theirs.perEvaluation())
				s.note("%s %s n=%d: %s against %s", s.methods[i], p.Name, n,
					bench.Duration(o.perEvaluation()), bench.Duration(theirs.perEvaluation()))
			}
		}
		for i, method := range s.methods {
			printRow(append([]any{"`" + method + "`", n}, results[i].times()...)...)
		}
	}
	return nil
}

func timeToAccuracy(s settings) error {
	printHeader("Method", "n", "Solved", "NLopt solved", "Time", "NLopt", "Median ratio", "Range")
	for _, n := range s.dimsOr(10, 20) {
		suite, err := s.suite(n)
		if err != nil {
			return err
		}
		results, peerSolved := make([]pairs, len(s.methods)), 0
		for _, p := range suite {
			t := newTask(p, fullBudget*(n+1))
			if t.target = t.accurate(p.Minimum); math.IsNaN(t.target) {
				return fmt.Errorf("the minimum of %s is not on record at n = %d", p.Name, n)
			}
			theirs, ours, err := t.runAll(s.methods)
			if err != nil {
				return err
			}
			peerSolved += min(theirs.hit(t.target), 1)
			for i, o := range ours {
				results[i].solved += min(o.hit(t.target), 1)
				if o.hit(t.target) > 0 && theirs.hit(t.target) > 0 {
					results[i].add(o.nanoseconds, theirs.nanoseconds)
				}
				s.note("%s %s n=%d: hit %d in %s against %d in %s", s.methods[i], p.Name, n,
					o.hit(t.target), bench.Duration(o.nanoseconds), theirs.hit(t.target), bench.Duration(theirs.nanoseconds))
			}
		}
		for i, method := range s.methods {
			printRow(append([]any{"`" + method + "`", n, results[i].solved, peerSolved}, results[i].times()...)...)
		}
	}
	return nil
}

func compareInBox(s settings) error {
	printHeader("Method", "n", "Problems", "Solved", "BOBYQA solved", "Evaluation ratio")
	for _, n := range s.dimsOr(10) {
		suite, err := s.suite(n)
		if err != nil {
			return err
		}
		results, peerSolved := make([]pairs, len(s.methods)), 0
		for _, p := range suite {
			t, err := boxed(newTask(p, fullBudget*(n+1)))
			if err != nil {
				return err
			}
			theirs, ours, err := t.runAll(s.methods)
			if err != nil {
				return err
			}
			// The minimum in the box is the lowest value that any solver found.
			minimum := theirs.lowest
			for _, o := range ours {
				minimum = min(minimum, o.lowest)
			}
			target := t.accurate(minimum)
			peerSolved += min(theirs.hit(target), 1)
			for i, o := range ours {
				results[i].solved += min(o.hit(target), 1)
				if o.hit(target) > 0 && theirs.hit(target) > 0 {
					results[i].add(float64(o.hit(target)), float64(theirs.hit(target)))
				}
				s.note("%s %s n=%d: hit %d (f = %.9g) against %d (f = %.9g); without the box %.9g",
					s.methods[i], p.Name, n, o.hit(target), o.lowest, theirs.hit(target), theirs.lowest, p.Minimum)
			}
		}
		for i, method := range s.methods {
			printRow("`"+method+"`", n, len(suite), results[i].solved, peerSolved, results[i].geometricMeanRatio())
		}
	}
	return nil
}

// boxed puts t in a box that holds the start but cuts off the minimum. Every
// second variable may go 70% of the way to the minimiser that NLopt finds
// without a box; all other faces stand 5 beyond both points. If that leaves
// another point as low, the box is a cube round the start.
func boxed(t task) (task, error) {
	const share, margin = 0.7, 5
	free, err := t.run(peer)
	if err != nil {
		return t, err
	}
	reach := 0.0
	for i, from := range t.Start {
		to := free.bestX[i]
		low, high := min(from, to)-margin, max(from, to)+margin
		if wall := from + share*(to-from); i%2 == 0 && to < from {
			low = wall
		} else if i%2 == 0 {
			high = wall
		}
		t.lower, t.upper = append(t.lower, low), append(t.upper, high)
		reach = max(reach, share*math.Abs(to-from))
	}
	if within, err := t.run(peer); err != nil || within.lowest > t.accurate(free.lowest) {
		return t, err
	}
	for i, from := range t.Start {
		t.lower[i], t.upper[i] = from-reach, from+reach
	}
	t.radius = min(t.radius, reach/2) // BOBYQA needs room for its first steps
	return t, nil
}

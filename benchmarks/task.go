//go:build unix

package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/timing"
)

// Every solver gets the radii of the recorded runs.
const startRadius, finalRadius = 1, 1e-8

// peer is the name under which [task.run] runs NLopt.
const peer = "NLopt"

// task is a problem with the settings that every solver gets for it.
type task struct {
	problems.Problem
	budget       int
	radius       float64
	target       float64 // NaN for none
	lower, upper []float64
}

func newTask(p problems.Problem, budget int) task {
	return task{Problem: p, budget: budget, radius: startRadius, target: math.NaN()}
}

// outcome is what one solver made of a task.
type outcome struct {
	values []float64 // one for each evaluation
	bestX  []float64
	lowest float64
	// nanoseconds is the processor time, less that of the objective.
	nanoseconds float64
}

func (o outcome) perEvaluation() float64 { return o.nanoseconds / float64(len(o.values)) }

// hit returns the number of the first evaluation at or below target, or 0.
func (o outcome) hit(target float64) int {
	return 1 + slices.IndexFunc(o.values, func(v float64) bool { return v <= target })
}

// accurate returns the value whose relative error is 1e-7.
func (t task) accurate(minimum float64) float64 {
	return minimum + 1e-7*(math.Abs(t.F(t.Start)-minimum)+1e-16)
}

func (t task) run(method string) (outcome, error) {
	o := outcome{values: make([]float64, 0, t.budget), lowest: math.Inf(1)}
	f := func(x []float64) float64 {
		v := t.F(x)
		if o.values = append(o.values, v); v < o.lowest {
			o.lowest, o.bestX = v, append(o.bestX[:0], x...)
		}
		return v
	}
	start := timing.Thread.Used()
	var err error
	if method == peer {
		err = nlopt(t, f)
	} else {
		err = t.minimize(method, f)
	}
	if err != nil {
		return o, fmt.Errorf("%s on %s at n = %d: %w", method, t.Name, len(t.Start), err)
	}
	spent := timing.Thread.Used() - start
	o.nanoseconds = float64(spent) - t.objectiveTime()*float64(len(o.values))
	return o, nil
}

// objectiveTime returns the nanoseconds that an evaluation takes.
func (t task) objectiveTime() float64 {
	const calls = 20
	least := time.Hour
	for range 3 {
		start := time.Now()
		for range calls {
			t.F(t.Start)
		}
		least = min(least, time.Since(start))
	}
	return float64(least) / calls
}

// runAll runs the peer, then each method.
func (t task) runAll(methods []string) (theirs outcome, ours []outcome, err error) {
	theirs, err = t.run(peer)
	ours = make([]outcome, len(methods))
	for i := 0; i < len(methods) && err == nil; i++ {
		ours[i], err = t.run(methods[i])
	}
	return theirs, ours, err
}

func (t task) minimize(method string, f func([]float64) float64) error {
	options := []buplab.Option{
		buplab.WithMethod(method), buplab.WithBudget(t.budget), buplab.WithThreads(1),
		buplab.WithRadius(t.radius), buplab.WithFinalRadius(finalRadius),
		buplab.WithScale(slices.Repeat([]float64{1}, len(t.Start))), buplab.WithBounds(t.lower, t.upper),
	}
	if !math.IsNaN(t.target) {
		options = append(options, buplab.WithTarget(t.target))
	}
	objective := func(x []float64) (float64, error) { return f(x), nil }
	_, err := buplab.Minimize(context.Background(), objective, t.Start, options...)
	return err
}

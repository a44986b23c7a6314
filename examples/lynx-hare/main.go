// Command lynx-hare is a simulation for buplab to calibrate. It solves the
// Lotka–Volterra equations for the parameters in its arguments, and prints how
// far they miss each of twenty years' fur records. It knows nothing of buplab.
//
// Given no parameters, it answers each line of them on stdin.
// With --coarse it takes one step a year in place of fifty, as a cheap model.
package main

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
)

type population struct{ hares, lynxes float64 }

// pelts are the thousands that the Hudson's Bay Company bought in each year from
// 1900 to 1920, as given in the Lotka–Volterra case study of stan-dev/example-models.
func pelts() []population {
	return []population{
		{30.0, 4.0}, {47.2, 6.1}, {70.2, 9.8}, {77.4, 35.2}, {36.3, 59.4}, {20.6, 41.7}, {18.1, 19.0},
		{21.4, 13.0}, {22.0, 8.3}, {25.4, 9.1}, {27.1, 7.4}, {40.3, 8.0}, {57.0, 12.3}, {76.6, 19.5},
		{52.3, 45.7}, {19.5, 51.1}, {11.2, 29.7}, {7.6, 15.8}, {14.6, 9.7}, {16.2, 10.1}, {24.7, 8.6},
	}
}

type model struct{ birth, predation, death, feeding float64 }

func (m model) rate(p population) population {
	return population{
		hares:  (m.birth - m.predation*p.lynxes) * p.hares,
		lynxes: (m.feeding*p.hares - m.death) * p.lynxes,
	}
}

func (p population) plus(years float64, rate population) population {
	return population{p.hares + years*rate.hares, p.lynxes + years*rate.lynxes}
}

// nextYear takes classical Runge–Kutta steps.
func (m model) nextYear(p population, steps int) population {
	h := 1 / float64(steps)
	for range steps {
		k1 := m.rate(p)
		k2 := m.rate(p.plus(h/2, k1))
		k3 := m.rate(p.plus(h/2, k2))
		k4 := m.rate(p.plus(h, k3))
		p = p.plus(h/6, k1).plus(h/3, k2).plus(h/3, k3).plus(h/6, k4)
	}
	return p
}

// residuals are the errors of the logarithms. One is NaN if a population turns
// negative, which buplab takes as a failed point.
func (m model) residuals(p population, steps int) (errors []any) {
	for _, seen := range pelts() {
		errors = append(errors, math.Log(p.hares/seen.hares), math.Log(p.lynxes/seen.lynxes))
		p = m.nextYear(p, steps)
	}
	return errors
}

func main() {
	words, steps := os.Args[1:], 50
	if len(words) > 0 && words[0] == "--coarse" {
		words, steps = words[1:], 1
	}
	if len(words) > 0 {
		answer(words, steps)
		return
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		answer(strings.Fields(lines.Text()), steps)
	}
}

func answer(words []string, steps int) {
	var x [6]float64
	if len(words) != len(x) {
		fmt.Fprintln(os.Stderr, "usage: lynx-hare [--coarse] [BIRTH PREDATION DEATH FEEDING HARES LYNXES]")
		os.Exit(2)
	}
	for i, word := range words {
		var err error
		if x[i], err = strconv.ParseFloat(word, 64); err != nil {
			fmt.Fprintln(os.Stderr, "lynx-hare:", err)
			os.Exit(2)
		}
	}
	fmt.Println(model{x[0], x[1], x[2], x[3]}.residuals(population{x[4], x[5]}, steps)...)
}

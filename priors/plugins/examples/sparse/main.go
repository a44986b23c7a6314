// Command sparse is a prior for an objective whose Hessian has a known pattern
// of zeros. It holds the entries outside the pattern at zero, so that every
// evaluation is spent on the few inside.
package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/plugins"
)

func main() { plugins.Serve(newSparse()) }

type sparse struct {
	Bandwidth int     `option:"bandwidth" range:"[0,inf)" help:"variables this far apart, or nearer, interact"`
	Pairs     string  `option:"pairs" help:"other variables that interact, counted from 1, as in '1-9 2-9'"`
	Firmness  float64 `option:"firmness" range:"[1,inf]" help:"precision outside the pattern, against 1 inside"`

	prior framework.Prior
	zeros []int // the coefficients outside the pattern
}

func newSparse() *sparse { return &sparse{Bandwidth: 1, Firmness: 1e6} }

func (s *sparse) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	if s.prior.Mean == nil {
		if err := s.layOut(request); err != nil {
			return framework.Prior{}, err
		}
	}
	if request.Accepted != nil {
		request.Accepted.Coefficients(s.prior.Mean, request.Center, request.Radius)
	}
	s.prior.Mean[0] = request.Value
	for _, index := range s.zeros {
		s.prior.Mean[index] = 0
	}
	return s.prior, nil
}

// layOut sets the precision, which stays the same for the whole run.
func (s *sparse) layOut(request *framework.PriorRequest) error {
	n := len(request.Center)
	pairs, err := parsePairs(s.Pairs, len(request.Space.ToUser(request.Center)))
	if err != nil {
		return err
	}
	// The pattern speaks of the user's variables, of which bounds may fix some.
	variable := func(i int) int {
		if request.Space.Free == nil {
			return i
		}
		return request.Space.Free[i]
	}
	precision := make([]float64, framework.CoefficientCount(n))
	for i := range n {
		for j := i; j < n; j++ {
			index, a, b := framework.HessianIndex(n, i, j), variable(i), variable(j)
			precision[index] = 1
			if b-a > s.Bandwidth && !pairs[[2]int{a, b}] {
				precision[index], s.zeros = s.Firmness, append(s.zeros, index)
			}
		}
	}
	s.prior = framework.Prior{Mean: make([]float64, len(precision)), Precision: framework.Precision{Diagonal: precision}}
	return nil
}

// parsePairs returns the pairs counted from 0, with the lower variable first.
func parsePairs(text string, variables int) (map[[2]int]bool, error) {
	pairs := make(map[[2]int]bool)
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		first, second, _ := strings.Cut(word, "-")
		a, _ := strconv.Atoi(first) // what is no number reads as 0, which is refused
		b, _ := strconv.Atoi(second)
		if min(a, b) < 1 || max(a, b) > variables {
			return nil, fmt.Errorf("option pairs: %q is not two variables from 1 to %d, as in 1-2", word, variables)
		}
		pairs[[2]int{min(a, b) - 1, max(a, b) - 1}] = true
	}
	return pairs, nil
}

package driver

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// Limits on the size of a run.
const (
	maxVariables = 2000
	maxWorkers   = 4096
)

// Settings configures [Drive], in the user's variables. The zero Settings asks
// for every default. Package buplab documents each field at the option of the
// same name.
type Settings struct {
	Budget              *int
	Radius, FinalRadius *float64
	Target              *float64
	TimeLimit           *time.Duration
	Lower, Upper, Scale []float64
	Noise               float64
	AutoNoise           bool
	Restarts            *bool
	Workers, Threads    *int
	Seed                uint64
	Kernels             string
	Observer            func(Event) (stop bool)
	WarmPoints          [][]float64
	WarmValues          []float64
	Gradient            []float64
	Hessian             [][]float64
	Journal             string
	ObjectiveName       string

	Residuals               bool
	Outputs                 []Role
	Feasibility, FTolerance *float64
	Linear                  []LinearConstraint
	Log                     []int
	Names                   []string
	WarmOutputs             [][]float64
	Cheap                   VectorObjective
	WarmStartChecked        bool
}

// Check returns the error with which [Drive] would refuse to begin. It opens
// no journal.
func (s *Settings) Check(method framework.Method, x0 []float64) error {
	_, err := s.plan(method, x0)
	return err
}

func valueOr[T any](setting *T, fallback T) T {
	if setting == nil {
		return fallback
	}
	return *setting
}

func (s *Settings) checkNumbers() error {
	switch {
	case valueOr(s.Budget, 1) < 1:
		return fmt.Errorf("budget must be at least 1, not %d", *s.Budget)
	case !vec.Positive(valueOr(s.Radius, 1)):
		return fmt.Errorf("radius must be positive and finite, not %v", *s.Radius)
	case !vec.Positive(valueOr(s.FinalRadius, 1)):
		return fmt.Errorf("final radius must be positive and finite, not %v", *s.FinalRadius)
	case !vec.Positive(valueOr(s.FTolerance, 1)):
		return fmt.Errorf("f tolerance must be positive and finite, not %v", *s.FTolerance)
	case math.IsNaN(valueOr(s.Target, 0)):
		return errors.New("target must be a number, not NaN")
	case valueOr(s.TimeLimit, 1) <= 0:
		return fmt.Errorf("time limit must be positive, not %v", *s.TimeLimit)
	case s.Noise != 0 && !vec.Positive(s.Noise):
		return fmt.Errorf("noise must be a standard deviation, finite and at least 0, not %v", s.Noise)
	case s.Noise != 0 && s.AutoNoise:
		return errors.New("noise is both given and to be estimated; choose one")
	case valueOr(s.Workers, 1) < 1 || valueOr(s.Workers, 1) > maxWorkers:
		return fmt.Errorf("workers must be from 1 to %d, not %d", maxWorkers, *s.Workers)
	case valueOr(s.Threads, 1) < 1:
		return fmt.Errorf("threads must be at least 1, not %d", *s.Threads)
	}
	return nil
}

func checkStart(x0 []float64) error {
	switch i := vec.FirstNonFinite(x0); {
	case len(x0) == 0:
		return errors.New("x0 is empty: give a starting value for each variable")
	case len(x0) > maxVariables:
		return fmt.Errorf("x0 has %d variables, but the limit is %d", len(x0), maxVariables)
	case i >= 0:
		return fmt.Errorf("x0 must be finite, but variable %d is %v", i+1, x0[i])
	}
	return nil
}

// checkLength accepts a nil vector, which stands for the default.
func checkLength[T any](name string, vector []T, n int) error {
	if vector != nil && len(vector) != n {
		return fmt.Errorf("%s has %d entries, but x0 has %d", name, len(vector), n)
	}
	return nil
}

func (s *Settings) checkKnowledge(n int) error {
	if count := len(s.WarmValues) + len(s.WarmOutputs); len(s.WarmPoints) != count {
		return fmt.Errorf("warm start has %d points, but %d values", len(s.WarmPoints), count)
	}
	for i, x := range s.WarmPoints {
		if len(x) != n {
			return fmt.Errorf("warm start point %d has %d variables, but x0 has %d", i+1, len(x), n)
		}
		if j := vec.FirstNonFinite(x); j >= 0 {
			return fmt.Errorf("warm start point %d must be finite, but variable %d is %v", i+1, j+1, x[j])
		}
	}
	if i := vec.FirstNonFinite(s.Gradient); i >= 0 {
		return fmt.Errorf("gradient must be finite, but entry %d is %v", i+1, s.Gradient[i])
	}
	if s.Hessian != nil {
		return checkHessian(s.Hessian, n)
	}
	return nil
}

func checkHessian(hessian [][]float64, n int) error {
	if len(hessian) != n {
		return fmt.Errorf("the Hessian has %d rows, but x0 has %d variables", len(hessian), n)
	}
	for i, row := range hessian {
		if len(row) != n {
			return fmt.Errorf("row %d of the Hessian has %d entries, but x0 has %d", i+1, len(row), n)
		}
		if j := vec.FirstNonFinite(row); j >= 0 {
			return fmt.Errorf("the Hessian must be finite, but entry (%d, %d) is %v", i+1, j+1, row[j])
		}
		for j, below := range row[:i] {
			// The slack lets through a Hessian from finite differences.
			above := hessian[j][i]
			if math.Abs(below-above) > 1e-3*(math.Abs(below)+math.Abs(row[i])+math.Abs(hessian[j][j])) {
				return fmt.Errorf("the Hessian must be symmetric, but entry (%d, %d) is %v and its mirror %v",
					i+1, j+1, below, above)
			}
		}
	}
	return nil
}

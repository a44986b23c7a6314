package trial

import (
	"context"
	"fmt"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
)

// A challenge is a solver, by name, and what a problem needs it to take.
type challenge struct {
	solver string
	needs  sweepfile.Features
}

// findExcuses notes why a solver must skip some of the problems. It is an error
// if the solver must skip them all.
func (r *Runner) findExcuses(ctx context.Context, s *sweepfile.Solver) error {
	var first string
	skipped := 0
	for _, instance := range r.Sweep.Instances {
		c := challenge{s.Name, sweepfile.Run{Instance: instance, Solver: s}.Needs()}
		if _, asked := r.excuses[c]; !asked {
			r.excuses[c] = r.excuse(ctx, s, c.needs)
		}
		if excuse := r.excuses[c]; excuse != "" {
			if skipped++; first == "" {
				first = excuse
			}
		}
	}
	if total := len(r.Sweep.Instances); skipped == total {
		return fmt.Errorf("%s can take none of the problems: %s", s.Name, first)
	} else if skipped > 0 {
		r.Skips = append(r.Skips, fmt.Sprintf("%s skips %d of the %d problems: %s", s.Name, skipped, total, first))
	}
	return nil
}

// excuse returns why the solver cannot take problems with these features, or "".
func (r *Runner) excuse(ctx context.Context, s *sweepfile.Solver, needs sweepfile.Features) string {
	if needs == (sweepfile.Features{}) {
		return ""
	}
	var excuse string
	if s.Command != nil {
		lacking := slices.DeleteFunc(needs.Words(), func(word string) bool { return slices.Contains(s.Takes, word) })
		if len(lacking) > 0 {
			excuse = fmt.Sprintf(`its entry does not list %s under "takes"`, lacking[0])
		}
	} else if err := r.checkMethod(ctx, *s, needs); err != nil {
		excuse = err.Error()
	}
	if summed := needs; excuse != "" && needs.Residuals {
		if summed.Residuals = false; r.excuse(ctx, s, summed) == "" {
			excuse += `; with "residuals: off" it is given their sum of squares`
		}
	}
	return excuse
}

// pose makes a task that starts at the origin look as if it had these features.
func (t *task) pose(features sweepfile.Features) {
	if n := len(t.x0); features.Bounds {
		t.box = box{slices.Repeat([]float64{-1e3}, n), slices.Repeat([]float64{1e3}, n)}
	}
	if features.Residuals {
		t.roles = roles{buplab.RoleResidual}
	}
	if features.Constraints {
		t.roles = append(t.roles, buplab.RoleAtMostZero)
	}
}

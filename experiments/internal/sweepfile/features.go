package sweepfile

import "slices"

// Features are what a problem may have besides a value.
type Features struct{ Bounds, Residuals, Constraints bool }

// Words names the features as a sweep file does.
func (f Features) Words() []string {
	var words []string
	for word, has := range map[string]bool{"bounds": f.Bounds, Residuals: f.Residuals, "constraints": f.Constraints} {
		if has {
			words = append(words, word)
		}
	}
	slices.Sort(words)
	return words
}

// Needs returns what the solver must take in this run.
func (r Run) Needs() Features {
	needs := r.Problem.Has
	if wanted, given := r.Solver.Settings[Residuals]; given {
		needs.Residuals = needs.Residuals && wanted == "true"
	} else {
		needs.Residuals = r.Problem.IsFit
	}
	return needs
}

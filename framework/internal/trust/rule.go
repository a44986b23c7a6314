// Package trust holds the trust-region rule that the paper's loops share.
package trust

import "fmt"

// Rule holds the thresholds and factors of §2.2.
type Rule struct {
	Eta1     float64 `option:"eta1" range:"(0,1)" help:"ratio (24) of actual to predicted decrease below which the radius shrinks"`
	Eta2     float64 `option:"eta2" range:"(0,1)" help:"ratio above which the radius grows"`
	GammaDec float64 `option:"gamma_dec" range:"(0,0.99]" help:"factor by which the radius shrinks"`
	GammaInc float64 `option:"gamma_inc" range:"(1,inf)" help:"factor by which the radius grows"`
}

// PaperRule returns the settings of Table 2.
func PaperRule() Rule {
	return Rule{Eta1: 0.1, Eta2: 0.7, GammaDec: 0.5, GammaInc: 2}
}

// CheckRatios returns an error if the thresholds are out of order.
func (r Rule) CheckRatios() error {
	if r.Eta1 > r.Eta2 {
		return fmt.Errorf("option eta1 (%v) must not exceed eta2 (%v)", r.Eta1, r.Eta2)
	}
	return nil
}

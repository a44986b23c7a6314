package trial

import (
	"cmp"
	"encoding/json"
	"math"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
)

// usualFinalRadius is that of buplab's own methods.
const usualFinalRadius = 1e-8

// A greeting is the first line that an outside solver reads.
type greeting struct {
	Protocol    int            `json:"protocol"`
	X0          []float64      `json:"x0"`
	Budget      int            `json:"budget"`
	Radius      float64        `json:"radius"`
	FinalRadius float64        `json:"final_radius"`
	Seed        uint64         `json:"seed"`
	Noise       any            `json:"noise"` // 0, σ or "auto"
	Options     map[string]any `json:"options"`

	// Only a solver that takes them meets these. A missing bound is null.
	Lower   []*float64 `json:"lower,omitempty"`
	Upper   []*float64 `json:"upper,omitempty"`
	Outputs roles      `json:"outputs,omitempty"`
}

func newGreeting(s *sweepfile.Solver, t task) greeting {
	g := greeting{
		Protocol: protocolVersion, X0: t.x0, Budget: t.budget, Radius: cmp.Or(t.radius, usualRadius(t)), Seed: t.seed,
		Noise: s.ToldOf(t.noise), Options: map[string]any{}, Lower: finiteOrNil(t.lower), Upper: finiteOrNil(t.upper),
	}
	g.FinalRadius = cmp.Or(t.finalRadius, min(usualFinalRadius, g.Radius))
	if len(t.roles) > 1 || t.roles[0] != buplab.RoleValue {
		g.Outputs = t.roles
	}
	for key, text := range s.Options {
		g.Options[key] = text
		if sweepfile.IsLiteral(text) && !s.Quoted[key] {
			g.Options[key] = json.RawMessage(text)
		}
	}
	return g
}

// usualRadius is what PRIMA's recorded runs had: 1, or a quarter of the narrowest bounds.
func usualRadius(t task) float64 {
	radius := 1.0
	for i := range t.lower {
		if width := t.upper[i] - t.lower[i]; width > 0 {
			radius = min(radius, width/4)
		}
	}
	return radius
}

func finiteOrNil(bounds []float64) (finite []*float64) {
	for _, bound := range bounds {
		if finite = append(finite, &bound); math.IsInf(bound, 0) {
			finite[len(finite)-1] = nil
		}
	}
	return finite
}

package problems

import "math"

// constrainedProblems are written from W. Hock and K. Schittkowski, "Test
// Examples for Nonlinear Programming Codes", Springer, 1981, and carry their
// numbers. Its x₁ is x[0].
func constrainedProblems() []Problem {
	type vector = []float64
	inf := math.Inf(1)
	return []Problem{
		{
			Name: "hs6", Start: vector{-1.2, 1}, Minimum: 0,
			F:         func(x vector) float64 { return pow2(1 - x[0]) },
			Equations: func(x vector) vector { return vector{10 * (x[1] - x[0]*x[0])} },
		},
		{
			Name: "hs7", Start: vector{2, 2}, Minimum: -math.Sqrt(3),
			F:         func(x vector) float64 { return math.Log1p(x[0]*x[0]) - x[1] },
			Equations: func(x vector) vector { return vector{pow2(1+x[0]*x[0]) + x[1]*x[1] - 4} },
		},
		{
			Name: "hs10", Start: vector{-10, 10}, Minimum: -1,
			F:            func(x vector) float64 { return x[0] - x[1] },
			Inequalities: func(x vector) vector { return vector{1 - 3*x[0]*x[0] + 2*x[0]*x[1] - x[1]*x[1]} },
		},
		{
			Name: "hs14", Start: vector{2, 2}, Minimum: 9 - 2.875*math.Sqrt(7),
			F:            func(x vector) float64 { return pow2(x[0]-2) + pow2(x[1]-1) },
			Inequalities: func(x vector) vector { return vector{1 - x[0]*x[0]/4 - x[1]*x[1]} },
			Equations:    func(x vector) vector { return vector{x[0] - 2*x[1] + 1} },
		},
		{
			Name: "hs21", Start: vector{-1, -1}, Minimum: -99.96, Lower: vector{2, -50}, Upper: vector{50, 50},
			F:            func(x vector) float64 { return 0.01*x[0]*x[0] + x[1]*x[1] - 100 },
			Inequalities: func(x vector) vector { return vector{10*x[0] - x[1] - 10} },
		},
		{
			Name: "hs35", Start: vector{0.5, 0.5, 0.5}, Minimum: 1.0 / 9, Lower: vector{0, 0, 0}, Upper: vector{inf, inf, inf},
			F: func(x vector) float64 {
				return 9 - 8*x[0] - 6*x[1] - 4*x[2] + 2*x[0]*(x[0]+x[1]+x[2]) + 2*x[1]*x[1] + x[2]*x[2]
			},
			Inequalities: func(x vector) vector { return vector{3 - x[0] - x[1] - 2*x[2]} },
		},
		{
			Name: "hs39", Start: vector{2, 2, 2, 2}, Minimum: -1,
			F:         func(x vector) float64 { return -x[0] },
			Equations: func(x vector) vector { return vector{x[1] - pow3(x[0]) - x[2]*x[2], x[0]*x[0] - x[1] - x[3]*x[3]} },
		},
		{
			Name: "hs43", Start: vector{0, 0, 0, 0}, Minimum: -44,
			F: func(x vector) float64 {
				return x[0]*(x[0]-5) + x[1]*(x[1]-5) + x[2]*(2*x[2]-21) + x[3]*(x[3]+7)
			},
			Inequalities: func(x vector) vector {
				return vector{
					8 - x[0]*(x[0]+1) - x[1]*(x[1]-1) - x[2]*(x[2]+1) - x[3]*(x[3]-1),
					10 - x[0]*(x[0]-1) - 2*x[1]*x[1] - x[2]*x[2] - x[3]*(2*x[3]-1),
					5 - 2*x[0]*(x[0]+1) - x[1]*(x[1]-1) - x[2]*x[2] + x[3],
				}
			},
		},
		{
			Name: "hs65", Start: vector{-5, 5, 0}, Minimum: 0.9535288567, Lower: vector{-4.5, -4.5, -5}, Upper: vector{4.5, 4.5, 5},
			F:            func(x vector) float64 { return pow2(x[0]-x[1]) + pow2(x[0]+x[1]-10)/9 + pow2(x[2]-5) },
			Inequalities: func(x vector) vector { return vector{48 - x[0]*x[0] - x[1]*x[1] - x[2]*x[2]} },
		},
		{
			Name: "hs71", Start: vector{1, 5, 5, 1}, Minimum: 17.0140173, Lower: vector{1, 1, 1, 1}, Upper: vector{5, 5, 5, 5},
			F:            func(x vector) float64 { return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2] },
			Inequalities: func(x vector) vector { return vector{x[0]*x[1]*x[2]*x[3] - 25} },
			Equations:    func(x vector) vector { return vector{x[0]*x[0] + x[1]*x[1] + x[2]*x[2] + x[3]*x[3] - 40} },
		},
		{
			Name: "hs76", Start: vector{0.5, 0.5, 0.5, 0.5}, Minimum: -103.0 / 22, Lower: vector{0, 0, 0, 0}, Upper: vector{inf, inf, inf, inf},
			F: func(x vector) float64 {
				return x[0]*(x[0]-x[2]-1) + x[1]*(x[1]/2-3) + x[2]*(x[2]+x[3]+1) + x[3]*(x[3]/2-1)
			},
			Inequalities: func(x vector) vector {
				return vector{5 - x[0] - 2*x[1] - x[2] - x[3], 4 - 3*x[0] - x[1] - 2*x[2] + x[3], x[1] + 4*x[2] - 1.5}
			},
		},
		{
			Name: "hs100", Start: vector{1, 2, 0, 4, 0, 1, 1}, Minimum: 680.6300573,
			F: func(x vector) float64 {
				return pow2(x[0]-10) + 5*pow2(x[1]-12) + pow4(x[2]) + 3*pow2(x[3]-11) + 10*pow2(pow3(x[4])) +
					7*x[5]*x[5] + pow4(x[6]) - 4*x[5]*x[6] - 10*x[5] - 8*x[6]
			},
			Inequalities: func(x vector) vector {
				return vector{
					127 - 2*x[0]*x[0] - 3*pow4(x[1]) - x[2] - 4*x[3]*x[3] - 5*x[4],
					282 - 7*x[0] - 3*x[1] - 10*x[2]*x[2] - x[3] + x[4],
					196 - 23*x[0] - x[1]*x[1] - 6*x[5]*x[5] + 8*x[6],
					11*x[6] - 4*x[0]*x[0] - x[1]*x[1] + 3*x[0]*x[1] - 2*x[2]*x[2] - 5*x[5],
				}
			},
		},
	}
}

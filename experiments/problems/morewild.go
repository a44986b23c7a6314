package problems

import "math"

// A moreWildCase is one of the 53 problems of Moré and Wild, "Benchmarking
// derivative-free optimization algorithms", SIAM J. Optim. 20(1), 2009.
type moreWildCase struct {
	terms  func(x []float64, s squares) squares
	start  func(i, n int) float64
	n      int
	factor float64 // multiplies the standard start
}

func moreWildCases() []moreWildCase {
	var cases []moreWildCase
	// near adds a problem at its standard start, for each dimension.
	near := func(f func([]float64, squares) squares, start func(i, n int) float64, dims ...int) {
		for _, n := range dims {
			cases = append(cases, moreWildCase{f, start, n, 1})
		}
	}
	// nearAndFar also adds it at ten times that start.
	nearAndFar := func(f func([]float64, squares) squares, start func(i, n int) float64, dims ...int) {
		for _, n := range dims {
			cases = append(cases, moreWildCase{f, start, n, 1}, moreWildCase{f, start, n, 10})
		}
	}
	nearAndFar(linearFullRank, cycle(1), 9)
	nearAndFar(linearRank1, cycle(1), 7)
	nearAndFar(linearRank1ZeroRows, cycle(1), 7)
	nearAndFar(rosenbrockFit, cycle(-1.2, 1), 2)
	nearAndFar(helicalValley, cycle(-1, 0, 0), 3)
	nearAndFar(powellSingular, cycle(3, -1, 0, 1), 4)
	nearAndFar(freudensteinRoth, cycle(0.5, -2), 2)
	nearAndFar(bard, cycle(1), 3)
	near(kowalikOsborne, cycle(0.25, 0.39, 0.415, 0.39), 4)
	near(meyer, cycle(0.02, 4000, 250), 3)
	nearAndFar(watson, cycle(0.5), 6, 9, 12)
	near(box3D, cycle(0, 10, 20), 3)
	near(jennrichSampson, cycle(0.3, 0.4), 2)
	nearAndFar(brownDennis, cycle(25, 5, -5, -1), 4)
	near(chebyquad, evenlySpaced, 6, 7, 8, 9, 10, 11)
	near(brownAlmostLinear, cycle(0.5), 10)
	near(osborne1, cycle(0.5, 1.5, 1, 0.01, 0.02), 5)
	nearAndFar(osborne2, cycle(1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5), 11)
	near(bdqrticFit, cycle(1), 8, 10, 11, 12)
	near(cubeFit, cycle(0.5), 5, 6, 8)
	nearAndFar(mancino, mancinoStart, 5)
	near(mancino, mancinoStart, 8, 10)
	nearAndFar(mancino, mancinoStart, 12)
	nearAndFar(heart8, cycle(-0.3, -0.39, 0.3, -0.344, -1.2, 2.69, 1.59, -1.5), 8)
	return cases
}

func (c moreWildCase) problem() Problem {
	p := Problem{Start: make([]float64, c.n)}
	p.F = func(x []float64) float64 { return c.terms(x, squares{}).sum }
	p.Residuals = func(x []float64) []float64 { return c.terms(x, squares{residuals: []float64{}}).residuals }
	for i := range p.Start {
		p.Start[i] = c.factor * c.start(i, c.n)
	}
	return p
}

func linearFullRank(x []float64, s squares) squares {
	const m = 45
	shift := 2*sum(x)/m + 1
	for _, v := range x {
		s.add(v - shift)
	}
	s.repeat(m-len(x), -shift)
	return s
}

func linearRank1(x []float64, s squares) squares { return rank1Squares(x, 1, 35, s) }

func linearRank1ZeroRows(x []float64, s squares) squares {
	s = rank1Squares(x[1:len(x)-1], 2, 33, s)
	s.repeat(2, -1)
	return s
}

// rank1Squares adds i·t − 1 for i = 1…m, where t weighs x by
// consecutive integers from firstWeight.
func rank1Squares(x []float64, firstWeight, m int, s squares) squares {
	t := 0.0
	for j, v := range x {
		t += float64(firstWeight+j) * v
	}
	for i := range m {
		s.add(float64(i+1)*t - 1)
	}
	return s
}

func rosenbrockFit(x []float64, s squares) squares {
	s.addWeighted(100, x[1]-x[0]*x[0])
	s.add(1 - x[0])
	return s
}

func bdqrticFit(x []float64, s squares) squares {
	last := 5 * pow2(x[len(x)-1])
	for i := range len(x) - 4 {
		s.add(3-4*x[i], pow2(x[i])+2*pow2(x[i+1])+3*pow2(x[i+2])+4*pow2(x[i+3])+last)
	}
	return s
}

func cubeFit(x []float64, s squares) squares {
	s.add(x[0] - 1)
	for i := 1; i < len(x); i++ {
		s.addWeighted(100, x[i]-pow3(x[i-1]))
	}
	return s
}

func helicalValley(x []float64, s squares) squares {
	turns := 0.25
	if x[0] != 0 {
		turns = math.Atan(x[1]/x[0]) / (2 * math.Pi)
	}
	if x[0] < 0 {
		turns += 0.5
	}
	s.addWeighted(100, x[2]-10*turns)
	s.addWeighted(100, math.Hypot(x[0], x[1])-1)
	s.add(x[2])
	return s
}

func powellSingular(x []float64, s squares) squares {
	s.add(x[0] + 10*x[1])
	s.addWeighted(5, x[2]-x[3])
	s.add(pow2(x[1] - 2*x[2]))
	s.addWeighted(10, pow2(x[0]-x[3]))
	return s
}

func freudensteinRoth(x []float64, s squares) squares {
	a, b := x[0], x[1]
	s.add(a-13+((5-b)*b-2)*b, a-29+((1+b)*b-14)*b)
	return s
}

func watson(x []float64, s squares) squares {
	s.add(x[0], x[1]-x[0]*x[0]-1)
	for i := 1.0; i <= 29; i++ {
		// Horner's rule gives the polynomial with coefficients x, and its slope.
		var value, slope float64
		for j := len(x) - 1; j >= 0; j-- {
			slope = slope*i/29 + value
			value = value*i/29 + x[j]
		}
		s.add(slope - value*value - 1)
	}
	return s
}

func box3D(x []float64, s squares) squares {
	for i := 1.0; i <= 10; i++ {
		t := i / 10
		s.add(math.Exp(-t*x[0]) - math.Exp(-t*x[1]) - x[2]*(math.Exp(-t)-math.Exp(-i)))
	}
	return s
}

func jennrichSampson(x []float64, s squares) squares {
	for i := 1.0; i <= 10; i++ {
		s.add(2 + 2*i - math.Exp(i*x[0]) - math.Exp(i*x[1]))
	}
	return s
}

func brownDennis(x []float64, s squares) squares {
	for i := 1.0; i <= 20; i++ {
		t := i / 5
		s.add(pow2(x[0]+t*x[1]-math.Exp(t)) + pow2(x[2]+x[3]*math.Sin(t)-math.Cos(t)))
	}
	return s
}

// chebyquad measures how far x is from the nodes of an equally weighted
// quadrature rule on [0, 1], by the shifted Chebyshev polynomials.
func chebyquad(x []float64, s squares) squares {
	var sums [11]float64 // the suite's largest n
	for _, v := range x {
		t := 2*v - 1
		previous, current := 1.0, t
		for i := range x {
			sums[i] += current
			previous, current = current, 2*t*current-previous
		}
	}
	for i := range x {
		integral := 0.0
		if degree := i + 1; degree%2 == 0 {
			integral = -1 / float64(degree*degree-1)
		}
		s.add(sums[i]/float64(len(x)) - integral)
	}
	return s
}

func brownAlmostLinear(x []float64, s squares) squares {
	n := len(x)
	shift, product := sum(x)-float64(n+1), x[n-1]
	for _, v := range x[:n-1] {
		s.add(v + shift)
		product *= v
	}
	s.add(product - 1)
	return s
}

func mancino(x []float64, s squares) squares {
	for i, v := range x {
		s.add(mancinoResidual(v, i, len(x)))
	}
	return s
}

func mancinoStart(i, n int) float64 { return -8.710996e-4 * mancinoResidual(0, i, n) }

func mancinoResidual(x float64, i, n int) float64 {
	i1, waves := float64(i+1), 0.0
	for j := range n {
		v := math.Sqrt(x*x + i1/float64(j+1))
		sin, cos := math.Sincos(math.Log(v))
		waves += v * (sin*pow4(sin) + cos*pow4(cos))
	}
	return 1400*x + pow3(i1-50) + waves
}

// heart8 is the dipole model of the heart. Its eight equations are the real and
// imaginary parts of p·tᵏ + q·uᵏ = σₖ, for k = 0…3.
func heart8(x []float64, s squares) squares {
	p, q := complex(x[0], x[2]), complex(x[1], x[3])
	t, u := complex(x[4], x[6]), complex(x[5], x[7])
	for _, moment := range [...]complex128{-0.69 - 0.044i, -1.57 - 1.31i, -2.65 + 2i, -12.6 + 9.48i} {
		r := p + q - moment
		s.add(real(r), imag(r))
		p, q = p*t, q*u
	}
	return s
}

func sum(x []float64) (s float64) {
	for _, v := range x {
		s += v
	}
	return s
}

package problems

import "math"

// A family is one problem of the paper's suite, at every dimension.
//
// In the formulas of this file indices start at 0, and i1 is the index counted
// from 1, as the literature has it.
type family struct {
	name    string
	minDim  int
	f       func(x []float64) float64
	start   func(i, n int) float64
	minimum func(n int) float64 // nil if there is no closed form
}

func families() []family {
	zero := func(int) float64 { return 0 }
	return []family{
		{"rosenbrock", 2, rosenbrock, cycle(-1.2, 1), zero},
		{"dixonprice", 1, dixonPrice, cycle(2), zero},
		{"trid", 1, trid, cycle(0), func(n int) float64 { return -float64(n*(n+4)*(n-1)) / 6 }},
		{"edensch", 2, edensch, cycle(8), nil},
		{"cube", 1, cube, cycle(-1.2, 1), zero},
		{"genrose", 2, genRose, evenlySpaced, zero},
		{"scaledrosen", 2, scaledRosen, scaledRosenStart, zero},
		{"engval1", 2, engval1, cycle(2), nil},
		{"fletchcr", 2, fletchcr, cycle(0), zero},
		{"nondquar", 2, nondquar, cycle(1, -1), zero},
		{"quartc", 1, quartc, cycle(2), zero},
		{"himmelbh", 1, himmelbh, cycle(1), zero},
		{"bdqrtic", 5, bdqrtic, cycle(1), nil},
		{"cragglvy", 4, cragglvy, func(i, _ int) float64 { return float64(min(i+1, 2)) }, nil},
		{"reactorcascade", 1, reactorCascade, cycle(-1), nil},
		{"pipelinedesign", 1, pipelineDesign, cycle(1), nil},
		{"seqprocess", 1, seqProcess, cycle(1), nil},
	}
}

func (f family) problem(n int) Problem {
	p := Problem{F: f.f, Start: make([]float64, n)}
	for i := range p.Start {
		p.Start[i] = f.start(i, n)
	}
	if f.minimum != nil {
		p.Minimum = f.minimum(n)
	} else {
		p.Minimum = recordedMinimum(paperSuite, f.name, n)
	}
	return p
}

// cycle returns the start that repeats values.
func cycle(values ...float64) func(i, n int) float64 {
	return func(i, _ int) float64 { return values[i%len(values)] }
}

func evenlySpaced(i, n int) float64 { return float64(i+1) / float64(n+1) }

func pow2(x float64) float64 { return x * x }
func pow3(x float64) float64 { return x * x * x }
func pow4(x float64) float64 { return pow2(x * x) }

func rosenbrock(x []float64) (f float64) {
	for i := range len(x) - 1 {
		f += rosenbrockTerm(x[i], x[i+1])
	}
	return f
}

func rosenbrockTerm(a, b float64) float64 { return 100*pow2(b-a*a) + pow2(1-a) }

func dixonPrice(x []float64) float64 {
	f := pow2(x[0] - 1)
	for i := 1; i < len(x); i++ {
		f += float64(i+1) * pow2(2*x[i]*x[i]-x[i-1])
	}
	return f
}

func trid(x []float64) float64 {
	f := pow2(x[0] - 1)
	for i := 1; i < len(x); i++ {
		f += pow2(x[i]-1) - x[i]*x[i-1]
	}
	return f
}

func edensch(x []float64) float64 {
	f := 16.0
	for i := range len(x) - 1 {
		f += pow4(x[i]-2) + pow2(x[i]*x[i+1]-2*x[i+1]) + pow2(x[i+1]+1)
	}
	return f
}

func cube(x []float64) float64 {
	f := pow2(x[0] - 1)
	for i := 1; i < len(x); i++ {
		f += 100 * pow2(x[i]-pow3(x[i-1]))
	}
	return f
}

func genRose(x []float64) (f float64) {
	for i := 1; i < len(x); i++ {
		f += 100*pow2(x[i]-x[i-1]*x[i-1]) + pow2(x[i]-1)
	}
	return f
}

func scaledRosen(x []float64) (f float64) {
	previous := x[0]
	for i := 1; i < len(x); i++ {
		next := rosenScale(i, len(x)) * x[i]
		f += rosenbrockTerm(previous, next)
		previous = next
	}
	return f
}

func rosenScale(i, n int) float64 { return math.Pow(10, float64(i)/float64(n-1)) }

func scaledRosenStart(i, n int) float64 { return cycle(-1.2, 1)(i, n) / rosenScale(i, n) }

func engval1(x []float64) (f float64) {
	for i := range len(x) - 1 {
		f += pow2(x[i]*x[i]+x[i+1]*x[i+1]) - 4*x[i] + 3
	}
	return f
}

func fletchcr(x []float64) (f float64) {
	for i := range len(x) - 1 {
		f += 100 * pow2(x[i+1]-x[i]+1-x[i]*x[i])
	}
	return f
}

func nondquar(x []float64) float64 {
	last := len(x) - 1
	f := pow2(x[0]-x[1]) + pow2(x[last-1]-x[last])
	for i := range len(x) - 2 {
		f += pow4(x[i] + x[i+1] + x[last])
	}
	return f
}

func quartc(x []float64) (f float64) {
	for i := range x {
		f += pow4(x[i] - float64(i+1))
	}
	return f
}

func himmelbh(x []float64) (f float64) {
	for i := 0; i+1 < len(x); i += 2 {
		a, b := x[i], x[i+1]
		f += pow2(a*a+b-11) + pow2(a+b*b-7)
	}
	if len(x)%2 == 1 {
		f += pow2(x[len(x)-1] - 3)
	}
	return f
}

func bdqrtic(x []float64) (f float64) {
	last := 5 * pow2(x[len(x)-1])
	for i := range len(x) - 4 {
		f += pow2(3-4*x[i]) + pow2(pow2(x[i])+2*pow2(x[i+1])+3*pow2(x[i+2])+4*pow2(x[i+3])+last)
	}
	return f
}

func cragglvy(x []float64) (f float64) {
	for i := 0; i+3 < len(x); i += 2 {
		a, b, c, d := x[i], x[i+1], x[i+2], x[i+3]
		f += pow4(math.Exp(a)-b) + 100*pow2(pow3(b-c)) + pow4(math.Tan(c-d)+c-d) + pow2(pow4(a)) + pow2(d-1)
	}
	if len(x)%2 == 1 {
		f += pow2(x[len(x)-1] - 1)
	}
	return f
}

// reactorCascade sizes a chain of stirred tanks, with volumes e^x: it weighs
// what leaves the last tank unconverted against the cost of the tanks.
func reactorCascade(x []float64) float64 {
	n := float64(len(x))
	concentration, cost := 1.0, roughness(x)
	for i := range x {
		i1, volume := float64(i+1), math.Exp(x[i])
		concentration /= 1 + (0.5+i1/n)*volume/n
		cost += volume*(1+concentration) + 0.1*x[i]*x[i]
	}
	return 50*concentration + cost/n
}

// pipelineDesign sizes the segments of a pipe, with diameters e^x: it weighs
// their material against the loss of pressure.
func pipelineDesign(x []float64) float64 {
	n := float64(len(x))
	var material, loss float64
	for i := range x {
		length, flow := float64(1+(i+1)%3), (n-float64(i))/n
		material += length * math.Exp(1.5*x[i])
		loss += length * flow * flow * math.Exp(-5*x[i])
	}
	return material/n + pow2(loss/n) + 0.5*roughness(x)/n
}

// seqProcess steers a nonlinear recurrence along a sine wave.
func seqProcess(x []float64) (f float64) {
	state := 0.0
	for i := range x {
		i1 := float64(i + 1)
		state = 0.8*state + 0.1*math.Sin(state) + x[i]
		f += pow2(state-2*math.Sin(i1/2)) + 0.1*pow4(x[i])
	}
	return f
}

func roughness(x []float64) (sum float64) {
	for i := range len(x) - 1 {
		sum += pow2(x[i+1] - x[i])
	}
	return sum
}

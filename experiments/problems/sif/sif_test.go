package sif

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"pgregory.net/rapid"

	"github.com/buplab/buplab"
)

var inf = math.Inf(1)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// free reads a problem in the free format, whose data start on line 3.
func free(data string, functions ...string) (*Problem, error) {
	text := "NAME          T\nFREE FORMAT\n" + data + "\nENDATA\n"
	for i, part := range functions {
		text += []string{"ELEMENTS", "GROUPS"}[i] + "\nFREE FORMAT\n" + part + "\nENDATA\n"
	}
	return Read(strings.NewReader(text))
}

func near(a, b float64) bool { return scalar.EqualWithinAbsOrRel(a, b, 1e-12, 1e-12) }

func point(t *rapid.T, n int) []float64 {
	return rapid.SliceOfN(rapid.Float64Range(-3, 3), n, n).Draw(t, "x")
}

func TestAFitAgreesWithItsFormula(t *testing.T) {
	p := must(Load("testdata/DECAY.SIF", "M=7", "RATE = 2.5D-1"))
	if p.Name != "DECAY" || p.Residuals != 7 || !slices.Equal(p.Variables, []string{"A", "K"}) {
		t.Fatalf("%s has %d residuals and the variables %v", p.Name, p.Residuals, p.Variables)
	}
	rapid.Check(t, func(t *rapid.T) {
		x, got, want := point(t, 2), make([]float64, 7), make([]float64, 7)
		for i := range want {
			time := float64(i + 1)
			want[i] = (x[0]*math.Exp(-x[1]*time) - 2*math.Exp(-time/4)) / math.Sqrt(time)
		}
		if f := p.Evaluate(x, got, nil); !floats.EqualApprox(got, want, 1e-12) || !near(f, floats.Dot(want, want)) {
			t.Errorf("f = %v with the residuals %v, want %v", f, got, want)
		}
	})
}

func TestAConstrainedProblemAgreesWithItsFormula(t *testing.T) {
	p := must(Load("testdata/RING.SIF"))
	got := fmt.Sprint(p.Start, p.Lower, p.Upper, p.Constraints, p.Residuals)
	if want := "[5 -1 0] [-5 -Inf 0] [5 +Inf +Inf] [{RING 0 3} {LINE 0 0} {CAP -Inf 0}] 0"; got != want {
		t.Fatalf("got  %s\nwant %s", got, want)
	}
	roles, objective := p.Outputs(true)
	if want := []buplab.Role{"f", "ge", "le", "eq", "le"}; !slices.Equal(roles, want) {
		t.Fatalf("the roles are %v, want %v", roles, want)
	}
	rapid.Check(t, func(t *rapid.T) {
		x := point(t, 3)
		ring := x[0]*x[0] + x[1]*x[1]
		want := []float64{
			x[0]*x[1] + x[2]*x[2] + 3*math.Pow(math.Abs(x[0]-x[1]), 1.5) - x[0]/4,
			ring - 1, ring - 4, x[0] + 2*x[2] - 1, (x[1] - 3) / 2,
		}
		if got := must(objective(x)); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("the outputs are %v, want %v", got, want)
		}
		constraints := make([]float64, 3)
		p.Evaluate(x, nil, constraints)
		if got, want := p.Violation(constraints), max(-want[1], want[2], math.Abs(want[3]), want[4]); !near(got, want) {
			t.Errorf("the violation is %v, want %v", got, want)
		}
	})
}

func TestEvaluationIsConcurrentAndDoesNotAllocate(t *testing.T) {
	p := must(Load("testdata/DECAY.SIF", "M=100"))
	residuals := make([]float64, p.Residuals)
	if allocations := testing.AllocsPerRun(100, func() { p.Evaluate(p.Start, residuals, nil) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
	var workers sync.WaitGroup
	for i := range 4 {
		x := []float64{float64(i), 1}
		want := p.Evaluate(x, nil, nil)
		workers.Go(func() {
			for range 1000 {
				if got := p.Evaluate(x, nil, nil); got != want {
					t.Errorf("f(%v) = %v, and before %v", x, got, want)
					return
				}
			}
		})
	}
	workers.Wait()
}

func TestParametersAndLoops(t *testing.T) {
	for cards, want := range map[string]float64{
		"IE A_7;IS B A 2;RI V B":                      -5,
		"IE A_2;ID B A -7;RI V B":                     -3,
		"IE A_7;IE B_2;I/ C A_B;I- D C_A;RI V D":      -4,
		"IE A_7;IM B A 2;I* C A_B;I+ D C_A;RI V D":    105,
		"RE A_-2.9;IR B A;I= C B;IA D C 1;RI V D":     -1,
		"RE A_4.0;RD B A 1.0;RS C B 1.0;RA V C 1.5+1": 15.75,
		"RF A SQRT 9.0;R( B HYPTAN_A;R/ V B_A":        math.Tanh(3) / 3,
		"IE V_1;RE V_2.0":                             2,
		"IE I_3;IE J_-4;AE A(I,,J)_6.0;R= V A3,-4":    6,
		"RE 1/(N+1)_0.25;A= V 1/(N+1)":                0.25,

		"RE V_0;DO I 1_3;DO J I_3;RI X J;R+ V V_X;ND":          14,
		"RE V_0;DO I 1_2;DO J 1_3;OD J;RA V V 1.0;OD I":        2,
		"RE V_0;DO I 7_2;DI I -2;RI X I;RM V V 10;R+ V V_X;ND": 753,
		"RE V_1;DO I 2_1;RE V_2;ND":                            1,
		"RE V_1;DO I 2_1;DI I 3;RE V_2;ND":                     1,
	} {
		p, err := free(cards + "\nVARIABLES;_X;GROUPS;ZN F X_V")
		if err != nil {
			t.Errorf("%s: %v", cards, err)
		} else if got := p.Evaluate([]float64{1}, nil, nil); !near(got, want) {
			t.Errorf("%s gives %v, want %v", cards, got, want)
		}
	}
}

func TestBounds(t *testing.T) {
	for cards, want := range map[string][2]float64{
		"":                          {0, inf},
		"FX B X 2":                  {2, 2},
		"XR B 'DEFAULT';XU B X 2":   {-inf, 2},
		"LO B X -1E20;UP B X 1D+30": {-inf, inf},
		"LO B X 1;LO OTHER X 2":     {1, inf},
		"MI B X":                    {-inf, 0},
		"UP B X 0":                  {-inf, 0},
		"MI B X;PL B X":             {-inf, inf},
		"UP B X 3;MI B X":           {-inf, 3},
		"UP B X 0;LO B X -1":        {-1, 0},
		"LO B 'DEFAULT' 1;MI B X":   {-inf, inf},
	} {
		if p := must(free("VARIABLES;_X;BOUNDS;" + cards)); [2]float64{p.Lower[0], p.Upper[0]} != want {
			t.Errorf("%s gives [%v, %v], want %v", cards, p.Lower[0], p.Upper[0], want)
		}
	}
}

func TestGroupsCombineAndHaveDefaults(t *testing.T) {
	p := must(free(`GROUPS;L A;G B;DE C A 2 B -1;G A
		VARIABLES;_X A 1 B 10;_X A 2;_X 'SCALE' 5
		CONSTANTS;_C 'DEFAULT' 1;_C B 0
		RANGES;_R 'DEFAULT' -4`))
	values := make([]float64, 3)
	p.Evaluate([]float64{1}, nil, values)
	if got, want := fmt.Sprint(p.Constraints, values), "[{A -4 0} {B 0 4} {C 0 0}] [2 10 -5]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestOnlyPositiveMultiplesOfSquaresAreResiduals(t *testing.T) {
	for formula, want := range map[string]float64{
		"T*T": -3, "T**2": -3, "4*T*T": -6, "T**2.0/0.25": -6,
		"T": 0, "-T*T": 0, "T**4": 0, "T*T+1": 0, "ABS(T)*T": 0,
	} {
		p := must(free("VARIABLES;_X;GROUPS;N F X 1;GROUP TYPE;GV G T;GROUP USES;T F G", "", "INDIVIDUALS;T G;F__"+formula))
		residuals := make([]float64, p.Residuals)
		if p.Evaluate([]float64{-3}, residuals, nil); floats.Sum(residuals) != want {
			t.Errorf("%s has the residuals %v at −3, want %v", formula, residuals, want)
		}
	}
}

const oneElement = "VARIABLES;_X;GROUPS;N F;ELEMENT TYPE;EV E X;ELEMENT USES;T E E;V E X_X;GROUP USES;E F E"

func TestExpressionsFollowFortran(t *testing.T) {
	const x = 1.5
	for formula, want := range map[string]float64{
		"-X**2": -2.25, "2**3**2": 512, "X-1-2": -1.5, "12/X/2": 4, "X*-2": -3, "X**-2": 1 / 2.25, "(-X)**3": -3.375,
		"7/2*X": 4.5, "X*7/2": 5.25, "2**(-1)": 0, "-7/2": -3, "7./2": 3.5, "1.D1+.5e-1": 10.05,
		"INT(3*X)/3": 1, "NINT(-X)": -2, "DBLE(7)/2": 3.5, "MOD(-7,3)": -1, "AINT(3*X)/8": 0.5,
		"SIGN(X,-1.0)": -x, "DIM(1.0,X)": 0, "MAX(1.0,X,-3.0)": x, "MIN(7,9)/2": 3,
		"datan2(x,-1.0)": math.Atan2(x, -1), "LOG10(X)+ALOG(X)": math.Log10(x) + math.Log(x),
		"1.LT.X.AND..NOT.X.GT.2.": 1, ".TRUE..OR.X.EQ.1.AND..FALSE.": 1, "X>=2.EQV..FALSE.": 1,
	} {
		p, err := free(oneElement, "INDIVIDUALS;T E;F__"+formula)
		if err != nil {
			t.Errorf("%s: %v", formula, err)
		} else if got := p.Evaluate([]float64{x}, nil, nil); !near(got, want) {
			t.Errorf("%s is %v, want %v", formula, got, want)
		}
	}
}

func TestWhatTheValueDoesNotNeedCannotSpoilIt(t *testing.T) {
	p := must(free(oneElement, "INDIVIDUALS;T E;A SLOPE_UNSET*2;A OK_X.GT.0;E OK Y 0;I OK Y LOG(X);F__Y;G X_(("))
	if got := p.Evaluate([]float64{-1}, nil, nil); got != 0 {
		t.Errorf("f(−1) = %v", got)
	}
}

func TestRefusalsGiveTheLineAndTheReason(t *testing.T) {
	for _, c := range []struct{ data, elements, want string }{
		{"VARIABLES;_X\nGROUPS;N F Y 1", "", `line 4: there is no variable named "Y"`},
		{"VARIABLES;_X\nGROUPS;N F X 1,5", "", `line 4: "1,5" is not a number`},
		{"VARIABLES;_X\nGROUPS;Q F", "", `line 4: the code "Q" has no meaning after GROUPS`},
		{"VARIABLES;_X\nGROUPS;N F 'SCALE' 0", "", "line 4: a group cannot have a scale of 0"},
		{"VARIABLES;X X(I)", "", `line 3: the integer parameter "I" has no value`},
		{"IE Z_0;ID A Z 1", "", `line 3: the integer parameter "A" would be +Inf`},
		{"VARIABLES;DO I 1_2;_X\nGROUPS", "", "line 3: no OD or ND ends this loop"},
		{"DO I 1_2\nDI I 0;ND", "", "line 4: a loop with an increment of 0"},
		{"VARIABLES;_X\nBOUNDS;UP B X -1", "", "line 4: the variable X cannot start at 0 within the bounds 0 and -1"},
		{"GROUPS;N F", "", "line 1: the problem has no variables"},
		{oneElement, "", `line 3: no F card gives the value of the type "E"`},
		{oneElement, "TEMPORARIES\nF SOLVE", "line 8: SOLVE is an external Fortran routine"},
		{oneElement, "INDIVIDUALS;T E\nF__BESSEL(X)", "line 8: BESSEL is not an intrinsic function"},
		{oneElement, "INDIVIDUALS;T E\nF__SIN(X,X)", "line 8: SIN takes 1 arguments, not 2"},
		{oneElement, "INDIVIDUALS;T E\nF__(X+1", "line 8: a bracket is not closed"},
		{oneElement, "INDIVIDUALS;T E\nA Y_Z\nF__Y", "line 8: Z has no value here"},
		{strings.Replace(oneElement, "V E X_X", "", 1), "INDIVIDUALS;T E;F__X", "line 3: no V card sets X"},

		{"DO I 1_2000000000;ND", "", "line 3: with this loop of 2000000000 passes"},
		{"DO I 1_100000\nDO J 1_100000;ND", "", "line 4: with this loop of 100000 passes"},
		{strings.Repeat("DO I 1_1;", 11), "", "line 3: loops are nested past the limit of 10"},
		{"VARIABLES;DO I 1_20000;X X(I);ND", "", "line 3: there are more variables than the limit of 10000"},
		{oneElement, "INDIVIDUALS;T E;F__X" + strings.Repeat(";F+__+X", 101), "more continuation cards than the limit of 100"},
		{strings.Repeat("*", maxBytes), "", "larger than the limit of 16 MB"},
	} {
		if _, err := free(c.data, c.elements); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %s", c.data+c.elements, err, c.want)
		}
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	text := string(must(os.ReadFile("testdata/RING.SIF")))
	want := must(Read(strings.NewReader(text))).Evaluate([]float64{1, 2, 3}, nil, nil)
	for name, variant := range map[string]string{
		"CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "byte-order mark": "\ufeff" + text,
		"CR": strings.ReplaceAll(text, "\n", "\r"), "Latin-1": "* G\xe9rard\n" + text,
		"padded": strings.ReplaceAll(text, "\n", "  \t\n\n"), "no last newline": strings.TrimSpace(text),
	} {
		if p, err := Read(strings.NewReader(variant)); err != nil || p.Evaluate([]float64{1, 2, 3}, nil, nil) != want {
			t.Errorf("%s: another problem, or %v", name, err)
		}
	}
	for variant, want := range map[string]string{
		strings.Replace(text, " N  GAP", " N\tGAP", 1): "line 6: a tab",
		strings.Replace(text, "RANGES", "RANGE", 1):    `line 18: "RANGE" starts in column 1`,
		strings.Split(text, "BOUNDS")[0]:               "line 19: the file ends without ENDATA",
		"<html>":                                       "line 1: a SIF file starts with a NAME card",
	} {
		if _, err := Read(strings.NewReader(variant)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWrongParametersAreRefused(t *testing.T) {
	for parameter, want := range map[string]string{
		"N=3": "the file's parameters are M, RATE", "M=2.5": "M is a whole number", "M": "such as N=40",
		"M=1000000000": "with this loop of 1000000000 passes",
	} {
		if _, err := Load("testdata/DECAY.SIF", parameter); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", parameter, err, want)
		}
	}
}

// FuzzRead asks that any text be refused, or give a problem that keeps its promises.
func FuzzRead(f *testing.F) {
	f.Add(string(must(os.ReadFile("testdata/DECAY.SIF"))))
	f.Add(string(must(os.ReadFile("testdata/RING.SIF"))))
	f.Add("NAME\nFREE FORMAT\nDO I 1_3;DI I 2;AE A(I)_1;ND;" + oneElement + "\nENDATA\nELEMENTS\nFREE FORMAT\nINDIVIDUALS;T E;F__MAX(X,2)**3/INT(X)\nENDATA")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Read(strings.NewReader(text))
		if err != nil {
			return
		}
		for i, start := range p.Start {
			if !(p.Lower[i] <= start && start <= p.Upper[i]) || math.IsInf(start, 0) {
				t.Fatalf("the start %v is outside [%v, %v]", start, p.Lower[i], p.Upper[i])
			}
		}
		residuals := make([]float64, p.Residuals)
		value := p.Evaluate(p.Start, residuals, make([]float64, len(p.Constraints)))
		if sum := floats.Dot(residuals, residuals); p.Residuals > 0 && 1e-100 < value && value < 1e100 && math.Abs(sum-value) > 1e-9*value {
			t.Fatalf("the squares sum to %v, but f = %v", sum, value)
		}
		roles, objective := p.Outputs(true)
		if outputs := must(objective(p.Start)); len(outputs) != len(roles) {
			t.Fatalf("%d outputs for %d roles", len(outputs), len(roles))
		}
	})
}

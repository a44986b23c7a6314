package repair

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// scene is a repair request at the origin with radius 1 and a random diagonal
// precision. Its set begins as the centre alone.
type scene struct {
	*framework.RepairRequest
	certificate *framework.Certificate
	n, paid     int
	precision   []float64
}

func newScene(t *testing.T, n int, seed uint64) *scene {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	s := &scene{n: n, precision: make([]float64, framework.CoefficientCount(n))}
	s.certificate = &framework.Certificate{
		Completion: framework.NewCompletion(set), Threshold: 0.01 / float64(4*n+3), Reach: 1.5, Size: 2*n + 1,
	}
	s.RepairRequest = &framework.RepairRequest{
		History: framework.NewHistory(n), Radius: 1, Geometry: s.certificate, Rand: rand.New(rand.NewPCG(seed, 7)), Kernels: set,
		Evaluate: func(x []float64) (int, error) { s.paid++; return s.History.Append(x, 0), nil },
	}
	for i := range s.precision {
		s.precision[i] = 0.1 + 0.9*s.Rand.Float64()
	}
	s.Set = []int{s.History.Append(make([]float64, n), 0)}
	s.certificate.SetPrecision(framework.Precision{Diagonal: s.precision}, make([]float64, n), 1)
	return s
}

// sphere puts count random points at distance 1 in the history.
func (s *scene) sphere(count int) (indices []int) {
	for range count {
		indices = append(indices, s.History.Append(randomDirection(s.n, s.Rand), 0))
	}
	return indices
}

// spoil makes the set the fallback set with its last few points moved next to
// the centre. Each adds an eigenvalue near zero.
func (s *scene) spoil(few int) {
	for k := range 2 * s.n {
		x := make([]float64, s.n)
		if x[k/2] = float64(1 - 2*(k%2)); k >= 2*s.n-few {
			x[k/2] *= 1e-5
		}
		s.Set = append(s.Set, s.History.Append(x, 0))
	}
}

func (s *scene) points(indices []int) [][]float64 {
	return (&pass{request: s.RepairRequest}).points(indices)
}

// geometry computes (49) from its definition.
func (s *scene) geometry(points [][]float64) *mat.SymDense {
	b := mat.NewDense(len(points), len(s.precision), nil)
	for i, x := range points {
		framework.Features(b.RawRowView(i), x)
		for k, w := range s.precision {
			b.Set(i, k, b.At(i, k)/math.Sqrt(w))
		}
	}
	var m mat.SymDense
	m.SymOuterK(1, b)
	return &m
}

func (s *scene) lambdaMin(points [][]float64) float64 {
	var eigen mat.EigenSym
	eigen.Factorize(s.geometry(points), false)
	return eigen.Values(nil)[0]
}

func (s *scene) repair(t *testing.T, strategy *Certified) []int {
	t.Helper()
	s.certificate.Factor(s.History, s.Set, slices.Repeat([]float64{s.certificate.Threshold}, len(s.Set)))
	set, err := strategy.Repair(s.RepairRequest)
	if err != nil {
		t.Fatal(err)
	}
	if len(set) != s.certificate.Size || set[0] != s.Set[0] || s.lambdaMin(s.points(set)) < s.certificate.Threshold {
		t.Fatalf("the repaired set %v is not certified", set)
	}
	for _, x := range s.points(set) {
		if floats.Norm(x, 2) > s.certificate.Reach || !s.Box.Contains(x) {
			t.Fatalf("%v is out of reach or out of bounds", x)
		}
	}
	return set
}

func (s *scene) bruteForce(set, pool [][]float64) (best swap, feasible bool) {
	best.lambdaMin = s.certificate.Threshold
	for place := 1; place < s.certificate.Size; place++ {
		for candidate, x := range pool {
			if len(set) < s.certificate.Size && place != len(set) {
				continue
			}
			swapped := slices.Concat(set[:place], [][]float64{x}, set[min(place+1, len(set)):])
			if lambda := s.lambdaMin(swapped); lambda > best.lambdaMin {
				best, feasible = swap{candidate, place, lambda}, true
			}
		}
	}
	return best, feasible
}

func TestReplaceOnePicksWhatBruteForcePicks(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(160) {
		s := newScene(t, 2+int(seed%5), seed)
		switch seed % 4 {
		case 0: // one point short
			s.Set = append(s.Set, s.sphere(2*s.n-1)...)
		case 1: // singular
			s.Set = append(s.Set, s.sphere(2*s.n-1)...)
			s.Set = slices.Insert(s.Set, 2, s.Set[len(s.Set)-1])
		case 2: // beyond one swap
			s.spoil(2)
		default:
			s.Set = append(s.Set, s.sphere(2*s.n)...)
		}
		set, pool := s.points(s.Set), samplePool("ball", 12, s.RepairRequest)
		fast := swapper{certificate: s.certificate, kernels: s.Kernels}
		if !fast.load(set, pool) {
			t.Fatal("the set was refused")
		}
		got, gotFeasible := fast.best(0, len(pool))
		want, wantFeasible := s.bruteForce(set, pool)
		outcomes[wantFeasible]++
		// Twins tie, so the point dropped is compared and not its place.
		samePoint := got.place == want.place || got.place < len(set) && slices.Equal(set[got.place], set[want.place])
		if gotFeasible != wantFeasible || got.candidate != want.candidate || !samePoint || math.Abs(got.lambdaMin/want.lambdaMin-1) > 1e-6 {
			t.Errorf("seed %d: got %+v (%v), want %+v (%v)", seed, got, gotFeasible, want, wantFeasible)
		}
	}
	if outcomes[true] < 40 || outcomes[false] < 40 {
		t.Errorf("too few cases of one kind: %v", outcomes)
	}
}

func TestLeverageDropsTheMostNearlyDependentPoint(t *testing.T) {
	for seed := range uint64(20) {
		s := newScene(t, 4, seed)
		s.certificate.Threshold = 1e-10
		set := s.points(append(s.Set, s.sphere(8)...))
		var inverse mat.Dense
		if err := inverse.Inverse(s.geometry(set)); err != nil {
			t.Fatal(err)
		}
		want := 1
		for place := 2; place < len(set); place++ {
			if inverse.At(place, place) > inverse.At(want, want) {
				want = place
			}
		}
		fast := swapper{certificate: s.certificate, kernels: s.Kernels, byLeverage: true}
		fast.load(set, samplePool("ball", 5, s.RepairRequest))
		if got, _ := fast.best(0, 5); got.place != want {
			t.Errorf("seed %d: dropped %d, want %d", seed, got.place, want)
		}
	}
}

func TestEachStageOfRepairCostsWhatThePaperSays(t *testing.T) {
	const n = 4
	for _, c := range []struct {
		name    string
		arrange func(*scene, *Certified)
		cost    int
	}{
		{"sound already", func(s *scene, _ *Certified) { s.spoil(0) }, 0},
		{"one old point", func(s *scene, c *Certified) { s.spoil(1); s.sphere(5); c.Rebuild = false }, 0},
		{"one new point", func(s *scene, _ *Certified) { s.spoil(1) }, 1},
		{"reuse off", func(s *scene, c *Certified) { s.spoil(1); s.sphere(5); c.Reuse = false }, 1},
		{"no attempts", func(s *scene, c *Certified) { s.spoil(1); c.Attempts = 0 }, 2 * n},
		{"three points short", func(s *scene, _ *Certified) { s.spoil(0); s.Set, s.History = s.Set[:6], s.prefix(6) }, 3},
		{"four points short", func(s *scene, _ *Certified) { s.spoil(0); s.Set, s.History = s.Set[:5], s.prefix(5) }, 2 * n},
		{"rebuilt", func(s *scene, _ *Certified) { s.spoil(3); s.sphere(20) }, 0},
		{"rebuild off", func(s *scene, c *Certified) { s.spoil(3); s.sphere(20); c.Rebuild = false }, 2 * n},
		{"fallback", func(s *scene, _ *Certified) { s.spoil(2) }, 2 * n},
		{"on a bound", func(s *scene, _ *Certified) {
			s.Box = framework.Box{Lower: []float64{0, -9, -9, -9}, Upper: []float64{9, 9, 9, 9}}
		}, 2 * n},
	} {
		for _, sampling := range []string{"ball", "variance", "orthogonal", "axes"} {
			t.Run(c.name+"/"+sampling, func(t *testing.T) {
				s, strategy := newScene(t, n, 3), NewCertified()
				strategy.Sampling = sampling
				c.arrange(s, strategy)
				if s.repair(t, strategy); s.paid != c.cost {
					t.Errorf("paid for %d points, want %d", s.paid, c.cost)
				}
			})
		}
	}
}

func (s *scene) prefix(count int) *framework.History {
	history := framework.NewHistory(s.n)
	for i := range count {
		history.Append(s.History.Point(i), 0)
	}
	return history
}

func TestCandidatesLieInTheTrustRegion(t *testing.T) {
	s := newScene(t, 5, 1)
	s.spoil(2) // leaves the last variable unexplored
	s.certificate.Factor(s.History, s.Set, slices.Repeat([]float64{1e-6}, len(s.Set)))
	for _, sampling := range []string{"ball", "variance", "orthogonal", "axes"} {
		pool := samplePool(sampling, 23, s.RepairRequest)
		if len(pool) != 23 || slices.ContainsFunc(pool, func(x []float64) bool { return !(floats.Norm(x, 2) <= 1+1e-12) }) {
			t.Errorf("%s: %v", sampling, pool)
		}
		if sampling == "variance" && math.Abs(pool[0][4]) < 0.98 {
			t.Errorf("the first candidate %v is not along the unexplored variable", pool[0])
		}
		if cosine := floats.Dot(pool[0], pool[2]); sampling == "orthogonal" && math.Abs(cosine) > 1e-12 {
			t.Errorf("two directions of a frame have cosine %g", cosine)
		}
	}
}

func TestFailedPointsUseUpTheAttempts(t *testing.T) {
	s := newScene(t, 3, 1)
	s.spoil(1)
	evaluate := s.Evaluate
	s.Evaluate = func(x []float64) (int, error) {
		if s.paid < 3 {
			s.paid++
			return framework.Unusable, nil
		}
		return evaluate(x)
	}
	if s.repair(t, NewCertified()); s.paid != 3+6 {
		t.Errorf("paid for %d points, want T_try + 2n = 9", s.paid)
	}
}

func TestCertifiedPassesOnErrorsAndNeedsACertificate(t *testing.T) {
	over := errors.New("over")
	for _, few := range []int{1, 2} {
		s := newScene(t, 3, 1)
		s.spoil(few)
		s.Evaluate = func([]float64) (int, error) { return framework.Unusable, over }
		if _, err := NewCertified().Repair(s.RepairRequest); !errors.Is(err, over) {
			t.Errorf("got %v, want the evaluation's error", err)
		}
		s.Geometry = s.certificate.Completion
		if _, err := NewCertified().Repair(s.RepairRequest); err == nil || !strings.Contains(err.Error(), "bup-tr") {
			t.Errorf("got %v, want a refusal that names bup-tr", err)
		}
	}
}

// greedySet applies (127) with each variance computed from its definition.
func (s *scene) greedySet(old []int) []int {
	set := s.Set[:1:1]
	for len(set) < s.certificate.Size {
		score := func(index int) float64 {
			variance := mat.Det(s.geometry(s.points(append(slices.Clone(set), index)))) / mat.Det(s.geometry(s.points(set)))
			distance := floats.Norm(s.History.Point(index), 2)
			return variance * math.Exp(-distance*distance/2)
		}
		best := slices.MaxFunc(old, func(a, b int) int { return cmp.Compare(score(a), score(b)) })
		set, old = append(set, best), slices.DeleteFunc(old, func(index int) bool { return index == best })
	}
	return set
}

func TestRebuildWeighsVarianceAgainstDistance(t *testing.T) {
	for seed := range uint64(10) {
		s := newScene(t, 2+int(seed%3), seed)
		s.certificate.Reach = 3
		var old []int
		for range 3 * s.certificate.Size {
			x := randomDirection(s.n, s.Rand)
			floats.Scale(3*s.Rand.Float64(), x)
			old = append(old, s.History.Append(x, 0))
		}
		p := pass{Certified: NewCertified(), request: s.RepairRequest, certificate: s.certificate, set: slices.Clone(s.Set)}
		p.swapper.certificate, p.swapper.kernels = s.certificate, s.Kernels
		p.rebuild()
		if want := s.greedySet(old); !slices.Equal(p.set, want) {
			t.Errorf("seed %d: chose %v, not %v", seed, p.set, want)
		}
	}
}

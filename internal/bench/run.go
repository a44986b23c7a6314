package bench

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/buplab/buplab/internal/kernelcheck"
	"github.com/buplab/buplab/internal/timing"
	"github.com/buplab/buplab/internal/version"
	"github.com/buplab/buplab/kernels"
)

const (
	// MaxSize keeps a mistyped size from exhausting memory or patience: the
	// work of a Schur build grows as its fourth power.
	MaxSize   = 500
	maxRounds = 1000

	peer  = "gonum"
	batch = 2 * time.Millisecond
)

// Settings choose what to time.
type Settings struct {
	Kernels []string // all, if empty; case does not matter
	Sizes   []int    // each kernel's own, if empty
	Rounds  int
	// Solver is timed too, unless it is nil or the kernels or sizes are chosen.
	Solver Solver
}

// Plan is a run whose settings are valid.
type Plan struct {
	families []family
	sets     []*kernels.Set
	inUse    string
	rounds   int
	solver   Solver
}

// KernelNames lists the kernels that can be timed.
func KernelNames() (names []string) {
	for _, f := range families() {
		names = append(names, f.kernel)
	}
	return names
}

// NewPlan checks the settings, and names the flag of any that is wrong.
func NewPlan(s Settings) (*Plan, error) {
	if s.Rounds < 1 || s.Rounds > maxRounds {
		return nil, fmt.Errorf("--rounds is %d; it must be from 1 to %d", s.Rounds, maxRounds)
	}
	sizes := slices.Compact(slices.Sorted(slices.Values(s.Sizes)))
	for _, size := range sizes {
		if size < 1 || size > MaxSize {
			return nil, fmt.Errorf("--sizes holds %d; each must be from 1 to %d", size, MaxSize)
		}
	}
	among := func(names []string, name string) bool {
		return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
	}
	for _, name := range s.Kernels {
		if !among(KernelNames(), name) {
			return nil, fmt.Errorf("--only: there is no kernel %q; choose from %s", name, strings.Join(KernelNames(), ", "))
		}
	}
	inUse, err := kernels.New("")
	if err != nil {
		return nil, err
	}
	p := &Plan{inUse: inUse.Name(), rounds: s.Rounds}
	if len(s.Kernels)+len(sizes) == 0 {
		p.solver = s.Solver
	}
	for _, f := range families() {
		if len(sizes) > 0 {
			f.sizes = sizes
		}
		if len(s.Kernels) == 0 || among(s.Kernels, f.kernel) {
			p.families = append(p.families, f)
		}
	}
	for _, name := range kernels.Available() {
		set, err := kernels.New(name)
		if err != nil {
			return nil, err
		}
		p.sets = append(p.sets, set)
	}
	return p, nil
}

// Run checks every kernel of every set, then times the chosen ones. It calls
// progress with the name of each kernel before timing it.
func (p *Plan) Run(ctx context.Context, progress func(kernel string)) (*File, error) {
	f := &File{
		Format: formatName, Version: formatVersion, Buplab: version.String(),
		Platform: runtime.GOOS + "/" + runtime.GOARCH, CPU: kernels.CPU(), Kernels: p.inUse,
	}
	for _, set := range p.sets {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		checks, err := check(set)
		if err != nil {
			return nil, fmt.Errorf("%w; set BUPLAB_KERNELS to another set, and report this with the CPU (%s)", err, f.CPU)
		}
		f.Checks = append(f.Checks, checks...)
	}
	f.PeakGFLOPS = peakGFLOPS(p.sets[0])
	for _, family := range p.families {
		progress(family.kernel)
		for _, size := range family.sizes {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			f.Results = append(f.Results, p.time(family, size, f.PeakGFLOPS)...)
		}
	}
	if p.solver != nil {
		progress("the solver")
		var err error
		if f.Solver, err = p.timeSolver(ctx); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func check(set *kernels.Set) (checks []Check, err error) {
	layout := kernelcheck.Layout{Margin: 5, Gap: 3, Sentinel: math.NaN()}
	shapes := []kernelcheck.Shape{{1, 2, 3}, {6, 7, 5}, {16, 24, 8}, {27, 13, 200}, {41, 231, 9}, {131, 18, 1}}
	for _, c := range kernelcheck.All() {
		worst := 0.0
		for _, shape := range shapes {
			share, err := c.Run(set, shape, layout)
			if err != nil {
				return nil, err
			}
			worst = max(worst, share)
		}
		checks = append(checks, Check{Kernel: c.Kernel, Set: set.Name(), ErrorShare: rounded(worst)})
	}
	return checks, nil
}

// Peak is the workload that shows the most that a core can do with a set. It has
// no operations if the set has no assembly.
func Peak(set *kernels.Set) (flops float64, run func()) {
	const rounds = 10_000
	return set.Peak(rounds), func() { set.Peak(rounds) }
}

func peakGFLOPS(set *kernels.Set) float64 {
	flops, run := Peak(set)
	return rounded(flops / slices.Min(timing.Process.Interleave(25, batch, run)[0]))
}

func (p *Plan) time(f family, size int, peak float64) (results []Result) {
	w := f.prepare(size)
	var names []string
	var calls []func()
	for _, set := range p.sets {
		names, calls = append(names, set.Name()), append(calls, func() { w.Ours(set) })
	}
	if w.Gonum != nil {
		names, calls = append(names, peer), append(calls, w.Gonum)
	}
	for i, samples := range timing.Process.Interleave(p.rounds, batch, calls...) {
		r := Result{
			Kernel: f.kernel, Implementation: names[i], Size: size, Shape: w.Shape,
			Nanoseconds: rounded(samples.Median()), Spread: rounded(samples.Spread()),
			GFLOPS: rounded(w.Flops / samples.Median()),
		}
		for _, sample := range samples {
			r.Samples = append(r.Samples, rounded(sample))
		}
		if peak > 0 {
			r.PeakShare = rounded(r.GFLOPS / peak)
		}
		results = append(results, r)
	}
	return results
}

// rounded keeps four significant digits, which is more than any timing has.
func rounded(v float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 3, 64), 64)
	return short
}

package buplab

import (
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/run/driver"
)

// Option changes one setting of a run. Of two that disagree, the later wins.
type Option func(*config)

type config struct {
	settings   driver.Settings
	method     string
	ownMethod  *framework.Method
	prior      choice[framework.PriorSource]
	repair     choice[framework.RepairStrategy]
	subproblem choice[framework.SubproblemSolver]
	options    []keyValue
}

type keyValue struct{ key, value string }

func newConfig(options []Option) *config {
	c := &config{method: defaultMethod}
	for _, apply := range options {
		if apply != nil {
			apply(c)
		}
	}
	return c
}

// WithBudget limits the number of evaluations, failed ones included. The
// default for n variables is 500(n+1).
func WithBudget(evaluations int) Option {
	return func(c *config) { c.settings.Budget = &evaluations }
}

// WithRadius sets the length of the first steps, in units of each variable's
// scale. Without it and [WithScale], the methods bup and bup-fast find each
// variable's unit from its start. Otherwise the default is 1, or a tenth of the
// largest |x0| among the variables without a scale if that is more.
func WithRadius(radius float64) Option {
	return func(c *config) { c.settings.Radius = &radius }
}

// WithFinalRadius sets the length of step at which the method has converged,
// in the units of [WithRadius]. By default bup and bup-fast judge each variable by
// its own size. For other methods it is 1e-8, or 1e-4 times the radius if that is less.
func WithFinalRadius(radius float64) Option {
	return func(c *config) { c.settings.FinalRadius = &radius }
}

// WithTarget ends the run at the first value that is at most target, at a
// feasible point. Under noise the estimate must be too.
func WithTarget(target float64) Option {
	return func(c *config) { c.settings.Target = &target }
}

// WithFTolerance ends the run once less than about tolerance remains to be gained.
func WithFTolerance(tolerance float64) Option {
	return func(c *config) { c.settings.FTolerance = &tolerance }
}

// WithTimeLimit lets no evaluation begin after limit. Those under way finish.
func WithTimeLimit(limit time.Duration) Option {
	return func(c *config) { c.settings.TimeLimit = &limit }
}

// WithBounds keeps every point within lower and upper, as x0 must be. Either
// may be nil or hold infinities. Equal bounds fix a variable.
func WithBounds(lower, upper []float64) Option {
	return func(c *config) { c.settings.Lower, c.settings.Upper = lower, upper }
}

// WithScale gives each variable the size of a change that matters. Scales are
// rounded to powers of two. The default is a fifth of the width of a variable's
// bounds, or 1 if that width is over 1e6·max(1, |x0|).
func WithScale(scale []float64) Option {
	return func(c *config) { c.settings.Scale = scale }
}

// WithNoise says that the values carry noise of standard deviation sigma. The
// result is then the estimated minimiser, not the lowest value seen.
func WithNoise(sigma float64) Option {
	return func(c *config) { c.settings.Noise, c.settings.AutoNoise = sigma, false }
}

// WithAutoNoise is [WithNoise] with a standard deviation that the method estimates.
func WithAutoNoise() Option {
	return func(c *config) { c.settings.Noise, c.settings.AutoNoise = 0, true }
}

// WithRestarts says whether a method that has converged may look for a lower
// minimum. By default it may if it can and a budget or a target is given.
func WithRestarts(allowed bool) Option {
	return func(c *config) { c.settings.Restarts = &allowed }
}

// WithWorkers lets that many evaluations run at once, so the objective must be
// safe for concurrent use. The points depend on workers, but never on timing.
func WithWorkers(workers int) Option {
	return func(c *config) { c.settings.Workers = &workers }
}

// WithSeed seeds the method's random choices. The default is 0.
func WithSeed(seed uint64) Option {
	return func(c *config) { c.settings.Seed = seed }
}

// WithThreads limits the cores that the method's own linear algebra uses. The
// default is all of them.
func WithThreads(threads int) Option {
	return func(c *config) { c.settings.Threads = &threads }
}

// WithKernels forces the kernel set "avx512", "avx2", "neon" or "go". The
// default is BUPLAB_KERNELS, or else the best for this CPU.
func WithKernels(name string) Option {
	return func(c *config) { c.settings.Kernels = name }
}

// WithObserver calls observe after each evaluation, in order and never
// concurrently. If it returns true the run ends as [StatusStopped]. A run may
// have several observers.
func WithObserver(observe func(Event) (stop bool)) Option {
	return func(c *config) {
		if observe == nil {
			return
		}
		earlier := c.settings.Observer
		c.settings.Observer = func(event driver.Event) bool {
			stop := earlier != nil && earlier(event)
			return observe(Event(event)) || stop
		}
	}
}

// WithJournal puts each evaluation in a file before the next begins. The same
// call then resumes where it left off, and pays for nothing twice. A journal
// with another objectiveName, x0 or bounds is refused.
func WithJournal(path, objectiveName string) Option {
	return func(c *config) { c.settings.Journal, c.settings.ObjectiveName = path, objectiveName }
}

// WithWarmStart adds evaluations made earlier, with NaN for one that failed.
// They cost no budget, and the method begins from the lowest of them and x0.
// [ReadEvaluations] reads them from a file.
func WithWarmStart(points [][]float64, values []float64) Option {
	return func(c *config) {
		c.settings.WarmPoints, c.settings.WarmValues, c.settings.WarmOutputs = points, values, nil
	}
}

// WithWarmStartOutputs is [WithWarmStart] with all that a [VectorObjective] gave
// for each point. [ReadOutputs] reads them from a file.
func WithWarmStartOutputs(points, outputs [][]float64) Option {
	return func(c *config) {
		c.settings.WarmPoints, c.settings.WarmValues, c.settings.WarmOutputs = points, nil, outputs
	}
}

// WithWarmStartChecked evaluates the best point of the warm start again, so that
// a mistyped value cannot become the answer. A mismatch draws a warning.
func WithWarmStartChecked() Option {
	return func(c *config) { c.settings.WarmStartChecked = true }
}

// WithCheapModel gives a cheap approximation of the objective, such as a coarser
// mesh. It gives the same outputs: one number for [Minimize]. The method learns how
// the objective differs from it, and leans on it as far as the two agree.
//
// It is called up to about n²/2 + 12n times for each evaluation, one call at a time.
// Those calls cost no budget, and their failures never end the run.
func WithCheapModel(cheap VectorObjective) Option {
	return func(c *config) { c.settings.Cheap = driver.VectorObjective(cheap) }
}

// WithGradient gives the gradient at x0, which may be rough, as a trusted prior.
func WithGradient(gradient []float64) Option {
	return func(c *config) { c.settings.Gradient = gradient }
}

// WithHessian gives the Hessian at x0, which may be rough, as a trusted prior.
func WithHessian(rows [][]float64) Option {
	return func(c *config) { c.settings.Hessian = rows }
}

// WithMethod chooses a method of the [Catalog]. The default is "bup".
func WithMethod(name string) Option {
	return func(c *config) { c.method, c.ownMethod = name, nil }
}

// WithPrior replaces the method's prior with one of the [Catalog].
func WithPrior(name string) Option {
	return func(c *config) { c.prior = choice[framework.PriorSource]{name: name} }
}

// WithRepair replaces the method's repair strategy with one of the [Catalog].
func WithRepair(name string) Option {
	return func(c *config) { c.repair = choice[framework.RepairStrategy]{name: name} }
}

// WithSubproblem replaces the method's subproblem solver with one of the [Catalog].
func WithSubproblem(name string) Option {
	return func(c *config) { c.subproblem = choice[framework.SubproblemSolver]{name: name} }
}

// WithOwnMethod runs a loop of the caller's own, with the budget, bounds, journal
// and the rest as for any method. It brings its own parts, and the result names
// it "own".
func WithOwnMethod(method framework.Method) Option {
	return func(c *config) { c.method, c.ownMethod = "own", &method }
}

// WithPriorSource replaces the method's prior with the caller's own, which
// serves one run. If it gives only a mean or only a precision, the other half
// comes from the prior named learned.
func WithPriorSource(source framework.PriorSource) Option {
	return func(c *config) { c.prior = choice[framework.PriorSource]{own: &source} }
}

// WithRepairStrategy replaces the method's repair strategy with the caller's
// own, which serves one run.
func WithRepairStrategy(strategy framework.RepairStrategy) Option {
	return func(c *config) { c.repair = choice[framework.RepairStrategy]{own: &strategy} }
}

// WithSubproblemSolver replaces the method's subproblem solver with the
// caller's own, which serves one run.
func WithSubproblemSolver(solver framework.SubproblemSolver) Option {
	return func(c *config) { c.subproblem = choice[framework.SubproblemSolver]{own: &solver} }
}

// WithOption sets an option that the [Catalog] lists. A method's key stands
// bare; a part's begins with "prior.", "repair." or "subproblem.".
func WithOption(key, value string) Option {
	return func(c *config) { c.options = append(c.options, keyValue{key, value}) }
}

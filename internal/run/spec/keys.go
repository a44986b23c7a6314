package spec

import (
	"errors"
	"strings"
)

// A Key is one thing that can be said of a run. It serves as a flag's value.
type Key struct {
	// Name is the flag's. Help may put a word for the value in backquotes.
	Name, Help string
	Value

	noServe bool // "buplab serve" cannot take it, since its client evaluates
	isPath  bool // and so relative to the file that gives it
	given   bool
	place   place
}

// inFile returns the key's name in a problem file and in JSON.
func (k *Key) inFile() string { return strings.ReplaceAll(k.Name, "-", "_") }

// Set reads a value, as the text of a flag.
func (k *Key) Set(text string) error {
	k.given = true
	return k.Value.Set(text)
}

// setItems reads a value that is written as a list, as in YAML or JSON.
func (k *Key) setItems(items []string) error {
	list, ok := k.Value.(listValue)
	if !ok {
		return errors.New("write one value, not a list")
	}
	k.given = true
	return list.setList(items)
}

func (r *Run) variableKeys() []*Key {
	return []*Key{
		{Name: "x0", Value: (*numbers)(&r.x0), Help: "the starting point, as in 1,-2.5,3"},
		{Name: "lower", Value: (*numbers)(&r.lower), Help: "lower bounds, one for all variables or one each; -inf for none"},
		{Name: "upper", Value: (*numbers)(&r.upper), Help: "upper bounds, likewise; inf for none"},
		{Name: "names", Value: (*words)(&r.names), Help: "the variables' `names`, as in mass,stiffness (default x1,x2,...)"},
		{Name: "log", Value: (*words)(&r.log), Help: "search these `variables` on a logarithmic scale, as in 1,3 or by name"},
		{Name: "scale", Value: (*numbers)(&r.scale), Help: "the size of a change that matters in each variable (default: from x0 and the bounds)"},
	}
}

func (r *Run) programKeys() []*Key {
	return []*Key{
		{Name: "protocol", Value: (*text)(&r.protocol), noServe: true, Help: "`how` to call the program: args, stream or nomad"},
		{Name: "eval-timeout", Value: &r.evalTimeout, noServe: true, Help: "end an evaluation that takes longer, and count it as failed"},
		{Name: "noise", Value: (*text)(&r.noise), Help: "the values' standard deviation `SIGMA`, or auto to estimate it"},
		{Name: "workers", Value: (*count)(&r.workers), Help: "evaluations to run at once (default 1)"},
	}
}

func (r *Run) outputKeys() []*Key {
	return []*Key{
		{Name: "residuals", Value: (*truth)(&r.residuals), Help: "the program prints residuals, and f is the sum of their squares"},
		{Name: "outputs", Value: &r.outputs, Help: "the `roles` of the numbers that the program prints: f, r (residual), le (<= 0), ge, eq or skip; r:20 is twenty"},
		{Name: "linear", Value: (*linears)(&r.linear), Help: "a known linear `constraint`, as in 'x1 + 2*x2 <= 4'; may be repeated"},
		{Name: "feasibility", Value: (*number)(&r.feasibility), Help: "the largest violation of a constraint that counts as none (default 1e-8)"},
	}
}

func (r *Run) endKeys() []*Key {
	return []*Key{
		{Name: "budget", Value: (*count)(&r.budget), Help: "the most evaluations to make (default 500(n+1))"},
		{Name: "target", Value: (*number)(&r.target), Help: "stop at a feasible value this low"},
		{Name: "f-tolerance", Value: (*number)(&r.fTolerance), Help: "stop when less than about this remains to be gained"},
		{Name: "time-limit", Value: &r.timeLimit, Help: "begin no evaluation after this long, as in 90s or 2h"},
		{Name: "radius", Value: (*number)(&r.radius), Help: "the length of the first steps, in scales (default: from x0 and the bounds)"},
		{Name: "final-radius", Value: (*number)(&r.finalRadius), Help: "the length of step at which the run has converged, in scales (default: by each variable's size)"},
		{Name: "restarts", Value: (*text)(&r.restarts),
			Help: "`whether` to look for a lower minimum after converging: on, off, or auto (on with --budget or --target)"},
	}
}

func (r *Run) fileKeys() []*Key {
	return []*Key{
		{Name: "file", Value: (*text)(&r.file), noServe: true, Help: "take the run from this YAML `file`; flags override it"},
		{Name: "journal", Value: (*text)(&r.journal), isPath: true, Help: "record each evaluation in this `file`; the same command then resumes"},
		{Name: "warm-start", Value: (*text)(&r.warmStart), isPath: true, Help: "begin with the evaluations in this journal or CSV `file`"},
		{Name: "trace", Value: (*text)(&r.Trace), isPath: true, Help: "write the method's state at each evaluation to this .csv or .jsonl `file`"},
		{Name: "json", Value: (*truth)(&r.JSON), noServe: true, Help: "print the result as one JSON object"},
	}
}

func (r *Run) testKeys() []*Key {
	return []*Key{
		{Name: "problem", Value: (*text)(&r.Problem), noServe: true, Help: "minimise the test problem of this `name` instead of a program"},
		{Name: "suite", Value: (*text)(&r.Suite), noServe: true, Help: "the `name` of the problem's suite"},
		{Name: "dim", Value: (*count)(&r.dim), Help: "the number of variables, for a problem (default 10) or an --x0 of one number"},
		{Name: "sif", Value: (*text)(&r.SIF), isPath: true, noServe: true, Help: "minimise the CUTEst problem in this SIF `file`"},
		{Name: "sif-param", Value: (*pairs)(&r.SIFParams), noServe: true, Help: "set a parameter of the SIF file, as `NAME=VALUE`; may be repeated"},
	}
}

func (r *Run) methodKeys() []*Key {
	return []*Key{
		{Name: "method", Value: (*text)(&r.method), Help: "the method's `name`; see buplab list"},
		{Name: "prior", Value: (*text)(&r.prior), Help: "the `name` of a prior to replace the method's own"},
		{Name: "repair", Value: (*text)(&r.repair), Help: "the `name` of a repair strategy to replace the method's own"},
		{Name: "subproblem", Value: (*text)(&r.subproblem), Help: "the `name` of a subproblem solver to replace the method's own"},
		{Name: "option", Value: (*pairs)(&r.options), Help: "set an option that buplab list shows, as `KEY=VALUE`; may be repeated"},
		{Name: "seed", Value: (*seed)(&r.seed), Help: "the `number` that seeds the method, and moves a problem's start as a sweep does"},
		{Name: "threads", Value: (*count)(&r.threads), Help: "cores for the method's own linear algebra (default all)"},
		{Name: "cheap-model", Value: (*command)(&r.cheapModel),
			Help: "lean on the cheap approximation at this `path`, which is called as the program is"},
		{Name: "plugin", Value: (*text)(&r.plugin), isPath: true, Help: "take the prior from the plugin at this `path`"},
		{Name: "plugin-timeout", Value: &r.pluginTimeout, Help: "how long the plugin may take to start or answer (default 1m)"},
		{Name: "plugin-sha256", Value: (*text)(&r.pluginSHA256), Help: "refuse a plugin whose file lacks this `checksum`"},
		{Name: "plugin-fallback", Value: (*text)(&r.pluginFallback), Help: "go on with the prior of this `name` if the plugin fails"},
	}
}

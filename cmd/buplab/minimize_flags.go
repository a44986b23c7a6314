package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/run/program"
)

type minimizeFlags struct {
	given func(name string) bool

	x0, lower, upper, scale       vectorValue
	problem, suite, protocol      string
	dim, budget, workers, threads countValue
	radius, finalRadius, target   numberValue
	timeLimit, evalTimeout        timeValue
	noise, restarts               string
	seed                          uint64

	method, prior, repair, subproblem    string
	options                              []string
	plugin, pluginSHA256, pluginFallback string
	pluginTimeout                        timeValue

	journal, warmStart, trace string
	json                      bool
}

func (f *minimizeFlags) declare(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	f.given = flags.Changed

	flags.Var(&f.x0, "x0", "the starting point, as in 1,-2.5,3")
	flags.Var(&f.lower, "lower", "lower bounds, one for all variables or one each; -inf for none")
	flags.Var(&f.upper, "upper", "upper bounds, likewise; inf for none")
	flags.Var(&f.scale, "scale", "the size of a change that matters in each variable (default 1, or a fifth of its bounds' width)")
	flags.StringVar(&f.protocol, "protocol", "args", "`how` to call the program: args, stream or nomad")
	flags.Var(&f.evalTimeout, "eval-timeout", "end an evaluation that takes longer, and count it as failed")
	flags.StringVar(&f.noise, "noise", "", "the values' standard deviation `SIGMA`, or auto to estimate it")
	flags.Var(&f.workers, "workers", "evaluations to run at once (default 1)")

	flags.Var(&f.budget, "budget", "the most evaluations to make (default 500(n+1))")
	flags.Var(&f.target, "target", "stop at a value this low")
	flags.Var(&f.timeLimit, "time-limit", "begin no evaluation after this long, as in 90s or 2h")
	flags.Var(&f.radius, "radius", "the length of the first steps, in scales (default 1, or a tenth of a large x0)")
	flags.Var(&f.finalRadius, "final-radius", "the length of step at which the run has converged (default 1e-8)")
	flags.StringVar(&f.restarts, "restarts", "auto",
		"`whether` to look for a lower minimum after converging: on, off, or auto (on with --budget or --target)")

	flags.StringVar(&f.journal, "journal", "", "record each evaluation in this `file`; the same command then resumes")
	flags.StringVar(&f.warmStart, "warm-start", "", "begin with the evaluations in this journal or CSV `file`")
	flags.StringVar(&f.trace, "trace", "", "write the method's state at each evaluation to this .csv or .jsonl `file`")
	flags.BoolVar(&f.json, "json", false, "print the result as one JSON object")

	flags.StringVar(&f.problem, "problem", "", "minimise the test problem of this `name` instead of a program")
	flags.StringVar(&f.suite, "suite", "paper", "the `name` of the problem's suite")
	flags.Var(&f.dim, "dim", "the number of variables, for a problem (default 10) or an --x0 of one number")
	f.declareMethod(cmd)
	declareCompletions(cmd, f)
}

func (f *minimizeFlags) declareMethod(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.method, "method", "bup", "the method's `name`; see buplab list")
	flags.StringVar(&f.prior, "prior", "", "the `name` of a prior to replace the method's own")
	flags.StringVar(&f.repair, "repair", "", "the `name` of a repair strategy to replace the method's own")
	flags.StringVar(&f.subproblem, "subproblem", "", "the `name` of a subproblem solver to replace the method's own")
	flags.StringArrayVar(&f.options, "option", nil, "set an option that buplab list shows, as `KEY=VALUE`; may be repeated")
	flags.Uint64Var(&f.seed, "seed", 0, "the `number` that seeds the method, and moves a problem's start as a sweep does")
	flags.Var(&f.threads, "threads", "cores for the method's own linear algebra (default all)")
	flags.StringVar(&f.plugin, "plugin", "", "take the prior from the plugin at this `path`")
	flags.Var(&f.pluginTimeout, "plugin-timeout", "how long the plugin may take to start or answer (default 1m)")
	flags.StringVar(&f.pluginSHA256, "plugin-sha256", "", "refuse a plugin whose file lacks this `checksum`")
	flags.StringVar(&f.pluginFallback, "plugin-fallback", "", "go on with the prior of this `name` if the plugin fails")
}

func declareCompletions(cmd *cobra.Command, f *minimizeFlags) {
	names := map[string][]string{
		"protocol": program.Protocols(), "suite": problems.Suites(), "noise": {"auto"}, "restarts": {"auto", "on", "off"},
	}
	for _, component := range buplab.Catalog() {
		names[component.Role] = append(names[component.Role], component.Name)
	}
	names["plugin-fallback"] = names["prior"]
	for flag, choices := range names {
		completeFlag(cmd, flag, choices...)
	}
	_ = cmd.RegisterFlagCompletionFunc("option", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		var keys []string
		for _, key := range f.optionKeys() {
			keys = append(keys, key+"=")
		}
		return keys, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	})
	_ = cmd.RegisterFlagCompletionFunc("problem", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return problems.Names(f.suite), cobra.ShellCompDirectiveNoFileComp
	})
}

// optionKeys returns the options of the chosen method and of its parts.
func (f *minimizeFlags) optionKeys() []string {
	chosen := map[string]string{"method": f.method, "prior": f.prior, "repair": f.repair, "subproblem": f.subproblem}
	var keys []string
	for _, component := range buplab.Catalog() { // methods come before parts
		if !strings.EqualFold(component.Name, chosen[component.Role]) {
			continue
		}
		for role, name := range component.Parts {
			chosen[role] = cmp.Or(chosen[role], name)
		}
		for _, o := range component.Options {
			if component.Role != "method" || !strings.Contains(o.Key, ".") {
				keys = append(keys, o.Key)
			}
		}
	}
	return keys
}

// needs refuses the first of some flags that is given, for want of something else.
func (f *minimizeFlags) needs(what string, flags ...string) error {
	for _, flag := range flags {
		if f.given(flag) {
			return fmt.Errorf("--%s has no effect without %s", flag, what)
		}
	}
	return nil
}

// settings returns the options that come straight from a flag.
func (f *minimizeFlags) settings(n int) ([]buplab.Option, error) {
	options := []buplab.Option{
		buplab.WithBounds(f.lower.spread(n), f.upper.spread(n)), buplab.WithScale(f.scale.spread(n)),
		buplab.WithMethod(f.method), buplab.WithPrior(f.prior), buplab.WithRepair(f.repair),
		buplab.WithSubproblem(f.subproblem), buplab.WithSeed(f.seed),
	}
	for flag, setting := range map[string]buplab.Option{
		"budget":       buplab.WithBudget(int(f.budget)),
		"target":       buplab.WithTarget(float64(f.target)),
		"time-limit":   buplab.WithTimeLimit(time.Duration(f.timeLimit)),
		"radius":       buplab.WithRadius(float64(f.radius)),
		"final-radius": buplab.WithFinalRadius(float64(f.finalRadius)),
		"workers":      buplab.WithWorkers(int(f.workers)),
		"threads":      buplab.WithThreads(int(f.threads)),
	} {
		if f.given(flag) {
			options = append(options, setting)
		}
	}

	switch restarts := strings.ToLower(f.restarts); restarts {
	case "on", "true":
		options = append(options, buplab.WithRestarts(true))
	case "off", "false":
		options = append(options, buplab.WithRestarts(false))
	case "auto":
	default:
		return nil, fmt.Errorf("--restarts must be followed by on, off or auto, not %q", f.restarts)
	}
	switch sigma, err := strconv.ParseFloat(f.noise, 64); {
	case strings.EqualFold(f.noise, "auto"):
		options = append(options, buplab.WithAutoNoise())
	case err == nil:
		options = append(options, buplab.WithNoise(sigma))
	case f.given("noise"):
		return nil, fmt.Errorf("--noise must be a standard deviation such as 0.01, or auto, not %q", f.noise)
	}
	return options, nil
}

// namedOptions splits --option into the library's and the plugin's.
func (f *minimizeFlags) namedOptions() (options []buplab.Option, forPlugin map[string]string, err error) {
	forPlugin = map[string]string{}
	for _, text := range f.options {
		key, value, found := strings.Cut(text, "=")
		if !found {
			return nil, nil, fmt.Errorf("--option %s lacks a value: write KEY=VALUE; buplab list shows the keys", text)
		}
		if pluginKey, ofPrior := strings.CutPrefix(key, "prior."); ofPrior && f.plugin != "" {
			forPlugin[pluginKey] = value
			continue
		}
		if prefixed := f.withPrefix(key); prefixed != key {
			return nil, nil, fmt.Errorf("method %s has no option %q; did you mean --option %s=%s?", f.method, key, prefixed, value)
		}
		options = append(options, buplab.WithOption(key, value))
	}
	return options, forPlugin, nil
}

// withPrefix adds the prefix that a part's option lacks, and leaves other keys alone.
func (f *minimizeFlags) withPrefix(key string) string {
	keys, bare := f.optionKeys(), strings.ToLower(strings.TrimSpace(key))
	if len(keys) == 0 || strings.Contains(key, ".") || slices.Contains(keys, bare) {
		return key
	}
	for _, known := range keys {
		if strings.HasSuffix(known, "."+bare) {
			return known
		}
	}
	if f.plugin != "" {
		return "prior." + key
	}
	return key
}

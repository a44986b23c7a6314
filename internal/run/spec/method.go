package spec

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/priors/plugins"
)

// Method is the part of a run that does not depend on the problem.
type Method struct {
	settings []setting
	// Plugin is nil unless the prior is one.
	Plugin *plugins.Plugin
}

// A setting is an option of the library, with the key that it came from.
type setting struct {
	key    string
	option buplab.Option
}

func (m *Method) add(key string, option buplab.Option) {
	m.settings = append(m.settings, setting{key, option})
}

// Options returns the library's options.
func (m *Method) Options() []buplab.Option {
	options := make([]buplab.Option, len(m.settings))
	for i, s := range m.settings {
		options[i] = s.option
	}
	return options
}

// Close ends the plugin, if there is one.
func (m *Method) Close() {
	if m.Plugin != nil {
		m.Plugin.Close()
	}
}

// StartMethod reads the keys that choose the method and end the run. It starts
// the plugin, if there is one, which prints to log.
func (r *Run) StartMethod(ctx context.Context, log io.Writer) (*Method, error) {
	m := &Method{}
	for _, s := range []setting{
		{"method", buplab.WithMethod(r.method)},
		{"prior", buplab.WithPrior(r.prior)},
		{"repair", buplab.WithRepair(r.repair)},
		{"subproblem", buplab.WithSubproblem(r.subproblem)},
		{"seed", buplab.WithSeed(r.seed)},
		{"budget", buplab.WithBudget(r.budget)},
		{"target", buplab.WithTarget(r.target)},
		{"f-tolerance", buplab.WithFTolerance(r.fTolerance)},
		{"time-limit", buplab.WithTimeLimit(time.Duration(r.timeLimit))},
		{"radius", buplab.WithRadius(r.radius)},
		{"final-radius", buplab.WithFinalRadius(r.finalRadius)},
		{"workers", buplab.WithWorkers(r.workers)},
		{"threads", buplab.WithThreads(r.threads)},
	} {
		if r.given(s.key) {
			m.settings = append(m.settings, s)
		}
	}
	if err := cmp.Or(r.addRestarts(m), r.addNoise(m)); err != nil {
		return nil, err
	}
	forPlugin, err := r.addNamedOptions(m)
	if err == nil {
		err = r.startPlugin(ctx, m, forPlugin, log)
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (r *Run) addRestarts(m *Method) error {
	var allowed truth
	if strings.EqualFold(r.restarts, "auto") {
		return nil
	}
	if allowed.Set(r.restarts) != nil {
		return r.faultf("restarts", " must be followed by on, off or auto, not %q", r.restarts)
	}
	m.add("restarts", buplab.WithRestarts(bool(allowed)))
	return nil
}

func (r *Run) addNoise(m *Method) error {
	switch sigma, err := strconv.ParseFloat(r.noise, 64); {
	case strings.EqualFold(r.noise, "auto"):
		m.add("noise", buplab.WithAutoNoise())
	case err == nil:
		m.add("noise", buplab.WithNoise(sigma))
	case r.given("noise"):
		return r.faultf("noise", " must be a standard deviation such as 0.01, or auto, not %q", r.noise)
	}
	return nil
}

// addNamedOptions splits the key option into the library's and the plugin's.
func (r *Run) addNamedOptions(m *Method) (forPlugin map[string]string, err error) {
	forPlugin = map[string]string{}
	for _, pair := range r.options {
		key, value, found := strings.Cut(pair, "=")
		if !found {
			return nil, r.faultf("option", " %s lacks a value: write KEY=VALUE; buplab list shows the keys", pair)
		}
		if pluginKey, ofPrior := strings.CutPrefix(key, "prior."); ofPrior && r.plugin != "" {
			forPlugin[pluginKey] = value
			continue
		}
		if prefixed := r.withPrefix(key); prefixed != key {
			return nil, r.Fault("option", fmt.Errorf("method %s has no option %q; did you mean %s?", r.method, key, r.spellOption(prefixed, value)))
		}
		m.add("option", buplab.WithOption(key, value))
	}
	return forPlugin, nil
}

func (r *Run) spellOption(key, value string) string {
	if r.called("option") == "--option" {
		return "--option " + key + "=" + value
	}
	return strconv.Quote(key)
}

// OptionKeys returns the options of the chosen method and of its parts.
func (r *Run) OptionKeys() []string {
	chosen := map[string]string{"method": r.method, "prior": r.prior, "repair": r.repair, "subproblem": r.subproblem}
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

// withPrefix adds the prefix that a part's option lacks, and leaves other keys alone.
func (r *Run) withPrefix(key string) string {
	keys, bare := r.OptionKeys(), strings.ToLower(strings.TrimSpace(key))
	if len(keys) == 0 || strings.Contains(key, ".") || slices.Contains(keys, bare) {
		return key
	}
	for _, known := range keys {
		if strings.HasSuffix(known, "."+bare) {
			return known
		}
	}
	if r.plugin != "" {
		return "prior." + key
	}
	return key
}

func (r *Run) startPlugin(ctx context.Context, m *Method, options map[string]string, log io.Writer) (err error) {
	switch {
	case strings.ContainsAny(r.prior, `./\`):
		return r.faultf("prior", " takes the name of a built-in prior; for your own, write %s %s", r.called("plugin"), r.prior)
	case r.plugin == "":
		return r.needs(r.called("plugin"), "plugin-timeout", "plugin-sha256", "plugin-fallback")
	case r.prior != "":
		return r.faultf("plugin", " and %s both choose the prior; give one, or use %s", r.called("prior"), r.called("plugin-fallback"))
	}
	config := plugins.Config{
		Path: r.plugin, Dir: r.folderOf("plugin"), Options: options, Timeout: time.Duration(r.pluginTimeout), SHA256: r.pluginSHA256, Log: log,
	}
	if r.pluginFallback != "" {
		if config.Fallback, err = buplab.NewPrior(r.pluginFallback); err != nil {
			return r.faultf("plugin-fallback", ": %w", err)
		}
	}
	if m.Plugin, err = plugins.Start(ctx, config); err != nil {
		return r.Fault("plugin", err)
	}
	m.add("plugin", buplab.WithPriorSource(m.Plugin))
	return nil
}

// Package plugincheck tries a prior plugin against its contract, and measures
// the accuracy of its mean. It is the work behind "buplab plugin check".
package plugincheck

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
	"github.com/buplab/buplab/priors/plugins"
)

// Verdict is the outcome of one check.
type Verdict string

// A Warning is about a prior that is allowed, but may not do what is hoped.
const (
	Pass    Verdict = "ok"
	Warning Verdict = "warn"
	Failure Verdict = "FAIL"
)

// Finding is one check, with its outcome in words.
type Finding struct {
	Verdict      Verdict
	Name, Detail string
}

// Report holds all that was found.
type Report struct {
	Options  []plugins.OptionInfo
	Findings []Finding
	Accuracy []Accuracy
}

// Failed reports whether the plugin broke its contract.
func (r Report) Failed() bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Verdict == Failure })
}

// contractDecades takes Δ to the methods' default final radius.
const contractDecades = 8

type checker struct {
	ctx     context.Context
	config  plugins.Config
	kernels *kernels.Set
	report  Report
}

// Run checks a plugin in each of dims variables. An error means that it could
// not be tried: there is no such file, say, or an option was refused.
func Run(ctx context.Context, config plugins.Config, dims []int) (Report, error) {
	set, err := kernels.New("")
	if err != nil {
		return Report{}, err
	}
	c := &checker{ctx: ctx, config: config, kernels: set}
	if err := c.start(); err != nil || c.report.Failed() {
		return c.report, err
	}
	var sound []int
	for _, n := range slices.Compact(slices.Sorted(slices.Values(dims))) {
		if c.contract(fmt.Sprintf("n = %d", n), knownFunctions()[1], n) {
			sound = append(sound, n)
		}
	}
	if len(sound) > 0 {
		middle := sound[len(sound)/2]
		c.contract("flat function", flatFunction(), middle)
		c.determinism(middle)
		c.scales(middle)
		c.trust(middle)
		c.accuracy(middle)
	}
	return c.report, ctx.Err()
}

func (c *checker) add(verdict Verdict, name, detail string) {
	c.report.Findings = append(c.report.Findings, Finding{verdict, name, detail})
}

func (c *checker) fail(name string, err error) { c.add(Failure, name, err.Error()) }

// neverAsked as a fallback makes Start tell a plugin's faults from bad usage.
type neverAsked struct{ framework.PriorSource }

func (c *checker) start() error {
	config := c.config
	config.Fallback = neverAsked{}
	began := time.Now()
	plugin, err := plugins.Start(c.ctx, config)
	if err != nil {
		return err
	}
	defer plugin.Close()
	if fault := plugin.Fault(); fault != nil {
		c.fail("start", fault)
		return nil
	}
	c.report.Options = plugin.Options()
	c.add(Pass, "start", fmt.Sprintf("in %.2f s, which a sweep pays for each run", time.Since(began).Seconds()))
	return nil
}

// visit starts the plugin afresh, and shows see its answers along a walk. It
// returns the median time for a call.
func (c *checker) visit(steps requests, see func(int, *framework.PriorRequest, framework.Prior)) (time.Duration, error) {
	plugin, err := plugins.Start(c.ctx, c.config)
	if err != nil {
		return 0, err
	}
	defer plugin.Close()
	var times []time.Duration
	for step, request := range steps {
		began := time.Now()
		prior, err := plugin.Prior(request)
		times = append(times, time.Since(began))
		switch {
		case err != nil && step == 0:
			return 0, fmt.Errorf("in the first call, when there is no accepted model yet:\n%w", err)
		case err != nil:
			return 0, fmt.Errorf("in call %d, with radius %.2g:\n%w", step+1, request.Radius, err)
		}
		see(step, request, prior)
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}

// contract reports whether every answer on f was sound. The host checks each.
func (c *checker) contract(name string, f function, n int) bool {
	var form string
	perCall, err := c.visit(walk(f, n, contractDecades, c.kernels), func(_ int, _ *framework.PriorRequest, prior framework.Prior) {
		form = describe(prior)
	})
	if err != nil {
		c.fail(name, fmt.Errorf("%w%s", err, advice(err, f, n)))
		return false
	}
	c.add(Pass, name, fmt.Sprintf("right sizes, finite, positive definite (%s); %.2f ms a call", form, 1e3*perCall.Seconds()))
	return true
}

func describe(prior framework.Prior) string {
	if len(prior.Mean) == 0 {
		return describePrecision(prior.Precision) + ", with learned's mean"
	}
	return describePrecision(prior.Precision)
}

func describePrecision(w framework.Precision) string {
	switch {
	case w.Empty():
		return "learned's precision"
	case len(w.Dense) > 0:
		return "dense"
	case len(w.Metric) == 0:
		return "diagonal"
	case len(w.Diagonal) == 0:
		return "metric"
	}
	return "diagonal and metric"
}

// advice returns the likeliest remedy for a fault, as a line to follow it.
func advice(err error, f function, n int) string {
	says := func(words string) bool { return strings.Contains(err.Error(), words) }
	switch {
	case f.name == flatFunction().name:
		return "\nHere the accepted gradient and Hessian are zero: does the prior divide by their size?"
	case says("trusted"):
		return "\nTrust is a claim about both halves. Give the other one, or drop the claim."
	case says("entries, but"):
		return "\nA mean or a diagonal has q = (n+1)(n+2)/2 entries, a metric n×n, and a dense precision q×q."
	case says("not positive definite"):
		return "\nTake absolute values of the entries or eigenvalues, and add a small floor."
	case says("NaN") || says("Inf"):
		return "\nLook for a division by zero, or the root or logarithm of a negative number."
	case n == 1:
		return "\nIf only n = 1 fails: it has 3 coefficients and no cross terms. For a prior of fixed size, use --dims."
	}
	return ""
}

func (c *checker) determinism(n int) {
	const name = "determinism"
	var digests [2][][]byte
	for run := range digests {
		_, err := c.visit(walk(knownFunctions()[1], n, accuracyDecades, c.kernels), func(_ int, _ *framework.PriorRequest, p framework.Prior) {
			hash := sha256.New()
			for _, array := range [][]float64{p.Mean, p.Precision.Diagonal, p.Precision.Metric, p.Precision.Dense} {
				_ = binary.Write(hash, binary.LittleEndian, array) // a hash takes every write
			}
			_ = binary.Write(hash, binary.LittleEndian, p.Trusted)
			digests[run] = append(digests[run], hash.Sum(nil))
		})
		if err != nil {
			c.fail(name, err)
			return
		}
	}
	for call, first := range digests[0] {
		if !slices.Equal(first, digests[1][call]) {
			c.add(Failure, name, fmt.Sprintf("two processes answered the same call %d differently, so runs cannot be repeated or resumed.\n"+
				"Seed every random source, and do not depend on the clock or on the order of a map or a set.", call+1))
			return
		}
	}
	c.add(Pass, name, "two processes gave the same answers, bit for bit")
}

package spec

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/buplab/buplab/internal/run/program"
)

// CheckObjective refuses a run with two things to minimise, or with the keys of a
// kind that it does not have.
func (r *Run) CheckObjective() error {
	hasProgram, testKey := len(r.Command) > 0, "problem"
	if r.SIF != "" {
		testKey = "sif"
	}
	var errs []error
	switch hasTest := r.Problem != "" || r.SIF != ""; {
	case r.Problem != "" && r.SIF != "":
		return r.faultf("sif", " and %s each name a problem; give one", r.called("problem"))
	case hasTest && hasProgram:
		return r.Fault(testKey, fmt.Errorf("there is both a %s and a program, %s; give one", r.called(testKey), program.Quote(r.Command)))
	case hasTest && r.cheapModel != nil:
		errs = append(errs, r.needs("a program", "outputs"))
	case hasTest:
		errs = append(errs, r.needs("a program", "protocol", "eval-timeout", "outputs"))
	}
	if r.Problem == "" {
		errs = append(errs, r.needs(r.called("problem"), "suite"))
	}
	if r.SIF == "" {
		errs = append(errs, r.needs(r.called("sif"), "sif-param"))
	}
	return cmp.Or(errs...)
}

// OpenProgram finds the run's command. Notify is given advice on how it prints.
func (r *Run) OpenProgram(ctx context.Context, notify func(message string)) (*program.Program, error) {
	if err := r.checkNames(len(r.names)); err != nil {
		return nil, err
	}
	if err := program.CheckProtocol(r.protocol); err != nil {
		return nil, r.Fault("protocol", err)
	}
	p, err := program.New(ctx, r.programConfig(r.Command, notify))
	return p, r.commandPlace.wrap(err)
}

func (r *Run) programConfig(command []string, notify func(string)) program.Config {
	config := program.Config{
		Command: command, Protocol: r.protocol, Count: len(r.outputs), Names: r.names,
		Timeout: time.Duration(r.evalTimeout), Dir: r.dir, Notify: notify,
	}
	if r.residuals && r.outputs == nil {
		config.Count = program.AnyCount
	}
	return config
}

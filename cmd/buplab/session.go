package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/run/spec"
)

// A session is what "minimize" and "serve" keep round a run.
type session struct {
	plan  *spec.Plan
	trace *traceFile
	began time.Time
}

// beginSession checks a run, and writes its notes to log. The caller closes its plan.
func beginSession(ctx context.Context, run *spec.Run, problem spec.Problem, log io.Writer) (*session, error) {
	plan, err := run.Prepare(ctx, problem, log)
	if err != nil {
		return nil, err
	}
	s := &session{plan: plan, began: time.Now()}
	if run.Trace != "" {
		if s.trace, err = openTrace(run.Trace, plan); err != nil {
			plan.Close()
			return nil, run.Fault("trace", err)
		}
	}
	for _, note := range plan.Notes {
		fmt.Fprintln(log, "buplab:", note)
	}
	return s, nil
}

func (s *session) options(observe func(buplab.Event) (stop bool)) []buplab.Option {
	options := s.plan.Options()
	if s.trace != nil {
		options = append(options, buplab.WithObserver(s.trace.observe))
	}
	return append(options, buplab.WithObserver(observe))
}

// conclude takes what the library has returned.
func (s *session) conclude(result buplab.Result, err error) outcome {
	o := outcome{Result: result, err: err, plan: s.plan, elapsed: time.Since(s.began)}
	if s.trace != nil {
		if err := s.trace.close(); err != nil {
			o.Warnings = append(o.Warnings, "the trace is incomplete: "+err.Error())
		}
	}
	if plugin := s.plan.Plugin; plugin != nil && plugin.Fault() != nil {
		o.pluginFault, o.pluginFallback = plugin.Fault().Error(), s.plan.Fallback
	}
	if o.pluginFallback != "" {
		o.Warnings = append(o.Warnings, fmt.Sprintf("the run went on with the prior %s: %s", o.pluginFallback, o.pluginFault))
	}
	return o
}

package spec

import "strings"

// Synonym says what to use for a name that other optimisers have, or returns "".
// Called spells one of our keys.
func Synonym(name string, called func(key string) string) string {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name)) {
	case "maxiter", "maxfev", "maxfun", "maxeval", "maxevals", "maxnfev", "iterations", "evaluations":
		return "use " + called("budget") + " for the most evaluations"
	case "bounds", "lb", "ub":
		return "use " + called("lower") + " and " + called("upper")
	case "tol", "xtol", "ftol", "tolerance", "rhoend":
		return "use " + called("final-radius") + " for the accuracy of x, " + called("f-tolerance") +
			" for that of f, or " + called("target") + " for a value that is low enough"
	case "constraint", "constraints":
		return "use " + called("outputs") + " for constraints that the program prints, or " + called("linear") + " for known linear ones"
	case "jobs", "j", "parallel":
		return "use " + called("workers") + " for evaluations that go at once"
	case "timeout":
		return "use " + called("eval-timeout") + " for one evaluation, or " + called("time-limit") + " for the run"
	case "resume", "checkpoint":
		return "use " + called("journal") + " FILE, with which the same command resumes"
	case "maximize", "maximise":
		return "to maximise a value, have the program print its negative"
	}
	return ""
}

package kernels

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

const environment = "BUPLAB_KERNELS"

// Set is one kernel set with its own scratch, so that steady calls allocate
// nothing. It is for one goroutine at a time.
type Set struct {
	loops
	threads int
	crew    crew
	// work and rotations are the scratch of Eigen.
	work      []float64
	rotations [][2]float64
}

// New returns the kernel set "avx512", "avx2", "neon" or "go". The empty name
// means the value of BUPLAB_KERNELS, or else the best set for this CPU. It fails
// if this CPU or this build cannot run the set.
func New(name string) (*Set, error) {
	source, problem := "", "is unknown"
	if name == "" {
		name, source = os.Getenv(environment), " (from "+environment+")"
	}
	for _, l := range allLoops() {
		if l.runsHere && (name == l.name || name == "") {
			return &Set{loops: l, threads: 1}, nil
		}
		if name == l.name {
			problem = "cannot run on this CPU or in this build"
		}
	}
	return nil, fmt.Errorf("kernel set %q%s %s; use %s", name, source, problem, strings.Join(Available(), " or "))
}

// Available lists the kernel sets that this CPU and build can run, best first.
func Available() (names []string) {
	for _, l := range allLoops() {
		if l.runsHere {
			names = append(names, l.name)
		}
	}
	return names
}

// CPU names the processor, or its architecture if it gives no name.
func CPU() string {
	if name := strings.TrimSpace(cpuid.CPU.BrandName); name != "" {
		return name
	}
	return runtime.GOARCH
}

// Name returns the name of the kernel set.
func (s *Set) Name() string { return s.name }

// SetThreads lets large products and factorisations use up to n cores. The
// default is 1. Results do not depend on it.
func (s *Set) SetThreads(n int) { s.threads = max(n, 1) }

func require(ok bool) {
	if !ok {
		panic("kernels: the sizes of the arguments do not match")
	}
}

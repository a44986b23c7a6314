package kernels

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/buplab/buplab/kernels/asm"
)

const (
	pureGo      = "go"
	environment = "BUPLAB_KERNELS"

	// lanes is the number of float64s that the assembly takes at a time.
	lanes = 4
)

// Set is one kernel set with its own scratch, so that steady calls allocate
// nothing. It is for one goroutine at a time.
type Set struct {
	name string
	loops
	threads int
	crew    crew
	// work and rotations are the scratch of Eigen.
	work      []float64
	rotations [][2]float64
}

// New returns the kernel set "go", "avx2" or "neon". The empty name means the
// value of BUPLAB_KERNELS, or else the best set for this CPU. It fails if this
// CPU or this build cannot run the set.
func New(name string) (*Set, error) {
	available, source := Available(), ""
	if name == "" {
		name, source = os.Getenv(environment), " (from "+environment+")"
	}
	if name == "" {
		name = available[0]
	}
	if !slices.Contains(available, name) {
		problem := "is unknown"
		if name == "avx2" || name == "neon" {
			problem = "cannot run on this CPU or in this build"
		}
		return nil, fmt.Errorf("kernel set %q%s %s; use %s", name, source, problem, strings.Join(available, " or "))
	}
	return &Set{name: name, loops: loops{assembly: name != pureGo}, threads: 1}, nil
}

// Available lists the kernel sets that this CPU and build can run, best first.
func Available() []string {
	switch {
	case asm.Built && runtime.GOARCH == "amd64" && cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3):
		return []string{"avx2", pureGo}
	case asm.Built && runtime.GOARCH == "arm64":
		// Go itself requires NEON, and cpuid cannot see it on every system.
		return []string{"neon", pureGo}
	}
	return []string{pureGo}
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

// loops are the inner loops. Each is given in plain Go, which is the "go" set,
// and also finishes whatever is too short for the assembly.
type loops struct{ assembly bool }

// vectorPart returns how many of n entries the assembly takes.
func (l loops) vectorPart(n int) int {
	if asm.Built && l.assembly {
		return n &^ (lanes - 1)
	}
	return 0
}

// padded rounds n up to a whole number of vectors.
func padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

func require(ok bool) {
	if !ok {
		panic("kernels: the sizes of the arguments do not match")
	}
}

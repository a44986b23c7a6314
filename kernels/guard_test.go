//go:build linux || darwin

package kernels_test

import (
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/buplab/buplab/internal/kernelcheck"
	"github.com/buplab/buplab/kernels"
)

// fenced returns memory between two pages that may not be touched.
func fenced(t *testing.T) []float64 {
	const size = 1 << 16
	page := os.Getpagesize()
	memory, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err == nil {
		t.Cleanup(func() { _ = unix.Munmap(memory) })
		err = unix.Mprotect(memory[page:page+size], unix.PROT_READ|unix.PROT_WRITE)
	}
	if err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&memory[page])), size/8)
}

// A load whose value is thrown away passes the sentinels, but faults here.
func TestKernelsReadNothingBeyondTheirOperands(t *testing.T) {
	eachSet(t, runBetweenFences)
}

func runBetweenFences(t *testing.T, set *kernels.Set) {
	var regions [6][]float64
	for i := range regions {
		regions[i] = fenced(t)
	}
	for _, check := range kernelcheck.All() {
		for i, shape := range smallShapes(check.Dims) {
			if check.Dims > 1 && i%3 > 0 {
				continue
			}
			for _, atEnd := range []bool{false, true} {
				unused := regions[:]
				alloc := func(n int) []float64 {
					region := unused[0]
					if unused = unused[1:]; atEnd {
						return region[len(region)-n:]
					}
					return region[:n]
				}
				if _, err := check.Run(set, shape, kernelcheck.Layout{Alloc: alloc}); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
}

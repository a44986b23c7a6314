package kernels_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/buplab/buplab/internal/kernelcheck"
	"github.com/buplab/buplab/kernels"
)

// eachSet tests every kernel set, or with -short the best alone.
func eachSet(t *testing.T, test func(*testing.T, *kernels.Set)) {
	t.Helper()
	available := kernels.Available()
	if runtime.GOARCH == "amd64" && !slices.Contains(available, "avx512") {
		t.Run("avx512", func(t *testing.T) { t.Skip("this CPU or build has no AVX-512, and qemu cannot emulate it") })
	}
	for _, name := range available {
		t.Run(name, func(t *testing.T) { test(t, newSet(t, name)) })
		if testing.Short() {
			break
		}
	}
}

func newSet(t testing.TB, name string) *kernels.Set {
	t.Helper()
	set, err := kernels.New(name)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// smallShapes returns every shape from 0 past two panels of 12 columns, or one of
// 24. A third size is a depth, which has no blocks at this scale, so it is sampled.
func smallShapes(dims int) (shapes []kernelcheck.Shape) {
	const limit = 29
	if dims == 1 {
		for n := range limit + 8 {
			shapes = append(shapes, kernelcheck.Shape{n})
		}
		return shapes
	}
	for i := range limit {
		for j := range limit {
			// An emulator gets every size of each dimension, but not every pair.
			if !testing.Short() || (i+j)%5 == 0 {
				shapes = append(shapes, kernelcheck.Shape{i, j, (i + 3*j) % 11})
			}
		}
	}
	return shapes
}

// largeShapes reach past two bands of a factor, and two depths of a panel.
func largeShapes(dims int) []kernelcheck.Shape {
	if testing.Short() && dims == 1 {
		return nil
	}
	return [][]kernelcheck.Shape{
		1: {{128}, {129}, {199}},
		2: {{17, 193}, {193, 17}, {13, 390}, {390, 13}, {130, 3}, {9, 163}, {70, 30}, {49, 75}, {75, 49}, {140, 56}},
		3: {{5, 17, 192}, {13, 6, 193}, {9, 25, 390}, {3, 2, 390}, {67, 53, 131}, {20, 72, 40}},
	}[dims]
}

func TestKernelsAgreeWithReference(t *testing.T) {
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		for _, check := range kernelcheck.All() {
			t.Run(check.Kernel, func(t *testing.T) {
				run := func(shape kernelcheck.Shape, layout kernelcheck.Layout) {
					if _, err := check.Run(set, shape, layout); err != nil {
						t.Fatal(err)
					}
				}
				for i, shape := range smallShapes(check.Dims) {
					run(shape, kernelcheck.Layout{Margin: 4 + i%4, Gap: i % 3, Sentinel: math.NaN()})
					run(shape, kernelcheck.Layout{Margin: 5 + i%4, Gap: 1 + i%5, Sentinel: 0.123})
				}
				for _, shape := range largeShapes(check.Dims) {
					run(shape, kernelcheck.Layout{Margin: 5, Gap: 3, Sentinel: math.NaN()})
				}
			})
		}
	})
}

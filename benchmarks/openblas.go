//go:build unix

package main

/*
#cgo LDFLAGS: -lopenblas
#include <cblas.h>

void dpotrf_(char *uplo, int *n, double *a, int *lda, int *info);

static void syrk(int upper, int transposed, int n, int k, double *a, double *c) {
	cblas_dsyrk(CblasRowMajor, upper ? CblasUpper : CblasLower, transposed ? CblasTrans : CblasNoTrans,
		n, k, 1, a, transposed ? n : k, 0, c, n);
}

static void gemm(int transposeA, int transposeB, int n, double *a, double *b, double *c) {
	cblas_dgemm(CblasRowMajor, transposeA ? CblasTrans : CblasNoTrans, transposeB ? CblasTrans : CblasNoTrans,
		n, n, n, 1, a, n, b, n, 0, c, n);
}

static int potrf(int upper, int n, double *a) {
	int info;
	dpotrf_(upper ? "U" : "L", &n, a, &n, &info);
	return info;
}
*/
import "C"

import (
	"fmt"
	"os"
	"slices"
	"syscall"

	"github.com/buplab/buplab/kernels"
)

// pinOpenBLAS makes OpenBLAS use one thread, and the kernels named or else its
// best for the CPU. Left alone, it obeys a stray OPENBLAS_CORETYPE, and takes a
// CPU that it does not know for an old one. It reads its settings as it loads,
// so the process starts again.
func pinOpenBLAS(named string) error {
	const threads, core = "OPENBLAS_NUM_THREADS", "OPENBLAS_CORETYPE"
	wanted := map[string][]string{
		"avx512": {"SkylakeX", "Cooperlake", "SapphireRapids"},
		"avx2":   {"Haswell", "Zen"},
	}[kernels.Available()[0]]
	if named != "" {
		wanted = []string{named}
	}
	loaded := C.GoString(C.openblas_get_corename())
	wrongCore := wanted != nil && !slices.Contains(wanted, loaded)
	if wrongCore && os.Getenv(core) == wanted[0] {
		return fmt.Errorf("OpenBLAS was asked for its %s kernels, and loaded those for %s", wanted[0], loaded)
	}
	if os.Getenv(threads) == "1" && !wrongCore {
		return nil
	}
	self, err := os.Executable()
	if err == nil {
		err = os.Setenv(threads, "1")
	}
	if err == nil && wrongCore {
		err = os.Setenv(core, wanted[0])
	}
	if err != nil {
		return err
	}
	return syscall.Exec(self, os.Args, os.Environ())
}

func openBLASVersion() string {
	var name, version string
	_, _ = fmt.Sscan(C.GoString(C.openblas_get_config()), &name, &version)
	return fmt.Sprintf("%s %s with its %s kernels", name, version, C.GoString(C.openblas_get_corename()))
}

// dsyrkVariants returns M = A·Aᵀ for either triangle, and for A stored by rows
// or by columns.
func dsyrkVariants(m, a kernels.Matrix) (variants []func()) {
	byColumns := make([]float64, len(a.Data))
	for i, v := range a.Data {
		byColumns[i%a.Cols*a.Rows+i/a.Cols] = v
	}
	for transposed, data := range [][]float64{a.Data, byColumns} {
		for upper := range C.int(2) {
			variants = append(variants, func() {
				C.syrk(upper, C.int(transposed), C.int(a.Rows), C.int(a.Cols), (*C.double)(&data[0]), (*C.double)(&m.Data[0]))
			})
		}
	}
	return variants
}

// dgemmVariants returns C = A·B for symmetric A and B, each taken as stored by
// rows or by columns.
func dgemmVariants(c, a, b kernels.Matrix) (variants []func()) {
	for orders := range C.int(4) {
		variants = append(variants, func() {
			C.gemm(orders&1, orders&2, C.int(a.Rows), (*C.double)(&a.Data[0]), (*C.double)(&b.Data[0]), (*C.double)(&c.Data[0]))
		})
	}
	return variants
}

// dpotrfVariants returns the factorisation of a copy of A, for either triangle.
func dpotrfVariants(factor, a kernels.Matrix) (variants []func()) {
	for upper := range C.int(2) {
		variants = append(variants, func() {
			copy(factor.Data, a.Data)
			C.potrf(upper, C.int(a.Rows), (*C.double)(&factor.Data[0]))
		})
	}
	return variants
}

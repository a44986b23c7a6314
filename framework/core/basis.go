package core

// CoefficientCount returns q, the number of coefficients of a quadratic in n
// variables (2).
func CoefficientCount(n int) int {
	return (n + 1) * (n + 2) / 2
}

// HessianIndex returns where entry (i, j) of the Hessian, counted from zero,
// stands among the coefficients of a quadratic in n variables (11).
func HessianIndex(n, i, j int) int {
	if i == j {
		return 1 + n + i
	}
	i, j = min(i, j), max(i, j)
	return 1 + 2*n + i*(2*n-i-1)/2 + j - i - 1
}

// Features writes the feature vector φ(u) of (18) to dst, which has
// [CoefficientCount] entries.
func Features(dst, u []float64) {
	n := len(u)
	dst[0] = 1
	next := 1 + 2*n
	for i, ui := range u {
		dst[1+i] = ui
		dst[1+n+i] = ui * ui / 2
		for _, uj := range u[i+1:] {
			dst[next] = ui * uj
			next++
		}
	}
}

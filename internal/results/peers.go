package results

import (
	_ "embed"
	"iter"
)

// PeerNames lists the solvers of [Peers] and [CUTEstPeers], without reading the tables.
func PeerNames() []string {
	return []string{
		"prima-newuoa", "prima-uobyqa", "nlopt-newuoa", "pycma", "pybobyqa-noisy", "prima-bobyqa", "prima-cobyla",
		"scipy-bfgs", "scipy-lbfgsb", "scipy-slsqp", "scipy-least-squares", "dfo-ls", "cobyqa", "bup-9a76b5c",
	}
}

// PeersCredit says whose solvers made the runs of [Peers]. Show it with them.
const PeersCredit = "Recorded runs: NEWUOA and UOBYQA (M. J. D. Powell) from PRIMA (Z. Zhang; commit 0b267dd, C interface), " +
	"NEWUOA from NLopt 2.7.1 (S. G. Johnson), pycma (N. Hansen and others; σ₀ = 1) and " +
	"Py-BOBYQA in its noise mode (C. Cartis, J. Fiala, B. Marteau and L. Roberts), otherwise at their defaults. " +
	"Noise-free runs were stopped at a relative error of 1e-7, and UOBYQA was run up to n = 20."

//go:embed peers.csv
var peersTable string

// Peers yields the recorded runs of other solvers on the built-in suites.
func Peers() iter.Seq2[Run, error] { return tableRuns("peers.csv", []byte(peersTable)) }

// CUTEstCredit says whose work is behind the runs of [CUTEstPeers]. Show it with them.
const CUTEstCredit = "CUTEst is by N. I. M. Gould, D. Orban and Ph. L. Toint. Its recorded runs are on the translation in " +
	"S2MPJ (S. Gratton and Ph. L. Toint): NEWUOA, BOBYQA and COBYLA (M. J. D. Powell) from PRIMA (Z. Zhang; commit 0b267dd), " +
	"SciPy 1.10.1 with forward differences, DFO-LS 1.6.5 (C. Cartis, J. Fiala, B. Marteau and L. Roberts), " +
	"COBYQA (T. M. Ragonneau and Z. Zhang; commit 16f3c74) and buplab's first release. Their final errors were not recorded."

//go:embed cutest-peers.csv
var cutestPeersTable string

// CUTEstPeers yields the recorded runs of other solvers on CUTEst. They have no RelError.
func CUTEstPeers() iter.Seq2[Run, error] {
	return tableRuns("cutest-peers.csv", []byte(cutestPeersTable))
}

// CUTEstBudget returns the budget that a solver of [CUTEstPeers] had, in evaluations per (n + 1).
func CUTEstBudget(solver string) int {
	if solver == "dfo-ls" || solver == "cobyqa" {
		return 100
	}
	return 500
}

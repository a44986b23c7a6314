package results

import (
	_ "embed"
	"iter"
)

// CUTEstSuite is the suite of the problems that are read from SIF files.
const CUTEstSuite = "cutest"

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

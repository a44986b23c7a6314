suite: cutest
folder: ../problems/sif/testdata
problems: [DECAY, RING]
budget: 8
solvers: [newuoa, nelder-mead]

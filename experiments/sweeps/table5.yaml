# The paper's Table 5: success under noise. See docs/replication.md.
# As in the paper, no solver is told of the noise.
name: table5
suite: paper
dims: [10, 20, 30]
seeds: [42, 123]
noise: [0, 1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
budget: 500
solvers: [newuoa, bup-newuoa, cma-es]

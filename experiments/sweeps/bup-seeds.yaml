# The default method on the seeds that it was not tuned on. See docs/results.md.
name: bup-seeds
suite: paper
dims: [5, 10, 20]
seeds: [123, 7, 256, 999]
stop_at: 1.0e-7
solvers: [bup]

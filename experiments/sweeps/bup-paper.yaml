# The default method on the paper suite. See docs/results.md.
name: bup-paper
suite: paper
dims: [5, 10, 20, 30, 50]
seeds: [42]
stop_at: 1.0e-7
solvers: [bup, bup-fast]

# The default method when it has to estimate the noise. See docs/results.md.
name: bup-noise
suite: paper
dims: [10, 20, 30]
seeds: [42]
noise: [1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
solvers:
  - {name: bup, noise: auto, restarts: false}

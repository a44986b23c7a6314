# Fits with 1% noise on each residual, against the same given only their sum of squares.
# See docs/results.md.
name: fit-noise
suite: more-wild
seeds: [0, 1, 2, 3]
relative_noise: [0.01]
solvers:
  - {name: sum-alone, noise: auto, restarts: false}
  - {name: residuals, noise: auto, restarts: false, residuals: on}

# What the decay and the clipping of Eq. (47) do. See docs/replication.md.
# With "suite: rotated", neighbouring variables are no more coupled than others.
name: decay
suite: paper
dims: [5, 10, 20]
seeds: [42, 123, 7, 256, 999]
budget: 500
stop_at: 1.0e-7
# Steps are taken on the MAP model itself, so that its precision has full effect.
x-map: &map {tau: 1, rho_tau_decay: false}
solvers:
  - method: newuoa
  - name: clipped
    method: bup-newuoa
    options:
      <<: *map
      prior.w_base: [1.0e-6, 1, 100]    # the paper has 1e-6
      prior.decay: [0, 1.5, -1.5]       # and 1.5
  - name: unclipped
    method: bup-newuoa
    options:
      <<: *map
      w_min: 1.0e-12
      w_max: 1.0e+12
      prior.decay: [0, 1.5, -1.5]

# From a blend of the MAP model to the paper's own recursion. See docs/replication.md.
name: recursion
suite: paper
dims: [5, 10, 20]
seeds: [42, 123]
budget: 500
stop_at: 1.0e-7
x-bup: &bup {method: bup-newuoa}
x-whole: &whole {tau: 1, rho_tau_decay: false}
# A flat precision on the Hessian, and 1e-9 of it on the value and the slope.
x-free: &free {recursive: true, prior.free_slope: true, prior.decay: 0, prior.w_base: 1.0e+6, w_min: 1.0e-7}
solvers:
  - method: newuoa
  - {<<: *bup, name: blended}
  - {<<: *bup, name: gated, options: *whole}
  - {<<: *bup, name: open-gates, options: {<<: *whole, gate_cos_sim: -1, gate_norm_ratio: inf}}
  - {<<: *bup, name: recursive, options: {recursive: true}}
  - {<<: *bup, name: map-geometry, options: {recursive: true, use_map_geometry: true}}
  - {<<: *bup, name: free-slope, options: *free}
  - {<<: *bup, name: free-slope-map-geometry, options: {<<: *free, use_map_geometry: true}}

# The paper's Table 4: from newuoa to bup-newuoa, one component at a time.
# See docs/replication.md. The paper has no rows for the safeguard and restarts.
name: table4
suite: paper
dims: [5, 10, 20, 30]
seeds: [42, 123]
budget: 500
stop_at: 1.0e-7
x-step: &step {method: bup-newuoa, restarts: false}
solvers:
  - method: newuoa
  - {<<: *step, name: with-safeguard, options: {use_map_model: false}}
  - {<<: *step, name: with-wls, options: {prior.prior_mode: wls, prior.decay: 0}}
  - {<<: *step, name: with-decay, options: {prior.prior_mode: wls}}
  - {<<: *step, name: with-accepted}
  - {name: with-restarts, method: bup-newuoa}

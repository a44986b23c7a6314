# Remark 3.1: how much w_max/w_min matters, with w_max = 100. See docs/replication.md.
name: clipping
suite: paper
dims: [5, 10]
seeds: [42, 123]
budget: 500
stop_at: 1.0e-7
x-ratios: &ratios {recursive: true, w_min: [100, 10, 0.1, 1.0e-4, 1.0e-7]}
solvers:
  - method: newuoa
  - name: printed
    method: bup-newuoa
    options: *ratios
  - name: spanning    # the Hessian at w_max, the value and the slope at w_min
    method: bup-newuoa
    options: {<<: *ratios, prior.free_slope: true, prior.decay: 0, prior.w_base: 1.0e+6}
  - name: gp
    method: bup-newuoa
    prior: gp
    options: *ratios

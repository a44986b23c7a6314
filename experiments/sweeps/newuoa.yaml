# The Powell-type loops and the baselines, as docs/newuoa.md reports them:
#   buplab sweep newuoa --out newuoa && buplab report newuoa --peers prima-newuoa
name: newuoa
suite: paper
dims: [5, 10, 20]
seeds: [42, 123, 7, 256, 999]
budget: 500
stop_at: 1.0e-7
solvers:
  - method: newuoa
  - method: bup-newuoa
  - name: map-geometry
    method: bup-newuoa
    options: {use_map_geometry: true}
  - method: nelder-mead
  - method: cma-es
  - name: cma-es-unmended
    method: cma-es
    options: {step_control: false}

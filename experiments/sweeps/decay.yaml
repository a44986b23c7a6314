# What the decay of Eq. (47) does where clipping lets it act.
# See docs/replication.md.
name: decay
suite: paper
dims: [5, 10]
seeds: [42, 123]
budget: 500
stop_at: 1.0e-7
x-raised: &raised {recursive: true, prior.w_base: 100, prior.decay: [0, 1.5, -1.5]}
solvers:
  - method: newuoa
  - name: raised
    method: bup-newuoa
    options: *raised
  - name: free-slope
    method: bup-newuoa
    options: {<<: *raised, prior.free_slope: true}
  - name: unclipped
    method: bup-newuoa
    options: {recursive: true, w_min: 1.0e-12, w_max: 1.0e+12, prior.decay: [0, 1.5, -1.5]}

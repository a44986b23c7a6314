# The variants of the certified repair under Algorithm 1, as in docs/paper.md.
name: repair
suite: paper
dims: [10]
seeds: [42, 123, 7, 256, 999]
budget: 500
stop_at: 1.0e-7
solvers:
  - {name: default, method: bup-tr}
  - {name: on-reject, method: bup-tr, options: {schedule: on-reject}}
  - {name: variance-sampling, method: bup-tr, options: {repair.sampling: variance}}
  - {name: orthogonal-sampling, method: bup-tr, options: {repair.sampling: orthogonal}}
  - {name: axes-sampling, method: bup-tr, options: {repair.sampling: axes}}
  - {name: leverage, method: bup-tr, options: {repair.drop: leverage}}
  - {name: no-attempts, method: bup-tr, options: {repair.attempts: 0}}
  - {name: no-old-points, method: bup-tr, options: {repair.reuse: false, repair.rebuild: false}}
  - {name: wide-trim, method: bup-tr, options: {trim: 3}}

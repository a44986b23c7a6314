# What each ingredient of the default method earns on the rotated suite. See docs/method.md.
name: ablation-rotated
suite: rotated
dims: [5, 10, 20]
seeds: [42]
stop_at: 1.0e-7
solvers:
  - bup
  - {name: no-metric, options: {prior.metric_power: 0}}
  - {name: no-diagonal, options: {prior.diagonal: false}}
  - {name: no-sparse-remainder, options: {sparse_remainder: false}}
  - {name: no-trend, options: {trend: false}}
  - {name: no-evidence, options: {evidence: false}}
  - {name: narrow-window, options: {window: 2, small_window: 0}}
  - {name: no-rescale, options: {rescale: false}}
  - {name: no-restarts, restarts: false}

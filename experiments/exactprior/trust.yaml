# What a perfect prior saves under the default method. See docs/plugins.md.
#   go build && buplab sweep trust.yaml --out results
name: trust
suite: paper
dims: [10, 20]
seeds: 42
budget: 500
stop_at: 1.0e-7
solvers:
  - method: bup
  - name: exact
    plugin: ./exactprior
    reveal_problem: true
    options:
      prior.gradient: [true, false]
      prior.precision: [trusted, learned]

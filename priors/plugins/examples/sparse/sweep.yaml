# Where a known pattern saves evaluations, and where a wrong one costs them:
#   go build && buplab sweep sweep.yaml --out results && buplab report results
name: sparse
suite: paper
problems:
  # Tridiagonal Hessians, as the plugin assumes.
  - dixonprice
  - trid
  - edensch
  - engval1
  - genrose
  # Entries far from the diagonal too.
  - bdqrtic
  - seqprocess
dims: [20]
seeds: [42, 123, 7]
budget: 100
stop_at: 1.0e-7
solvers:
  - name: sparse
    plugin: ./sparse
    options: {prior.bandwidth: 1}
  - name: no-pattern   # the same prior, with every entry inside the pattern
    plugin: ./sparse
    options: {prior.bandwidth: 20}
  - name: learned
    prior: learned

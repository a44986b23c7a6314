# What a perfect prior saves under the paper's methods. See docs/replication.md.
#   go build && buplab sweep replication.yaml --out results
name: exact-prior
suite: paper
dims: [5, 10, 20]
seeds: [42, 123]
budget: 500
stop_at: 1.0e-7
x-exact: &exact {method: bup-newuoa, plugin: ./exactprior, reveal_problem: true}
solvers:
  - method: newuoa
  - {<<: *exact, name: blended, options: {prior.precision: flat}}
  - {<<: *exact, name: recursive, options: {prior.precision: flat, recursive: true}}
  - {<<: *exact, name: recursive-map-geometry, options: {prior.precision: flat, recursive: true, use_map_geometry: true}}

# Compares the plugin with the built-in priors, all under the default method:
#   buplab sweep sweep.yaml --out results && buplab report results
name: "NAME"
suite: paper
problems: [rosenbrock, dixonprice, trid, edensch, engval1, genrose, bdqrtic, seqprocess]   # delete for all 17
dims: [5, 10]
seeds: [42]
budget: 200
stop_at: 1.0e-7
solvers:
  - name: plugin
    method: bup
    plugin: PROGRAM
    options:
      prior.memory: [1, 0.5]   # a list is a grid: one solver for each value
  - name: learned
    method: bup
    prior: learned
  - name: accepted
    method: bup
    prior: accepted

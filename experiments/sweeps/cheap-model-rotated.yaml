# What a cheap model saves, from one of the true shape to an unrelated one. See docs/sweeps.md.
name: cheap-model-rotated
suite: rotated
dims: [10, 20]
seeds: [42]
stop_at: 1.0e-7
cheap_model: [off, 0, 0.02, 0.1, unrelated]
solvers: [bup]

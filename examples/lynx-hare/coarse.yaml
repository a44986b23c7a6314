# The fit of problem.yaml, helped by a coarse time step. First run "go build" in this folder.
command: [./lynx-hare]
cheap_model: [./lynx-hare, --coarse]
protocol: stream  # the cheap model is called often, so it should start only once
residuals: true
variables:
  - {name: birth, start: 0.7}
  - {name: predation, start: 0.03}
  - {name: death, start: 0.7}
  - {name: feeding, start: 0.03}
  - {name: hares, start: 30}
  - {name: lynxes, start: 4}

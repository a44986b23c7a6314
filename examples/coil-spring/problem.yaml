# The lightest spring that deflects enough, does not yield, and does not surge.
command: [python3, spring.py, --wire, "{wire}", --coil, "{coil}", --turns, "{turns}"]
outputs: [f, ge, ge, ge]  # the mass; the margins of deflection, stress and frequency
variables:
  - {name: wire, start: 0.1, lower: 0.05, upper: 0.2}
  - {name: coil, start: 1, lower: 0.25, upper: 1.3}
  - {name: turns, start: 5, lower: 2, upper: 15}
linear: [wire + coil <= 1.5]  # it must fit its housing

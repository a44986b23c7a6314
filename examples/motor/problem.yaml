# Fits a motor's heat capacities (J/K) and thermal resistances (K/W). See docs/walkthrough.md.
command: [python3, motor.py]
outputs: [r:20, skip]
variables:
  - {name: c_winding, start: 100, lower: 10}
  - {name: c_case, start: 500, lower: 10}
  - {name: r_inner, start: 1, lower: 0.1}
  - {name: r_outer, start: 1, lower: 0.1}

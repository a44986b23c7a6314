"""A coil spring for buplab to design. It prints the spring's mass, and three margins that must be at least 0.

The problem and its data are from J. S. Arora, Introduction to Optimum Design. Lengths are in inches.
"""

import argparse
import math

LOAD = 10.0  # lb
LEAST_DEFLECTION = 0.5
ALLOWED_STRESS = 80_000.0  # lb/in²
LEAST_SURGE_FREQUENCY = 100.0  # Hz
SHEAR_MODULUS = 1.15e7  # lb/in²
DENSITY = 0.285  # lb/in³
GRAVITY = 386.0  # in/s²
INACTIVE_COILS = 2


def analyse(wire: float, coil: float, turns: float) -> list[float]:
    """wire and coil are diameters, and turns counts the active coils."""
    mass = (turns + INACTIVE_COILS) * math.pi * coil * math.pi * wire**2 / 4 * DENSITY
    deflection = 8 * LOAD * coil**3 * turns / (wire**4 * SHEAR_MODULUS)
    wahl_factor = (4 * coil - wire) / (4 * (coil - wire)) + 0.615 * wire / coil
    stress = 8 * wahl_factor * LOAD * coil / (math.pi * wire**3)
    frequency = wire / (2 * math.pi * turns * coil**2) * math.sqrt(SHEAR_MODULUS * GRAVITY / (2 * DENSITY))
    return [mass, deflection - LEAST_DEFLECTION, ALLOWED_STRESS - stress, frequency - LEAST_SURGE_FREQUENCY]


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    for name in ("--wire", "--coil", "--turns"):
        parser.add_argument(name, type=float, required=True)
    print(*analyse(**vars(parser.parse_args())))

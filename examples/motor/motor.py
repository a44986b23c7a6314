"""A motor's heat test, for docs/walkthrough.md.

The winding is heated and passes its heat to the case, which passes it to the air. The program prints how far
the simulated case misses each reading of heat-test.csv, and then how far the winding's peak is above LABEL.

The readings are synthetic: this model at (150, 450, 0.9, 1.5), plus normal errors of 0.3 K.
"""

import argparse
import csv
from pathlib import Path

AIR = 20.0  # °C
LABEL = 130.0  # °C, at which the label on the winding turns black
POWER = 60.0  # W
HEATED_FOR = 1200  # s
STEP = 1  # s


def simulate(
    c_winding: float, c_case: float, r_inner: float, r_outer: float, end: int
) -> tuple[list[float], float]:
    """Returns the case's temperature at each step, and the winding's highest. c is in J/K, and r in K/W."""
    winding = case = peak = AIR
    cases = [case]
    for time in range(0, end, STEP):
        inner, outer = (winding - case) / r_inner, (case - AIR) / r_outer
        winding += STEP * ((POWER if time < HEATED_FOR else 0) - inner) / c_winding
        case += STEP * (inner - outer) / c_case
        cases.append(case)
        peak = max(peak, winding)
    return cases, peak


def main() -> None:
    parser = argparse.ArgumentParser()
    for name in ("c_winding", "c_case", "r_inner", "r_outer"):
        parser.add_argument(name, type=float)
    with open(Path(__file__).with_name("heat-test.csv")) as file:
        readings = {int(row["seconds"]): float(row["case"]) for row in csv.DictReader(file)}
    cases, peak = simulate(**vars(parser.parse_args()), end=max(readings))
    print(*(cases[time // STEP] - reading for time, reading in readings.items()), peak - LABEL)


if __name__ == "__main__":
    main()

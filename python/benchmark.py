"""Time what the bridge to "buplab serve" adds: for an evaluation, and for the start of a call.

The command makes the same run on the same function in one process, so the difference is the bridge,
with the few microseconds of the function in Python.
Time on the clock is what a user waits. Processor time, of both processes, varies less on a busy machine.
"""

from __future__ import annotations

import os
import resource
import subprocess
import time
import warnings
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

import buplab
import buplab_command

N, BUDGET, REPEATS = 10, 1000, 11
START = [-1.2, 1.0] * (N // 2)


def rosenbrock(point: Any) -> float:
    x, total = point.tolist(), 0.0
    for a, b in zip(x, x[1:]):
        total += 100 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a)
    return total


def in_python(budget: int, method: str) -> None:
    if buplab.minimize(rosenbrock, START, budget=budget, method=method).nfev != budget:
        raise RuntimeError("the run ended within its budget")


def in_go(budget: int, method: str) -> None:
    program = os.environ.get("BUPLAB") or buplab_command.BUNDLED
    flags = f"--problem rosenbrock --x0={','.join(map(str, START))} --budget {budget} --method {method}"
    subprocess.run([program, "minimize", *flags.split()], check=True, stdout=subprocess.DEVNULL)


def now() -> NDArray[np.float64]:
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    return np.array([time.perf_counter(), sum(usage.ru_utime + usage.ru_stime for usage in usages)])


def seconds(run: Callable[[int, str], None], budget: int, method: str) -> NDArray[np.float64]:
    began = now()
    run(budget, method)
    return now() - began


def report(what: str, samples: list[NDArray[np.float64]]) -> None:
    low, middle, high = np.percentile(samples, [0, 50, 100], axis=0)
    clock, processor = (f"{middle[i]:.0f} ({low[i]:.0f} to {high[i]:.0f})" for i in range(2))
    print(f"{what}: {clock} on the clock, {processor} of processor time")


def main() -> None:
    warnings.simplefilter("ignore", buplab.BuplabWarning)
    for method in ("bup", "nelder-mead"):
        added = [seconds(in_python, BUDGET, method) - seconds(in_go, BUDGET, method) for _ in range(REPEATS)]
        report(f"µs added to an evaluation of {method}", [1e6 * sample / BUDGET for sample in added])
    report("ms for a call of one evaluation", [1e3 * seconds(in_python, 1, "bup") for _ in range(REPEATS)])


if __name__ == "__main__":
    main()

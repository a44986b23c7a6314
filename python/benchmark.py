"""Time what the bridge to "buplab serve" adds: for an evaluation, and for the start of a call.

The command makes the same run on the same function in one process, so the difference is the bridge.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import time
from typing import Any

import buplab
import buplab_command

N, BUDGET, REPEATS = 10, 2000, 15
START = [-1.2, 1.0] * (N // 2)


def rosenbrock(point: Any) -> float:
    x, total = point.tolist(), 0.0
    for a, b in zip(x, x[1:]):
        total += 100 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a)
    return total


def in_python(method: str) -> float:
    """Return the seconds of a run for each evaluation, less those in the function."""
    inside = 0.0

    def timed(x: Any) -> float:
        nonlocal inside
        began = time.perf_counter()
        value = rosenbrock(x)
        inside += time.perf_counter() - began
        return value

    result = buplab.minimize(timed, START, budget=BUDGET, method=method)
    return float((result.seconds - inside) / result.nfev)


def in_go(method: str) -> float:
    program = os.environ.get("BUPLAB") or buplab_command.BUNDLED
    x0 = ",".join(map(str, START))
    flags = f"--problem rosenbrock --x0={x0} --budget {BUDGET} --method {method} --json"
    result = json.loads(subprocess.check_output([program, "minimize", *flags.split()]))
    return float(result["seconds"] / result["evaluations"])


def whole_call() -> float:
    began = time.perf_counter()
    buplab.minimize(rosenbrock, START, budget=1)
    return time.perf_counter() - began


def spread(samples: list[float]) -> str:
    return f"{statistics.median(samples):.0f} ({min(samples):.0f} to {max(samples):.0f})"


def main() -> None:
    for method in ("bup", "nelder-mead"):
        pairs = [(1e6 * in_python(method), 1e6 * in_go(method)) for _ in range(REPEATS)]
        added, own = spread([python - go for python, go in pairs]), spread([go for _, go in pairs])
        print(f"{method}, µs an evaluation: the bridge adds {added} to Go's {own}")
    print("ms for a whole call of one evaluation:", spread([1e3 * whole_call() for _ in range(REPEATS)]))


if __name__ == "__main__":
    main()

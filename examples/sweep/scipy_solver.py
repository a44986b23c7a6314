"""SciPy's derivative-free methods as an outside solver for "buplab sweep".

The protocol is in docs/sweeps.md. To wrap another library, change solve().
"""

import json
import math
from typing import Any, Iterable

import numpy as np
from scipy.optimize import minimize  # type: ignore


class Stop(Exception):
    """buplab wants no more evaluations."""


def send(word: str, x: Iterable[float] = ()) -> None:
    print(word, *(float(v) for v in x), flush=True)


def evaluate(x: Iterable[float]) -> float:
    send("eval", x)
    reply = input()
    if reply == "stop":
        raise Stop
    value = float(reply)
    return math.inf if math.isnan(value) else value


def solve(task: dict[str, Any]) -> Iterable[float]:
    x0, radius, budget = np.array(task["x0"], dtype=float), task["radius"], task["budget"]
    steps = radius * np.eye(len(x0))
    method = task["options"].get("method", "Powell")
    options = {
        "Powell": {"direc": steps, "maxfev": budget},
        "Nelder-Mead": {"initial_simplex": np.vstack([x0, x0 + steps]), "maxfev": budget},
        "COBYLA": {"rhobeg": radius, "maxiter": budget},
    }[method]
    return list(minimize(evaluate, x0, method=method, tol=task["final_radius"], options=options).x)


if __name__ == "__main__":
    try:
        send("done", solve(json.loads(input())))
    except Stop:
        send("done")  # with no point, the lowest value seen counts

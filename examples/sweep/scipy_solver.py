"""SciPy's methods as an outside solver for "buplab sweep".

The protocol is in docs/sweeps.md. To wrap another library, change solve().
"""

import functools
import json
import math
from typing import Any, Callable, Iterable

import numpy as np
from scipy.optimize import Bounds, least_squares, minimize  # type: ignore


class Stop(Exception):
    """buplab wants no more evaluations."""


def send(word: str, x: Iterable[float] = ()) -> None:
    print(word, *(float(v) for v in x), flush=True)


def evaluate(x: Iterable[float]) -> list[float]:
    send("eval", x)
    reply = input()
    if reply == "stop":
        raise Stop
    return [math.inf if word == "nan" else float(word) for word in reply.split()]


def solve(task: dict[str, Any]) -> Iterable[float]:
    x0, radius, budget = np.array(task["x0"], dtype=float), task["radius"], task["budget"]
    roles = np.array(task.get("outputs", ["f"]))
    lower = [-math.inf if bound is None else bound for bound in task.get("lower", [None] * len(x0))]
    upper = [math.inf if bound is None else bound for bound in task.get("upper", [None] * len(x0))]
    # SciPy asks for the value and for each constraint apart, and one evaluation gives them all.
    remembered = functools.lru_cache(2 * len(x0) + 2 if len(roles) > 1 else 0)(evaluate)

    def part(role: str, sign: float = 1) -> Callable[[Iterable[float]], Any]:
        return lambda x: sign * np.array(remembered(tuple(x)))[roles == role]

    method = task["options"].get("method", "Powell")
    if method == "least_squares":
        tolerances = {"xtol": task["final_radius"], "ftol": None, "gtol": None}
        return list(least_squares(part("r"), x0, bounds=(lower, upper), **tolerances).x)
    steps = radius * np.eye(len(x0))
    options = {
        "Powell": {"direc": steps, "maxfev": budget},
        "Nelder-Mead": {"initial_simplex": np.vstack([x0, x0 + steps]), "maxfev": budget},
        "COBYLA": {"rhobeg": radius, "maxiter": budget},
        "SLSQP": {"maxiter": budget},
    }[method]
    constraints = [
        {"type": kind, "fun": part(role, sign)}
        for role, kind, sign in [("le", "ineq", -1), ("ge", "ineq", 1), ("eq", "eq", 1)]
        if role in roles
    ]
    bounds = Bounds(lower, upper) if "lower" in task else None
    return list(minimize(lambda x: part("f")(x)[0], x0, method=method, bounds=bounds, constraints=constraints,
                         tol=task["final_radius"], options=options).x)


if __name__ == "__main__":
    try:
        send("done", solve(json.loads(input())))
    except Stop:
        send("done")  # with no point, the best one seen counts

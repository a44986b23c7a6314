"""SciPy's forms of a start, bounds and constraints, as the keys of a run. SciPy itself is not needed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Callable, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike

from ._run import Array
from ._server import Message

# A linear constraint is a text, or the numbers of one row.
Linear = Union[str, Message]


def start(x0: ArrayLike) -> Array:
    x: Array = np.atleast_1d(np.array(x0, dtype=float))
    if x.ndim != 1 or x.size == 0:
        raise ValueError(f"x0 must be a list of one or more numbers, not an array of shape {x.shape}")
    return x


def arguments(args: Any) -> tuple[Any, ...]:
    return args if isinstance(args, tuple) else (args,)


def bounds_of(bounds: Any, n: int, sides_first: bool = False) -> tuple[Array, Array]:
    """Read a Bounds, or a (low, high) pair for each variable.

    With sides_first, two items are (lows, highs), as in SciPy's least_squares. That has no None.
    """
    if bounds is None:
        lows, highs = None, None
    elif hasattr(bounds, "lb"):
        lows, highs = bounds.lb, bounds.ub
    elif sides_first and len(bounds) == 2 and not any(np.ndim(b) and None in list(b) for b in bounds):
        lows, highs = bounds
    elif len(bounds) in (1, n) and all(np.ndim(pair) == 1 and len(pair) == 2 for pair in bounds):
        lows, highs = zip(*bounds)
    else:
        raise ValueError(f"bounds must be a Bounds, or a (low, high) pair for each of the {n} variables")
    return _side(lows, -np.inf, n, "the lower bounds"), _side(highs, np.inf, n, "the upper bounds")


def _side(values: Any, absent: float, n: int, what: str) -> Array:
    items = np.ravel(np.array(values, dtype=object))
    side = np.array([absent if item is None else item for item in items], dtype=float)
    if side.size not in (1, n):
        raise ValueError(f"{what} have {side.size} entries, where 1 or {n} are needed")
    return np.broadcast_to(side, n)


class Nonlinear(NamedTuple):
    """It asks that lower <= fun(x, *args) <= upper."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    lower: Any
    upper: Any

    def evaluate(self, x: Array) -> tuple[list[float], list[str]]:
        """Return each component less each of its finite sides, and the roles of those differences."""
        values = np.ravel(np.asarray(self.fun(x, *self.args), dtype=float))
        if values.size == 1 and not np.isfinite(values[0]):  # one NaN stands for them all
            values = np.full(max(np.size(self.lower), np.size(self.upper)), np.nan)
        lower = _side(self.lower, -np.inf, values.size, "a constraint's lower sides")
        upper = _side(self.upper, np.inf, values.size, "a constraint's upper sides")
        numbers, roles = [], []
        for value, low, high in zip(values.tolist(), lower.tolist(), upper.tolist()):
            for role, side in [("eq", low)] if low == high else [("ge", low), ("le", high)]:
                if abs(side) != np.inf:
                    numbers.append(value - side)
                    roles.append(role)
        return numbers, roles


def constraints_of(constraints: Any, n: int) -> tuple[list[Nonlinear], list[Linear]]:
    """Sort constraints into those to evaluate, and the linear ones that the method is told."""
    if constraints is None:
        constraints = []
    elif isinstance(constraints, (Mapping, str)) or hasattr(constraints, "lb"):
        constraints = [constraints]
    nonlinear: list[Nonlinear] = []
    linear: list[Linear] = []
    for constraint in constraints:
        if isinstance(constraint, str):
            linear.append(constraint)
        elif isinstance(constraint, Mapping):
            nonlinear.append(_from_dict(constraint))
        elif hasattr(constraint, "A"):
            linear.extend(_rows(constraint, n))
        elif hasattr(constraint, "fun") and hasattr(constraint, "lb"):
            if np.any(getattr(constraint, "keep_feasible", False)):
                raise ValueError("keep_feasible is possible only for bounds and a LinearConstraint")
            nonlinear.append(Nonlinear(constraint.fun, (), constraint.lb, constraint.ub))
        else:
            raise TypeError("a constraint must be a dict, a LinearConstraint, a NonlinearConstraint or "
                            f"a text such as 'x1 + x2 <= 1', not {type(constraint).__name__}")
    return nonlinear, linear


def _from_dict(constraint: Mapping[str, Any]) -> Nonlinear:
    kind = str(constraint.get("type")).lower()
    if kind not in ("eq", "ineq") or not callable(constraint.get("fun")):
        raise ValueError('a constraint\'s dict needs a "type", which is "eq" or "ineq", and a function "fun"')
    args = constraint.get("args", ())
    args = tuple(args) if isinstance(args, list) else arguments(args)
    return Nonlinear(constraint["fun"], args, 0.0, 0.0 if kind == "eq" else np.inf)


def _rows(constraint: Any, n: int) -> list[Message]:
    dense = constraint.A.toarray() if hasattr(constraint.A, "toarray") else constraint.A
    matrix = np.atleast_2d(np.asarray(dense, dtype=float))
    if matrix.shape[1:] != (n,) or not np.isfinite(matrix).all():
        raise ValueError(f"a LinearConstraint needs {n} finite columns; its shape is {matrix.shape}")
    lower = _side(constraint.lb, -np.inf, len(matrix), "a LinearConstraint's lower sides")
    upper = _side(constraint.ub, np.inf, len(matrix), "a LinearConstraint's upper sides")
    return [{"coefficients": row, "lower": None if low == -np.inf else low,
             "upper": None if high == np.inf else high} for row, low, high in zip(matrix, lower, upper)]


def run_keys(x0: Array, bounds: tuple[Array, Array], linear: list[Linear], settings: Message) -> Message:
    """Gather a run's keys. Variables are counted from 0 in Python, and from 1 by the server."""
    if clash := sorted({"lower", "upper", "linear", "dim"} & settings.keys()):
        raise TypeError(f"{clash[0]} is not a setting here; use x0, bounds and constraints")
    keys = {**settings, "x0": x0, "lower": bounds[0], "upper": bounds[1], "linear": linear}
    if "options" in keys:
        keys["option"] = keys.pop("options")
    if keys.get("log") is not None:
        keys["log"] = _log_variables(keys["log"], len(x0))
    return keys


def _log_variables(log: Any, n: int) -> list[int | str]:
    items = np.ravel(np.array(log, dtype=object)).tolist()
    if items and all(isinstance(item, (bool, np.bool_)) for item in items):
        items = np.flatnonzero(_side(items, 0, n, "the flags of log")).tolist()
    if any(not isinstance(item, str) and not 0 <= item < n for item in items):
        raise ValueError(f"log takes names, or indices from 0 to {n - 1}, not {log!r}")
    return [item if isinstance(item, str) else item + 1 for item in items]

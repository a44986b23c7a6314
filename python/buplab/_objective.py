"""The user's functions, as the numbers of one point."""

from __future__ import annotations

import math
from typing import Any, Callable, NamedTuple

import numpy as np

from ._forms import Nonlinear
from ._run import Array


class Evaluation(NamedTuple):
    numbers: list[float]
    # roles are the constraints' only. Those of the numbers before them follow from the kind of run.
    roles: list[str]

    @property
    def failed(self) -> bool:
        return not all(map(math.isfinite, self.numbers))


class Objective(NamedTuple):
    """It pickles if the user's functions do, so that another process can evaluate it."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    fit: bool
    constraints: list[Nonlinear]

    def evaluate(self, point: list[float] | Array) -> Evaluation:
        # Each function gets an array of its own, which it may keep or overwrite.
        numbers = to_numbers(self.fun(np.array(point, dtype=float), *self.args))
        if len(numbers) != 1 and not self.fit:
            raise ValueError(f"the function must return one number, not {len(numbers)}; "
                             "for residuals, use buplab.least_squares")
        roles: list[str] = []
        for constraint in self.constraints:
            more, their_roles = constraint.evaluate(np.array(point, dtype=float))
            numbers += more
            roles += their_roles
        return Evaluation(numbers, roles)

    def outputs(self, evaluation: Evaluation) -> list[str]:
        """Return the key "outputs" for evaluations like this one."""
        count = len(evaluation.numbers) - len(evaluation.roles)
        return [f"r:{count}" if self.fit else "f", *evaluation.roles]

    def name(self) -> str:
        """Return what a journal calls the function. The module is left out, since a script's varies."""
        fun = getattr(self.fun, "func", self.fun)
        return f"Python function {getattr(fun, '__name__', type(fun).__name__)}"


def to_numbers(value: Any) -> list[float]:
    if isinstance(value, float):
        return [float(value)]
    if value is None or np.iscomplexobj(value):
        kind = "None" if value is None else "complex numbers (for a fit, list the real and imaginary parts)"
        raise TypeError(f"an evaluation must give real numbers, or NaN for a point that fails, not {kind}")
    numbers: list[float] = np.ravel(np.asarray(value, dtype=float)).tolist()
    return numbers

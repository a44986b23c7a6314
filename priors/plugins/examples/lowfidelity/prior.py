#!/usr/bin/python3
"""A prior that takes its mean from a cheap, inexact model of the objective.

The mean is the cheap model's Taylor expansion at the centre, plus a correction:
how far the accepted model, which has seen true values, lay from the last such
expansion. Curvature may stray from the mean most where the cheap model has most.

To use it on your own problem, add your model to MODELS.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Callable

import numpy as np

from buplab_prior import Array, Model, Prior, Request, serve


def valley(x: Array) -> Array:
    """Rosenbrock's function with a wall 20% too soft, a bend 10% too slight and its minimum misplaced."""
    head, tail = x[:, :-1], x[:, 1:]
    return np.asarray(np.sum(80 * (tail - 0.9 * head**2) ** 2 + (1.2 - head) ** 2, axis=1))


def process(x: Array) -> Array:
    """The problem seqprocess, with linear dynamics and without the cost of control."""
    state, cost = np.zeros(len(x)), np.zeros(len(x))
    for i in range(x.shape[1]):
        state = 0.8 * state + x[:, i]
        cost += (state - 2 * np.sin((i + 1) / 2)) ** 2
    return cost


# Each takes points in the user's variables, one in a row, and returns their values.
MODELS: dict[str, Callable[[Array], Array]] = {"valley": valley, "process": process}


def taylor(cheap: Callable[[Array], Array], request: Request) -> Model:
    """Return the cheap model's Taylor expansion at the centre, by differences."""
    center, n, h = request.center, len(request.center), 1e-4
    rows, columns = np.triu_indices(n)
    axes = h * np.eye(n)
    steps = np.vstack([np.zeros((1, n)), axes, -axes, axes[rows] + axes[columns]])
    values = cheap(np.array([request.to_user(center + step) for step in steps]))
    value, up, down, both = np.split(values, [1, 1 + n, 1 + 2 * n])
    hessian = np.empty((n, n))
    hessian[rows, columns] = hessian[columns, rows] = (both - up[rows] - up[columns] + value) / h**2
    return Model(center, float(value[0]), (up - down) / (2 * h), hessian)


def precision(hessian: Array) -> Array:
    """Leave the value and slope free, and give each Hessian entry a variance like its square."""
    n, squares = len(hessian), hessian**2
    variance = 0.01 + squares / (np.mean(squares) or 1.0)
    return np.concatenate([np.zeros(1 + n), 1 / np.diag(variance), 1 / variance[np.triu_indices(n, 1)]])


@dataclass
class LowFidelity:
    model: str = field(default="valley", metadata={"help": "the cheap model: " + ", ".join(MODELS)})
    memory: float = field(default=0.5, metadata={"help": "share of the Hessian's correction that is kept"})
    last: Model | None = field(default=None, init=False)
    last_scale: Array = field(default_factory=lambda: np.empty(0), init=False)

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise ValueError(f'option model must be one of {", ".join(MODELS)}, not "{self.model}"')
        if not 0 <= self.memory <= 1:
            raise ValueError(f"option memory must lie in [0,1], not {self.memory}")

    def prior(self, request: Request) -> Prior:
        center, radius = request.center, request.radius
        cheap = taylor(MODELS[self.model], request)
        mean = cheap.coefficients(center, radius)
        if request.accepted is not None and self.last is not None:
            last = self.last.rescaled(self.last_scale, request.scale)
            error = request.accepted.coefficients(center, radius) - last.coefficients(center, radius)
            # The slope keeps its whole correction, as Assumption 4.6 needs.
            error[1 + len(center):] *= self.memory
            mean += error
        self.last, self.last_scale = cheap, request.scale
        mean[0] = request.value
        return Prior(mean, diagonal=precision(cheap.hessian))


if __name__ == "__main__":
    serve(LowFidelity)

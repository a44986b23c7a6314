"""What a prior is given and what it returns. Equation numbers are those of the BUP-TR paper."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Callable, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def coefficient_count(n: int) -> int:
    """Return q, the number of coefficients of a quadratic in n variables (2)."""
    return (n + 1) * (n + 2) // 2


def features(u: Array) -> Array:
    """Return φ(u) of (18): a quadratic's value at center + radius·u is φ(u) @ coefficients."""
    rows, columns = np.triu_indices(len(u), 1)
    return np.concatenate([np.ones(1), u, u * u / 2, u[rows] * u[columns]])


@dataclass(frozen=True)
class Model:
    """The quadratic m(center + s) = value + gradient @ s + s @ hessian @ s / 2 of (10)."""

    center: Array
    value: float
    gradient: Array
    hessian: Array

    def at(self, x: Array) -> float:
        """Return the model's value at x."""
        step = x - self.center
        return self.value + float((self.gradient + self.hessian @ step / 2) @ step)

    def coefficients(self, center: Array, radius: float) -> Array:
        """Return the scaled coefficients (19) around any center: the transport (45)."""
        slope = radius * (self.gradient + self.hessian @ (center - self.center))
        curvature = radius * (radius * self.hessian)
        above = curvature[np.triu_indices(len(center), 1)]
        return np.concatenate([np.full(1, self.at(center)), slope, np.diag(curvature), above])

    def rescaled(self, old_scale: Array, new_scale: Array) -> Model:
        """Return the same quadratic after Request.scale has changed."""
        factors = new_scale / old_scale
        return Model(self.center / factors, self.value, self.gradient * factors,
                     self.hessian * np.outer(factors, factors))


@dataclass(frozen=True)
class Request:
    """What a prior may base its answer on, in solver coordinates. The arrays are read-only."""

    center: Array
    radius: float
    value: float
    """The objective's value at the centre."""
    points: Array = field(default_factory=lambda: np.empty((0, 0)))
    """Every usable evaluation so far, one row each, oldest first."""
    values: Array = field(default_factory=lambda: np.empty(0))
    accepted: Model | None = None
    """The last model that the method accepted. Before the first: None, or what the user knew."""
    accepted_radius: float = 0.0
    to_user: Callable[[Array], Array] = field(default_factory=lambda: np.copy)
    """Gives the user's variables at a point. They differ if variables are scaled or fixed."""
    scale: Array = field(default_factory=lambda: np.empty(0))
    """The user's unit for each coordinate, a power of two. It may change between calls."""
    lower: Array = field(default_factory=lambda: np.empty(0))
    upper: Array = field(default_factory=lambda: np.empty(0))
    """The bounds, infinite where there is none. They change with the scale."""
    noise: float = 0.0
    """The standard deviation of the values, as given or as estimated so far, or zero."""
    seed: int = 0
    """The run's seed. Seed any random numbers with it, so that the run can be repeated."""
    suite: str = ""
    problem: str = ""
    """The test problem and its suite. Both are empty unless a sweep reveals them."""

    def __post_init__(self) -> None:
        for name, default in ("scale", 1.0), ("lower", -np.inf), ("upper", np.inf):
            if len(getattr(self, name)) == 0:
                object.__setattr__(self, name, np.broadcast_to(default, len(self.center)))


@dataclass(frozen=True)
class Prior:
    """A Gaussian belief (29). Its precision is a diagonal, a metric or both, or dense alone.

    Leave out the mean, or the precision, to take that half from buplab's prior `learned`.
    """

    mean: ArrayLike | None = None
    """q scaled coefficients, in the order of Model.coefficients."""
    diagonal: ArrayLike | None = None
    """q precisions. Those of the value and the slope may be zero, for "nothing is known"."""
    metric: ArrayLike | None = None
    """A positive definite n×n matrix P. Curvature may change most where P is large."""
    dense: ArrayLike | None = None
    """A positive definite q×q precision."""
    trusted: bool = False
    """Claims that the mean is outside knowledge, and that the precision is the inverse of its
    error's variance, in the objective's units. Both must then be given."""


class PriorSource(Protocol):
    """A prior. Each run has an instance of its own, which may keep state between calls."""

    def prior(self, request: Request) -> Prior:
        """Return the belief around request.center."""

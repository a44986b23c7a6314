"""The Python twin of the type scripted in main_test.go, for python_test.go."""

import os
import sys
import time
from typing import Any

import numpy as np

from buplab_prior import Array, Prior, Request, coefficient_count, serve


def definite(order: int) -> Array:
    index = np.arange(order, dtype=np.float64)
    return np.asarray(0.3 ** np.abs(index[:, None] - index))


class Probe:
    def __init__(self, form: str = "diagonal", act: str = "", after: int = 0, loud: bool = False) -> None:
        self.form, self.act = form, act
        if loud:
            print("loud", after, file=sys.stderr)

    def prior(self, request: Request) -> Any:
        n = len(request.center)
        q = coefficient_count(n)
        mean = np.zeros(q)
        if request.accepted is not None:
            mean = request.accepted.coefficients(request.center, request.radius)
        if self.act == "digest":
            mean[0] = request.value + 3 * request.accepted_radius + 5 * request.noise + request.seed % 1000
            mean[0] += len(2 * request.suite + request.problem) + 7 * np.sum(request.scale)
            mean[0] += 11 * np.sum(request.lower[np.isfinite(request.lower)]) + np.sum(13 / request.upper)
            for i, (point, value) in enumerate(zip(request.points, request.values)):
                user = request.to_user(point)
                mean[0] += (i + 1) * value * (np.arange(2, len(user) + 2) @ user)
        elif self.act == "crash":
            os._exit(3)
        elif self.act == "exit":
            sys.exit(3)
        elif self.act == "overwrite":
            request.points[0] = 0
        elif self.act == "hang":
            time.sleep(3600)
        elif self.act == "only mean":
            return Prior(mean)
        elif self.act == "only precision":
            return Prior(metric=definite(n))
        elif self.act == "tuple":
            return mean, np.ones(q)
        return Prior(mean,
                     diagonal=1 + np.arange(q) % 3 if self.form in ("diagonal", "sum") else None,
                     metric=definite(n) if self.form in ("metric", "sum") else None,
                     dense=definite(q) if self.form == "dense" else None,
                     trusted=self.act == "trusted")


serve(Probe)

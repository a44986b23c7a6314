"""A run, as the client sees it: the points to evaluate, the best so far, and the result."""

from __future__ import annotations

import collections
import json
import math
import os
from typing import Any, Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._server import VERSION, Message, Server

Array = NDArray[np.float64]
# An Evaluator gives the numbers of a point: its value or residuals, and then its constraints.
Evaluator = Callable[[Array], list[float]]


class Point(NamedTuple):
    id: int
    x: list[float]


class Run:
    """It begins with start, and must be ended with finish."""

    def __init__(self, keys: Message, name: str, cheap: Evaluator | None = None) -> None:
        """keys are those of a problem file. name tells this function's journal from another's."""
        self.keys, self._name, self._cheap = keys, name, cheap
        self.waiting: collections.deque[Point] = collections.deque()
        self.iteration = 0
        self.best: Message | None = None
        self.result: Message | None = None
        self.cheap_error: Exception | None = None
        self._server = Server(runs_python=keys.get("plugin") is not None)

    def preview(self) -> Message:
        """Check the keys, and return the "first" point, or else the "outputs" that a journal has."""
        return self._server.request(self._opening("preview"))

    def start(self) -> None:
        self._take(self._server.request(self._opening("start")))

    def tell(self, point: Point, numbers: list[float]) -> None:
        self._take(self._server.request(_telling(point.id, numbers)))

    def tell_failure(self, point: Point, reason: str) -> None:
        self._take(self._server.request(json.dumps({"op": "tell", "id": point.id, "error": reason})))

    def finish(self) -> Message | None:
        """Return the result, which is None only if the run never began or the server died."""
        self.waiting.clear()
        last = self._server.close()
        if last is not None:
            self.result = last["result"]
        return self.result

    def _opening(self, op: str) -> str:
        request = {"op": op, "version": VERSION, "name": self._name, "run": _plain(self.keys)}
        return json.dumps({**request, "cheap": True} if self._cheap else request)

    def _take(self, reply: Message) -> None:
        while True:
            self.iteration = reply.get("iteration", self.iteration)
            self.best, self.result = reply.get("best", self.best), reply.get("result")
            points = reply.get("ask", ())
            if not (points and points[0].get("cheap")):
                self.waiting.extend(Point(point["id"], point["x"]) for point in points)
                return
            reply = self._server.request(_telling(points[0]["id"], self._call_cheap(points[0]["x"])))

    def _call_cheap(self, x: list[float]) -> list[float]:
        assert self._cheap is not None
        try:
            return self._cheap(np.array(x, dtype=float))
        except Exception as error:  # the run can do without the cheap model
            self.cheap_error = self.cheap_error or error
            return [math.nan]


def _telling(point_id: int, numbers: list[float]) -> str:
    # A list of finite floats prints as JSON does, and much sooner.
    outputs = repr(numbers) if math.isfinite(sum(numbers)) else json.dumps(_finite_or_none(numbers))
    return f'{{"op":"tell","id":{point_id},"outputs":{outputs}}}'


def _finite_or_none(numbers: list[float]) -> list[float | None]:
    return [number if math.isfinite(number) else None for number in numbers]


def _plain(value: Any) -> Any:
    """Turn arrays, paths and infinities into what JSON can hold."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return repr(value)
    return os.fspath(value) if isinstance(value, os.PathLike) else value

"""What the tests share. They use the program in $BUPLAB, or the wheel's."""

from __future__ import annotations

import os
import tempfile
import unittest
import warnings
from pathlib import Path
from typing import Any, Callable

import numpy as np

import buplab
import buplab_command

PROGRAM = os.environ.get("BUPLAB") or buplab_command.BUNDLED


def bowl(x: Any) -> float:
    return float((x[0] - 1) * (x[0] - 1) + 4 * (x[1] + 2) * (x[1] + 2))


def valley(x: Any) -> float:
    return float(100 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0]) + (1 - x[0]) * (1 - x[0]))


class Recorded:
    """A function that keeps its points, and raises an error at one call if asked to."""

    def __init__(self, fun: Callable[..., Any], at: int = 0, error: BaseException | None = None) -> None:
        self.fun, self.at, self.error = fun, at, error
        self.points: list[tuple[float, ...]] = []

    def __call__(self, x: Any, *args: Any) -> Any:
        self.points.append(tuple(x))
        if self.error is not None and len(self.points) == self.at:
            raise self.error
        return self.fun(x, *args)


def children() -> list[str]:
    """Return the servers among this process's children, on Linux."""
    threads = os.listdir("/proc/self/task") if os.path.isdir("/proc/self/task") else []
    pids = [pid for thread in threads for pid in _read(f"/proc/self/task/{thread}/children").split()]
    return [pid for pid in pids if _read(f"/proc/{pid}/comm").strip() == Path(PROGRAM).name]


def _read(path: str) -> str:
    try:
        return Path(path).read_text()
    except (FileNotFoundError, ProcessLookupError):  # the thread or process has just ended
        return ""


class Case(unittest.TestCase):
    """Each test has a folder of its own, and must leave no server behind."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        warnings.simplefilter("ignore", buplab.BuplabWarning)

    def tearDown(self) -> None:
        self.assertEqual(children(), [])

    def assert_near(self, got: Any, want: Any, tolerance: float = 1e-5) -> None:
        np.testing.assert_allclose(got, want, rtol=0, atol=tolerance)

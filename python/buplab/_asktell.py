"""A run whose loop belongs to the caller."""

from __future__ import annotations

from types import TracebackType
from typing import Any, Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import _forms, _result
from ._objective import to_numbers
from ._result import OptimizeResult
from ._run import Array, Point, Run


class AskTell:
    """It hands out points, and takes back their values. The same settings give the same run as minimize.

        with buplab.AskTell([0, 0], budget=100) as run:
            for x in run:
                run.tell(x, measure(x))
        print(run.result().x)

    The parameters are those of minimize, with only linear constraints. With residuals=True, or with the
    role of each number as in outputs=["f", "le"], a value is a list. With workers=4, up to four points can
    be out at once. It is not safe for concurrent use.
    """

    def __init__(
        self, x0: ArrayLike, bounds: Any = None, constraints: Any = (), budget: int | None = None, *,
        tol: float | None = None, name: str = "Python AskTell", **settings: Any,
    ) -> None:
        x = _forms.start(x0)
        nonlinear, linear = _forms.constraints_of(constraints, len(x))
        if nonlinear:
            raise ValueError('tell a nonlinear constraint beside the value, and give outputs=["f", "le"]')
        model = settings.pop("cheap_model") if callable(settings.get("cheap_model")) else None
        settings = {"budget": budget, "final_radius": tol, **settings}
        keys = _forms.run_keys(x, _forms.bounds_of(bounds, len(x)), linear, settings)
        self._run = Run(keys, name, model and (lambda x: to_numbers(model(x))))
        self._out: list[Point] = []
        self._result: OptimizeResult | None = None
        try:
            self._run.start()
        except BaseException:
            self._run.finish()
            raise
        self._release_if_done()

    @property
    def done(self) -> bool:
        """Whether the run is over."""
        return self._run.result is not None

    @property
    def best(self) -> OptimizeResult | None:
        """The best x so far and its fun, or None until a point has given a value."""
        return None if self._run.best is None else _result.so_far(self._run.best, self._run.iteration)

    def ask(self) -> Array | None:
        """Return a point to evaluate, or None if the run is over or needs a value that is still out."""
        if not self._run.waiting:
            return None
        self._out.append(self._run.waiting.popleft())
        return np.array(self._out[-1].x, dtype=float)

    def __iter__(self) -> Iterator[Array]:
        """Yield points for as long as ask has one."""
        while (x := self.ask()) is not None:
            yield x

    def tell(self, x: ArrayLike, value: ArrayLike | BaseException) -> None:
        """Give the value at a point from ask, in any order. NaN or an exception marks the point as failed."""
        if self.done:
            raise ValueError("the run is over, and takes no more values")
        coordinates = to_numbers(x)
        point = next((point for point in self._out if point.x == coordinates), None)
        if point is None:
            raise ValueError("this point is not out: tell each point once, exactly as ask gave it")
        try:
            if isinstance(value, BaseException):
                self._run.tell_failure(point, repr(value))
            else:
                self._run.tell(point, to_numbers(value))
        except KeyboardInterrupt as error:  # it may have torn a line, so the run cannot go on
            _result.attach(error, self._run, fit=False)
            raise
        self._out.remove(point)
        self._release_if_done()

    def result(self) -> OptimizeResult:
        """Return the result. A run that is not over ends as "stopped", without the points still out."""
        if self._result is None:
            self._result = _result.conclude(self._run, fit=False, stacklevel=2)
        return self._result

    def close(self) -> None:
        """End the run and its process. The result can still be read."""
        self._run.finish()

    def _release_if_done(self) -> None:
        if self.done:
            self.close()

    def __enter__(self) -> AskTell:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 traceback: TracebackType | None) -> None:
        if error is not None and "buplab_result" not in vars(error):
            _result.attach(error, self._run, fit=False)
        self.close()

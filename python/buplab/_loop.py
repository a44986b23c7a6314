"""The loop that evaluates a run's points, here or through an executor."""

from __future__ import annotations

import concurrent.futures as futures
import contextlib
import inspect
import math
from typing import Any, Callable

from ._objective import Evaluation, Objective
from ._result import OptimizeResult, so_far
from ._run import Point, Run


class Loop:
    def __init__(self, run: Run, objective: Objective, callback: Callable[..., Any] | None) -> None:
        self._run, self._objective, self._evaluate = run, objective, objective.evaluate
        self._callback = callback and _taking_a_result(callback)
        self._reported = 0  # the last iteration that the callback heard of
        self._stopped = False
        self._early: dict[tuple[float, ...], Evaluation] = {}
        self._first: Evaluation | None = None

    def drive(self, executor: futures.Executor | None) -> None:
        """Start the run, and evaluate its points until it is over or the callback stops it."""
        if self._objective.constraints:
            self._learn_outputs(executor)
        self._run.start()
        if executor is not None:
            self._drive_workers(executor)
            return
        while self._run.waiting and not self._stopped:
            point = self._run.waiting.popleft()
            self._tell(point, self._evaluated_early(point) or self._evaluate(point.x))
            self._report()

    def _learn_outputs(self, executor: futures.Executor | None) -> None:
        """Only an evaluation shows how many constraints there are. It is kept until the run asks for it."""
        keys = self._run.keys
        keys["outputs"] = ["r" if self._objective.fit else "f", "le"]  # enough to check the other keys
        preview = self._run.preview()
        if "outputs" in preview:
            keys["outputs"] = preview["outputs"]
            return
        x = preview["first"]
        evaluation = executor.submit(self._evaluate, x).result() if executor else self._evaluate(x)
        self._early[tuple(x)], keys["outputs"] = evaluation, self._objective.outputs(evaluation)
        self._first = evaluation

    def _evaluated_early(self, point: Point) -> Evaluation | None:
        return self._early.pop(tuple(point.x), None) if self._early else None

    def _tell(self, point: Point, evaluation: Evaluation) -> None:
        if self._objective.constraints and evaluation.failed:
            self._run.tell(point, [math.nan])  # one NaN may have stood for several numbers
            return
        first = self._first
        if first and (len(first.numbers), first.roles) != (len(evaluation.numbers), evaluation.roles):
            advice = "; at the start, fail with a NaN for each number" if first.failed else ""
            raise ValueError(f"the function and constraints gave {len(first.numbers)} numbers at the start, "
                             f"and {len(evaluation.numbers)} at {point.x}{advice}")
        self._run.tell(point, evaluation.numbers)

    def _report(self) -> None:
        run = self._run
        if self._callback is None or self._stopped or run.iteration == self._reported or run.best is None:
            return
        self._reported = run.iteration
        try:
            self._callback(so_far(run.best, run.iteration))
        except StopIteration:
            self._stopped = True

    def _drive_workers(self, executor: futures.Executor) -> None:
        running: dict[futures.Future[Evaluation], Point] = {}
        try:
            while (self._run.waiting or running) and not self._stopped:
                while self._run.waiting:
                    point = self._run.waiting.popleft()
                    if early := self._evaluated_early(point):
                        self._tell(point, early)
                    else:
                        running[executor.submit(self._evaluate, point.x)] = point
                for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                    self._tell(running.pop(future), future.result())
                    self._report()
        except Exception:
            self._collect(running)
            raise
        else:
            self._collect(running)
        finally:
            for future in running:
                future.cancel()

    def _collect(self, running: dict[futures.Future[Evaluation], Point]) -> None:
        """Wait for the evaluations that have begun, since they are paid for."""
        begun = [future for future in running if not future.cancel()]
        for future in futures.as_completed(begun):
            with contextlib.suppress(Exception):  # the first exception is the one to raise
                self._tell(running[future], future.result())


def _taking_a_result(callback: Callable[..., Any]) -> Callable[[OptimizeResult], Any]:
    """SciPy tells its two kinds of callback apart by the parameter's name."""
    with contextlib.suppress(TypeError, ValueError):  # a built-in may have no signature
        if set(inspect.signature(callback).parameters) == {"intermediate_result"}:
            return lambda result: callback(intermediate_result=result)
    return lambda result: callback(result.x)

"""The server's result, as SciPy's."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from ._run import Run
from ._server import Message


class BuplabWarning(RuntimeWarning):
    """Something about a run that its user should read."""


class OptimizeResult(dict[str, Any]):
    """A dict whose keys are attributes too. Where SciPy is installed, this is SciPy's class."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


if not TYPE_CHECKING:
    try:
        from scipy.optimize import OptimizeResult  # noqa: F811
    except ImportError:
        pass

# SciPy's status is a number, with 0 for success and 99 for a callback's stop.
_ENDINGS = {
    "converged": (0, "the method can make no more progress"),
    "target": (0, "the target was reached"),
    "budget": (1, "the evaluations are spent"),
    "time": (2, "the time is up"),
    "infeasible": (3, "no point was found that meets the constraints"),
    "unbounded": (4, "the value keeps falling"),
    "failed": (5, "the run could not go on"),
    "stopped": (99, "the run was ended early"),
}
_ARRAYS = ("x", "lowest_x", "residuals", "constraints", "multipliers", "linear_multipliers",
           "standard_errors", "correlations")


def convert(run: Run, fit: bool = False) -> OptimizeResult | None:
    """End a run and return its result, if it began."""
    answer = run.finish()
    if answer is None:
        return None
    result = OptimizeResult(answer)
    for key in _ARRAYS:
        if key in answer:
            result[key] = np.array(answer[key], dtype=float)
    for key in ("f", "lowest_f", "violation"):
        if key in answer and answer[key] is None:
            result[key] = np.nan
    labels = answer.get("names") or [f"x{i + 1}" for i in range(len(answer["x"]))]
    for key in ("at_bounds", "undetermined"):
        result[key] = [labels.index(label) for label in answer.get(key, ())]
    if run.cheap_error is not None:
        result["warnings"] = [*answer["warnings"], f"the cheap model raised {run.cheap_error!r}"]

    reason = answer["status"]
    status, meaning = _ENDINGS.get(reason, (5, "see the warnings"))
    result.update(
        fun=result.f, reason=reason, status=status, success=status == 0, nfev=answer["evaluations"],
        nit=run.iteration, maxcv=result.get("violation", 0.0),
        message=f"{reason}: {answer.get('error', meaning)}")
    if fit:
        result.update(fun=result.get("residuals", np.array([])), cost=result.f / 2)
    return result


def conclude(run: Run, fit: bool, stacklevel: int) -> OptimizeResult:
    """Return the result of a run that began, and raise its warnings at the user's call."""
    result = convert(run, fit)
    if result is None:
        raise RuntimeError("buplab serve ended without a result")
    for sentence in result.warnings:
        warnings.warn(sentence, BuplabWarning, stacklevel=stacklevel + 1)
    return result


def so_far(best: Message, iteration: int) -> OptimizeResult:
    return OptimizeResult(x=np.array(best["x"], dtype=float), fun=best["f"], nit=iteration,
                          maxcv=best.get("violation", 0.0))


def attach(error: BaseException, run: Run, fit: bool) -> None:
    """End a run, and put its best point on the exception that ends it."""
    result = convert(run, fit)
    if result is None and run.best is not None:
        result = so_far(run.best, run.iteration)
        result["f"] = result.fun
    if result is None:
        return
    # The dict is written directly, since an exception may refuse new attributes.
    vars(error)["buplab_result"] = result
    if not np.isnan(result.f):
        note = f"buplab's best point so far, in .buplab_result: f = {result.f!r} at x = {result.x.tolist()}"
        vars(error).setdefault("__notes__", []).append(note)

"""The calls that own the loop."""

from __future__ import annotations

import functools
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, Callable

from numpy.typing import ArrayLike

from . import _forms, _result
from ._loop import Loop
from ._objective import Objective
from ._result import OptimizeResult
from ._run import Evaluator, Run


def minimize(
    fun: Callable[..., Any], x0: ArrayLike, bounds: Any = None, constraints: Any = (),
    budget: int | None = None, *, args: Any = (), tol: float | None = None,
    callback: Callable[..., Any] | None = None, workers: int | None = None, executor: Executor | None = None,
    **settings: Any,
) -> OptimizeResult:
    """Look for a local minimum of fun(x, *args), which returns a number, or NaN where it fails.

    bounds: a (low, high) pair for each variable, with None for no bound; or a scipy.optimize.Bounds.
    constraints: SciPy's dicts, LinearConstraint and NonlinearConstraint, or text such as "x1 + x2 <= 1".
    budget: the most evaluations. With one, the method restarts after converging, unless restarts=False.
    tol: the length of step at which the run has converged; the setting final_radius.
    callback: called after each iteration with the best x, or with a result if its parameter is named
        intermediate_result. It may raise StopIteration.
    workers, executor: how many points to evaluate at once, and where. Without an executor, on threads.
    settings: any flag of "buplab minimize" that is not about a program, with _ for -, such as noise="auto",
        journal="run.jsonl", names=["r", "c"], log=[0, 1], plugin="prior.py" or options={"prior.memory": 1}.
        cheap_model is a cheap approximation of fun, and cheap_constraints of the nonlinear constraints.

    An exception from fun, or Ctrl-C, is raised again with the result so far as its attribute buplab_result.
    A bad setting is a ValueError, before any evaluation.
    """
    settings.update(budget=budget, workers=workers)
    return _solve(False, fun, x0, bounds, constraints, args, tol, callback, executor, settings)


def least_squares(
    residuals: Callable[..., Any], x0: ArrayLike, bounds: Any = None, constraints: Any = (),
    budget: int | None = None, *, args: Any = (), kwargs: dict[str, Any] | None = None,
    tol: float | None = None, callback: Callable[..., Any] | None = None, workers: int | None = None,
    executor: Executor | None = None, **settings: Any,
) -> OptimizeResult:
    """Minimise the sum of the squares of residuals(x, *args, **kwargs), which returns an array.

    The parameters are those of minimize, but that bounds may also be (lows, highs), as in SciPy's
    least_squares. As there, the result's fun holds the residuals, and cost is half the sum f of their
    squares. It also has standard_errors, correlations and undetermined.
    """
    settings.update(budget=budget, workers=workers)
    if kwargs:
        residuals = functools.partial(residuals, **kwargs)
        if callable(settings.get("cheap_model")):
            settings["cheap_model"] = functools.partial(settings["cheap_model"], **kwargs)
    return _solve(True, residuals, x0, bounds, constraints, args, tol, callback, executor, settings)


def _solve(
    fit: bool, fun: Callable[..., Any], x0: ArrayLike, bounds: Any, constraints: Any, args: Any,
    tol: float | None, callback: Callable[..., Any] | None, executor: Executor | None,
    settings: dict[str, Any],
) -> OptimizeResult:
    if clash := sorted({"outputs", "residuals"} & settings.keys()):
        raise TypeError(f"{clash[0]} is a setting of AskTell; here use constraints, or least_squares")
    if tol is not None:
        settings.setdefault("final_radius", tol)  # as in SciPy, the method's own option wins
    if executor is not None and settings["workers"] is None:
        settings["workers"] = _size(executor)
    x = _forms.start(x0)
    nonlinear, linear = _forms.constraints_of(constraints, len(x))
    objective = Objective(fun, _forms.arguments(args), fit, nonlinear)
    cheap = _take_cheap_model(settings, objective, len(x))
    name = settings.pop("name", None) or objective.name()
    keys = _forms.run_keys(x, _forms.bounds_of(bounds, len(x), sides_first=fit), linear, settings)

    threads = ThreadPoolExecutor(keys["workers"]) if not executor and (keys["workers"] or 1) > 1 else None
    run = Run({**keys, "residuals": fit}, name, cheap)
    try:
        Loop(run, objective, callback).drive(executor or threads)
    except BaseException as error:
        _result.attach(error, run, fit)
        raise
    finally:
        if threads is not None:
            threads.shutdown(wait=False)
    return _result.conclude(run, fit, stacklevel=3)


def _size(executor: Executor) -> int:
    size = getattr(executor, "_max_workers", None)
    if not isinstance(size, int):
        raise ValueError("give workers too: how many points the executor can evaluate at once")
    return size


def _take_cheap_model(settings: dict[str, Any], objective: Objective, n: int) -> Evaluator | None:
    """Take a cheap model out of the settings if it is a function. The server runs one that is a path."""
    nonlinear, _ = _forms.constraints_of(settings.pop("cheap_constraints", None), n)
    if not callable(settings.get("cheap_model")):
        if nonlinear:
            raise ValueError("cheap_constraints needs a function as cheap_model")
        return None
    if len(nonlinear) != len(objective.constraints):
        raise ValueError(f"cheap_constraints must approximate each of the {len(objective.constraints)} "
                         f"nonlinear constraints, and it has {len(nonlinear)}")
    cheap = objective._replace(fun=settings.pop("cheap_model"), constraints=nonlinear)
    return lambda x: cheap.evaluate(x).numbers

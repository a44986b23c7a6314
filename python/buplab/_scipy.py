"""buplab as a method of scipy.optimize.minimize."""

from __future__ import annotations

import warnings
from typing import Any, Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import _forms
from ._minimize import minimize
from ._result import BuplabWarning, OptimizeResult

# The options of SciPy's own derivative-free methods, by our names for them.
_SYNONYMS = {
    "maxfev": "budget", "maxfun": "budget", "maxiter": "budget", "f_target": "target",
    "rhobeg": "radius", "initial_tr_radius": "radius", "final_tr_radius": "final_radius",
    "xtol": "final_radius", "xatol": "final_radius", "fatol": "f_tolerance",
    "catol": "feasibility", "feasibility_tol": "feasibility",
}


def method(
    fun: Callable[..., Any], x0: ArrayLike, args: Any = (), jac: Any = None, hess: Any = None,
    hessp: Any = None, bounds: Any = None, constraints: Any = (), callback: Callable[..., Any] | None = None,
    disp: bool = False, **options: Any,
) -> OptimizeResult:
    """Pass this as method= to scipy.optimize.minimize. Its options are the settings of buplab.minimize.

    SciPy's maxfev and maxiter both limit the evaluations, and do not turn restarts on.
    """
    if any(derivative is not None for derivative in (jac, hess, hessp)):
        warnings.warn("buplab does not use jac, hess or hessp", BuplabWarning, stacklevel=3)
    # SciPy may come to pass new parameters, as None.
    settings = {key: value for key, value in options.items() if value is not None}
    if "budget" not in settings and "target" not in settings:
        settings.setdefault("restarts", False)
    for theirs, ours in _SYNONYMS.items():
        if theirs in settings:
            settings.setdefault(ours, settings.pop(theirs))

    x = _forms.start(x0)
    if isinstance(constraints, Iterator):  # it is read twice
        constraints = list(constraints)
    if not _forms.constraints_of(constraints, len(x))[0]:
        settings.pop("feasibility", None)  # any tolerance is met: no point breaks a linear constraint
    lower, upper = _forms.bounds_of(bounds, len(x))
    if np.all(lower <= upper) and np.any((x < lower) | (x > upper)):
        warnings.warn("x0 lies outside the bounds, and was moved onto them", BuplabWarning, stacklevel=3)
        x = np.clip(x, lower, upper)
    result = minimize(fun, x, bounds, constraints, args=args, callback=callback, **settings)
    if disp:
        print(f"{result.message}; f = {result.fun!r} after {result.nfev} evaluations")
    return result

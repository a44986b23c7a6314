"""Minimise a costly function without derivatives, in few evaluations.

    result = buplab.minimize(simulate, [1e3, 1e-9], bounds=[(0, None), (0, None)])
    fit = buplab.least_squares(misfit, [1.0, 0.5])
    scipy.optimize.minimize(simulate, x0, method=buplab.method)

The numerics run in the program "buplab serve": the one in the wheel, or $BUPLAB.
"""

from ._asktell import AskTell
from ._minimize import least_squares, minimize
from ._result import BuplabWarning, OptimizeResult
from ._scipy import method

__all__ = ["AskTell", "BuplabWarning", "OptimizeResult", "least_squares", "method", "minimize"]

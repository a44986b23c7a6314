from __future__ import annotations

import math
from typing import Any

import numpy as np
import scipy.optimize  # type: ignore

import buplab

from .support import Case, Recorded, bowl, valley

TIMES, COUNTS = np.array([0, 1, 2, 3, 4, 8]), np.array([101, 59, 38, 21, 13, 2])


def decay(times: Any, size: float, rate: float) -> Any:
    return size * np.exp(-rate * times)


class Fits(Case):
    def test_it_agrees_with_scipy(self) -> None:
        want, covariance = scipy.optimize.curve_fit(decay, TIMES, COUNTS, [50, 1])
        fit = buplab.least_squares(lambda p, times, counts: decay(times, *p) - counts, [50, 1], (0, np.inf),
                                   args=(TIMES,), kwargs={"counts": COUNTS})
        np.testing.assert_allclose(fit.x, want, rtol=1e-5)
        np.testing.assert_allclose(fit.standard_errors, np.sqrt(np.diag(covariance)), rtol=0.01)
        self.assert_near(fit.fun, decay(TIMES, *fit.x) - COUNTS, 0)
        self.assert_near(fit.cost, fit.fun @ fit.fun / 2, 1e-12)

    def test_a_changing_count_is_an_error(self) -> None:
        with self.assertRaisesRegex(ValueError, "takes 2 numbers, and this one has 3") as caught:
            buplab.least_squares(lambda x: np.ones(2 if x[0] == 1 else 3), [1])
        self.assertEqual(vars(caught.exception)["buplab_result"].f, 2)

    def test_ask_and_tell(self) -> None:
        with buplab.AskTell([0, 0], residuals=True) as run:
            for x in run:
                run.tell(x, [x[0] - 1, x[1] + 2, x[0] + x[1] + 1])
        self.assert_near(run.result().x, [1, -2])


class Constraints(Case):
    def test_each_form_agrees_with_slsqp(self) -> None:
        for constraints in (
            {"type": "ineq", "fun": lambda x, size: size - x @ x, "args": (1,)},
            [{"type": "eq", "fun": lambda x: x[0] * x[0] + x[1]}],
            scipy.optimize.NonlinearConstraint(lambda x: [x @ x, x[0]], [-np.inf, 0.8], [2, 0.9]),
            [scipy.optimize.LinearConstraint([[1, 1]], 0, 0), {"type": "ineq", "fun": lambda x: 1 - x @ x}],
        ):
            with self.subTest(constraints):
                want = scipy.optimize.minimize(bowl, [1, 0], constraints=constraints, tol=1e-12)
                got = scipy.optimize.minimize(bowl, [1, 0], method=buplab.method, constraints=constraints)
                self.assert_near(got.x, want.x, 1e-4)
                self.assertTrue(got.success and got.maxcv <= 1e-8)

    def test_a_generator_of_constraints_is_kept(self) -> None:
        constraints = (disc for disc in [{"type": "ineq", "fun": lambda x: 1 - x @ x}])
        result = scipy.optimize.minimize(bowl, [0, 0], method=buplab.method, constraints=constraints)
        self.assert_near(result.x @ result.x, 1)

    def test_each_point_is_evaluated_once_even_on_resuming(self) -> None:
        fun, disc = Recorded(bowl), Recorded(lambda x: [1 - x @ x, 9 - x[0]])
        for budget in (6, 12):
            result = buplab.minimize(fun, [0, 0], constraints=["x1 + x2 >= 1", {"type": "ineq", "fun": disc}],
                                     budget=budget, journal=self.folder / "run.jsonl")
        self.assertEqual((result.nfev, len(fun.points), len(set(fun.points))), (12, 12, 12))
        self.assertEqual(fun.points, disc.points)
        self.assertGreater(min(a + b for a, b in fun.points), 1 - 1e-12)

    def test_a_constraint_may_fail(self) -> None:
        def disc(x: Any) -> Any:
            return math.nan if x[0] == 0 and x[1] != 0 else [1 - x @ x, 9 - x[0]]

        result = buplab.minimize(bowl, [0, 0], constraints={"type": "ineq", "fun": disc}, workers=2)
        self.assertTrue(result.success and result.failed > 0)
        self.assert_near(result.x @ result.x, 1)

    def test_no_feasible_point(self) -> None:
        result = buplab.minimize(bowl, [1, 1], constraints={"type": "ineq", "fun": lambda x: -1 - x @ x})
        self.assertEqual((result.success, result.reason), (False, "infeasible"))
        self.assert_near(result.maxcv, 1, 1e-3)


class CheapModels(Case):
    def test_it_saves_evaluations(self) -> None:
        cheap = Recorded(lambda x: 0.8 * valley(1.001 * x) + 1)
        helped = buplab.minimize(valley, [-1.2, 1], target=1e-8, cheap_model=cheap)
        self.assertEqual((helped.reason, helped.cheap_calls), ("target", len(cheap.points)))
        self.assertLess(helped.nfev, buplab.minimize(valley, [-1.2, 1], target=1e-8).nfev)

    def test_its_exceptions_do_not_end_the_run(self) -> None:
        disc = {"type": "ineq", "fun": lambda x: 1 - x @ x}
        cheap = Recorded(bowl, at=3, error=OSError("no mesh"))
        result = buplab.minimize(bowl, [0, 0], constraints=disc, cheap_model=cheap, cheap_constraints=disc)
        self.assertTrue(result.success and "no mesh" in result.warnings[-1])

    def test_ctrl_c_within_it(self) -> None:
        with self.assertRaises(KeyboardInterrupt) as caught:
            buplab.minimize(valley, [-1.2, 1], cheap_model=Recorded(valley, at=30, error=KeyboardInterrupt()))
        self.assertEqual(vars(caught.exception)["buplab_result"].reason, "stopped")

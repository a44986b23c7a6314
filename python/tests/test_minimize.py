from __future__ import annotations

import json
import math
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any
from unittest import mock

import numpy as np
import scipy.optimize  # type: ignore

import buplab

from .support import PROGRAM, Case, Recorded, bowl, valley


class Minimize(Case):
    def test_the_result_is_scipys(self) -> None:
        fun = Recorded(lambda x, shift: np.array([bowl(x) + shift]))
        result = buplab.minimize(fun, [3, 0], [(2, None), (None, None)], args=(3,), names=["a", "b"])
        self.assertIsInstance(result, scipy.optimize.OptimizeResult)
        self.assert_near([*result.x, result.fun], [2, -2, 4])
        self.assertEqual((result.success, result.status, result.reason), (True, 0, "converged"))
        self.assertEqual((result.nfev, result.at_bounds), (len(fun.points), [0]))

    def test_the_points_are_the_commands(self) -> None:
        fun, trace = Recorded(valley), self.folder / "trace.jsonl"
        buplab.minimize(fun, [-1.2, 1], scipy.optimize.Bounds(-2, [0.9, np.inf]), budget=60, seed=3, log=[1])
        script = ("for line in open(0): a, b = map(float, line.split()); "
                  "print(100 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a), flush=True)")
        flags = "--x0=-1.2,1 --lower=-2 --upper 0.9,inf --budget 60 --seed 3 --log 2 --protocol stream"
        command = [PROGRAM, "minimize", *flags.split(), f"--trace={trace}", "--"]
        subprocess.run([*command, sys.executable, "-c", script], check=True, capture_output=True)
        lines = trace.read_text().splitlines()
        self.assertEqual(fun.points, [tuple(json.loads(line)["x"]) for line in lines])

    def test_nan_is_a_failed_point(self) -> None:
        result = buplab.minimize(lambda x: bowl(x) if x[0] != 0 else math.nan, [0, 0])
        self.assert_near(result.x, [1, -2])
        self.assertGreater(result.failed, 0)
        result = buplab.minimize(lambda x: math.inf, [0, 0])
        self.assertEqual((result.success, result.reason, math.isnan(result.fun)), (False, "failed", True))

    def test_bad_settings_are_refused_before_any_evaluation(self) -> None:
        fun = Recorded(bowl)
        cases: dict[str, dict[str, Any]] = {
            'nearest is "budget"': {"budgte": 5},
            "radius must be positive": {"radius": 0, "constraints": {"type": "eq", "fun": fun}},
            "pair for each": {"bounds": [0, 1, 2]},
            "exceeds": {"bounds": [(1, -1), (None, None)]},
            "from 0 to 1": {"log": [2]},
            '"eq" or "ineq"': {"constraints": [{"type": "less", "fun": fun}]},
            "unknown variable": {"constraints": "x3 <= 1"},
            "option": {"options": {"colour": 1}},
            "no such file": {"plugin": self.folder / "absent.py"},
        }
        for cause, settings in cases.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                buplab.minimize(fun, [0, 0], **settings)
        self.assertEqual(fun.points, [])

    def test_a_missing_program_is_named(self) -> None:
        with mock.patch.dict(os.environ, BUPLAB="/no/buplab"):
            self.assertRaisesRegex(RuntimeError, "/no/buplab", buplab.minimize, bowl, [0, 0])

    def test_noise(self) -> None:
        random = np.random.default_rng(1)
        result = buplab.minimize(lambda x: bowl(x) + 0.01 * random.normal(), [0, 0], budget=200, noise="auto")
        self.assert_near(result.x, [1, -2], 0.1)
        self.assertTrue(0.003 < result.noise < 0.03)

    def test_workers_give_one_run_wherever_they_are(self) -> None:
        on_threads = buplab.minimize(valley, [-1.2, 1], workers=2)
        with ProcessPoolExecutor(2) as executor:
            in_processes = buplab.minimize(valley, [-1.2, 1], executor=executor, budget=20)
            self.assertEqual(in_processes.nfev, 20)
            in_processes = buplab.minimize(valley, [-1.2, 1], executor=executor)
        self.assertEqual((on_threads.nfev, list(on_threads.x)), (in_processes.nfev, list(in_processes.x)))

    def test_numpy_is_enough(self) -> None:
        script = ("import sys; sys.modules['scipy'] = None; import buplab; "
                  "print(buplab.minimize(lambda x: (x[0] - 3) ** 2, 0).x.round(5))")
        self.assertEqual(subprocess.check_output([sys.executable, "-c", script], text=True), "[3.]\n")


class AsAMethod(Case):
    def test_scipy_passes_its_parameters(self) -> None:
        seen: list[Any] = []
        result = scipy.optimize.minimize(
            lambda x, c: c * bowl(x), [9, 0], args=(2,), method=buplab.method, bounds=[(-5, 0), (None, None)],
            tol=1e-6, callback=seen.append, options={"maxfev": 500})
        self.assert_near([*result.x, result.fun], [0, -2, 2], 1e-4)
        self.assertTrue(result.success and seen and seen[-1].shape == (2,))

    def test_a_callback_can_stop_the_run(self) -> None:
        def stop_below_one(intermediate_result: Any) -> None:
            if intermediate_result.fun < 1:
                raise StopIteration

        result = buplab.minimize(valley, [-1.2, 1], callback=stop_below_one)
        self.assertEqual((result.status, result.success), (99, False))
        self.assertTrue(1e-3 < result.fun < 1)


class AskAndTell(Case):
    def test_it_is_the_same_run(self) -> None:
        with buplab.AskTell([-1.2, 1], workers=3) as run:
            while points := list(run):
                for x in reversed(points):
                    run.tell(x, valley(x))
        want = buplab.minimize(valley, [-1.2, 1], workers=3)
        self.assertEqual((run.done, run.result().nfev, list(run.result().x)), (True, want.nfev, list(want.x)))

    def test_a_slip_loses_nothing(self) -> None:
        run = buplab.AskTell([0, 0])
        x = run.ask()
        assert x is not None
        self.assertRaisesRegex(ValueError, "not out", run.tell, x + 1, 5)
        self.assertRaisesRegex(ValueError, "this one has 2", run.tell, x, [5, 6])
        run.tell(x, 5)
        run.tell(next(iter(run)), OSError("no mesh"))
        result = run.result()
        self.assertEqual((result.reason, result.fun, result.nfev, result.failed), ("stopped", 5, 2, 1))

    def test_a_forgotten_run_ends(self) -> None:
        self.assertIsNotNone(buplab.AskTell([0, 0]).ask())

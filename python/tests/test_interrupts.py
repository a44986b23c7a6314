from __future__ import annotations

import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import buplab

from .support import Case, Recorded, children, valley

# It prints its server's process id, and then runs for as long as it is let.
SCRIPT = """
import buplab, glob, numpy as np
calls = 0
def f(x):
    global calls
    calls += 1
    if calls == 30:
        print(*(open(name).read() for name in glob.glob("/proc/self/task/*/children")), flush=True)
    return x @ x + np.random.normal()
try:
    buplab.minimize(f, np.ones(20), budget=10**9, restarts=True, noise=1.0, journal="run.jsonl")
except KeyboardInterrupt as interrupt:
    print(interrupt.buplab_result.reason, interrupt.buplab_result.nfev)
"""


def is_running(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


class Interrupts(Case):
    def test_an_exception_comes_back_and_the_journal_resumes(self) -> None:
        whole = Recorded(valley)
        buplab.minimize(whole, [-1.2, 1], budget=40)
        for error in (ZeroDivisionError("mine"), KeyboardInterrupt(), StopIteration()):
            fun, journal = Recorded(valley, at=12, error=error), self.folder / type(error).__name__
            with self.assertRaises(type(error)) as caught:
                buplab.minimize(fun, [-1.2, 1], budget=40, journal=journal)
            self.assertIs(caught.exception, error)
            self.assertEqual(vars(error)["buplab_result"].fun, min(map(valley, fun.points[:11])))
            self.assertEqual(buplab.minimize(fun, [-1.2, 1], budget=40, journal=journal).replayed, 11)
            self.assertEqual(fun.points[:11] + fun.points[12:], whole.points)

    def test_the_other_workers_values_are_kept(self) -> None:
        def fun(x: Any) -> float:
            if x[0] != 1:
                raise OSError("no licence")
            time.sleep(0.05)
            return 1.0

        recorded = Recorded(fun)
        with self.assertRaises(OSError) as caught:
            buplab.minimize(recorded, [1, 1, 1], workers=3)
        paid = sum(x[0] == 1 for x in recorded.points)
        self.assertEqual(vars(caught.exception)["buplab_result"].nfev, paid)

    def test_a_server_that_dies_leaves_the_best_point(self) -> None:
        def fun(x: Any) -> float:
            if list(x) != [-1.2, 1]:
                os.kill(int(children()[0]), signal.SIGKILL)
            return valley(x)

        with self.assertRaisesRegex(RuntimeError, "has ended") as caught:
            buplab.minimize(fun, [-1.2, 1])
        self.assertEqual(list(vars(caught.exception)["buplab_result"].x), [-1.2, 1])

    def signalled(self, number: int) -> str:
        """Signal the script's group as a terminal does, wait for its server to end, and return its words."""
        with subprocess.Popen(
            [sys.executable, "-c", SCRIPT], cwd=self.folder, stdout=subprocess.PIPE, text=True,
            start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as script:
            assert script.stdout is not None
            server = int(script.stdout.readline())
            os.killpg(script.pid, number)
            words = script.stdout.read()
        deadline = time.monotonic() + 30
        while is_running(server) and time.monotonic() < deadline:
            time.sleep(0.01)
        self.assertFalse(is_running(server))
        return words

    def test_ctrl_c(self) -> None:
        reason, evaluations = self.signalled(signal.SIGINT).split()
        self.assertEqual(reason, "stopped")
        self.assertEqual((self.folder / "run.jsonl").read_text().count('"evaluation":'), int(evaluations))

    def test_a_killed_script_leaves_no_server(self) -> None:
        self.assertEqual(self.signalled(signal.SIGKILL), "")

"""The buplab program that a wheel holds. This module is apart so that the command starts without NumPy."""

import os
import subprocess
import sys

_NAME = "buplab.exe" if sys.platform == "win32" else "buplab"
BUNDLED = os.path.join(os.path.dirname(os.path.abspath(__file__)), _NAME)


def main() -> None:
    """Become the program."""
    command = [BUNDLED, *sys.argv[1:]]
    if sys.platform != "win32":
        os.execv(BUNDLED, command)
    # Windows cannot replace a process. Ctrl-C reaches the program too, which then prints its best point.
    process = subprocess.Popen(command)
    while True:
        try:
            sys.exit(process.wait())
        except KeyboardInterrupt:
            continue

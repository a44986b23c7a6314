"""The process "buplab serve", and the lines to and from it. docs/serve.md has the protocol."""

from __future__ import annotations

import contextlib
import importlib.util
import io
import json
import os
import subprocess
import sys
import threading
import weakref
from typing import Any

import buplab_command

VERSION = 1

# How many seconds the program has to end when asked, before it is told more firmly.
_PATIENCE = 5.0

Message = dict[str, Any]


class Server:
    """One process, which ends when it is closed, collected or orphaned."""

    def __init__(self, runs_python: bool = False) -> None:
        """runs_python says that the run has a plugin, which may be written in Python."""
        environment = None
        if runs_python and "BUPLAB_PYTHON" not in os.environ and importlib.util.find_spec("grpc"):
            environment = {**os.environ, "BUPLAB_PYTHON": sys.executable}
        program = os.environ.get("BUPLAB") or buplab_command.BUNDLED
        try:
            # In a group of its own it does not hear Ctrl-C, so it can still give the best point.
            self._process = subprocess.Popen(
                [program, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, env=environment,
                start_new_session=True, creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0))
        except OSError as error:
            advice = "install buplab from a wheel, or set BUPLAB to the program's path"
            raise RuntimeError(f"cannot run {program}: {error.strerror}; {advice}") from None
        assert isinstance(self._process.stdin, io.FileIO) and isinstance(self._process.stdout, io.FileIO)
        self._input, self._output = self._process.stdin, io.BufferedReader(self._process.stdout)
        self._end = weakref.finalize(self, _end, self._process, self._output, os.getpid())
        _inputs.add(self._input)

    def request(self, line: str) -> Message:
        """Send a line of JSON, and return the reply. A refusal is a ValueError."""
        data = line.encode() + b"\n"
        with contextlib.suppress(BrokenPipeError):  # the missing reply tells of it
            while data:
                data = data[self._input.write(data):]
        text = self._output.readline()
        if not text:
            self.close()
            raise RuntimeError(f"buplab serve has ended, with exit status {self._process.returncode}")
        reply: Message = json.loads(text.decode())
        if "error" in reply:
            raise ValueError(reply["error"])
        return reply

    def close(self) -> Message | None:
        """End the process, and return the reply with the result of the run that was under way."""
        for line in reversed(self._end() or []):
            with contextlib.suppress(ValueError):  # an interrupt may have torn the line
                reply: Message = json.loads(line)
                if "result" in reply:
                    return reply
        return None


def _end(process: subprocess.Popen[bytes], output: io.BufferedReader, owner: int) -> list[bytes]:
    """Close the program's input, and return the lines that it had yet to say."""
    if os.getpid() != owner:
        return []
    assert process.stdin is not None
    process.stdin.close()
    timers = [threading.Timer(_PATIENCE, process.terminate), threading.Timer(2 * _PATIENCE, process.kill)]
    try:
        with contextlib.suppress(RuntimeError):  # no thread can start while Python exits
            for timer in timers:
                timer.start()
        lines = output.readlines()
        process.wait()
        return lines
    finally:
        for timer in timers:
            timer.cancel()
        process.kill()  # does nothing unless a second Ctrl-C cut the wait short
        process.wait()
        output.close()


# A forked worker must not hold a server's input open, or the server would never see it close.
_inputs: weakref.WeakSet[io.FileIO] = weakref.WeakSet()


def _close_inputs() -> None:
    for pipe in _inputs:
        pipe.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_inputs)

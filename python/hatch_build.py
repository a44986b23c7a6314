"""Puts the buplab program into the wheel, and tags the wheel for its platform.

"go run ./internal/release -wheels" sets BUPLAB_WHEEL_VERSION, BUPLAB_WHEEL_TARGET (as in linux/amd64) and
BUPLAB_WHEEL_FILES, a folder with the program and its licences. Without them, as in "pip install ./python",
the program is built here, for this machine.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The program is linked statically, so on Linux it needs no particular C library. Go needs macOS 12.
PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def version() -> str:
    """Return the release's version as Python spells one: v1.2.3-rc1 is 1.2.3rc1, and -other is +other."""
    numbers, _, suffix = os.environ.get("BUPLAB_WHEEL_VERSION", "v0.0.0-dev0").lstrip("v").partition("-")
    if re.fullmatch(r"(alpha|beta|rc|dev)\.?\d*|", suffix):
        return numbers + suffix
    return f"{numbers}+{suffix}"


class ProgramHook(BuildHookInterface):  # type: ignore
    def initialize(self, _version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        folder = os.environ.get("BUPLAB_WHEEL_FILES")
        target = os.environ["BUPLAB_WHEEL_TARGET"] if folder else self._build(self._scratch.name)
        if target not in PLATFORMS:
            raise RuntimeError(f"there is no wheel for {target}; the targets are {', '.join(PLATFORMS)}")
        build_data.update(pure_python=False, tag=f"py3-none-{PLATFORMS[target]}")
        for file in sorted(Path(folder or self._scratch.name).iterdir()):
            build_data["force_include"][str(file)] = f"buplab_command/{file.name}"

    def finalize(self, _version: str, _build_data: dict[str, Any], _artifact: str) -> None:
        self._scratch.cleanup()

    def _build(self, folder: str) -> str:
        """Build the program for this machine, and return its target."""
        if shutil.which("go") is None:
            raise RuntimeError("building buplab from a checkout needs Go; or install one of its wheels")
        subprocess.run(["go", "build", "-trimpath", "-ldflags=-s -w", "-o", folder, "./cmd/buplab"],
                       cwd=Path(self.root).parent, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
        return "/".join(subprocess.check_output(["go", "env", "GOOS", "GOARCH"], text=True).split())

"""Prints, as JSON, the files of the author's own modules that the script in argv[1] imports.

Running the script finds what it imports as it starts, by whatever means. Reading
the import statements adds what its functions import later.
"""

from __future__ import annotations

import ast
import contextlib
import importlib.machinery
import importlib.util
import json
import os
import sys
import sysconfig
import types
from pathlib import Path
from typing import Iterator, Sequence


def is_own(file: str) -> bool:
    """Say whether a file is outside Python's library and the installed packages."""
    path = Path(file)
    installed = {"site-packages", "dist-packages"} & set(path.parts)
    standard = Path(sysconfig.get_path("stdlib")) in path.parents
    return path.is_file() and not installed and not standard


def loaded_by(script: str) -> dict[str, str]:
    """Run the script until serve() exits for want of a host, and return the modules' files."""
    module = sys.modules["__main__"] = types.ModuleType("__main__")
    module.__file__ = script
    with contextlib.suppress(BaseException):
        exec(compile(Path(script).read_bytes(), script, "exec"), vars(module))
    # Through __dict__, since some modules import more when they are asked for an attribute.
    files = {name: getattr(m, "__dict__", {}).get("__file__") for name, m in list(sys.modules.items())}
    return {name: file for name, file in files.items() if isinstance(file, str)}


def named_in(file: str, module: str) -> Iterator[str]:
    """Yield the full name of everything that an import statement in a file mentions."""
    package = module if Path(file).stem == "__init__" else module.rpartition(".")[0]
    with contextlib.suppress(SyntaxError, ValueError):  # a compiled extension has no source
        for node in ast.walk(ast.parse(Path(file).read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and (package or not node.level):
                with contextlib.suppress(ImportError):
                    base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                    yield from (f"{base}.{alias.name}" for alias in node.names)


def located(name: str) -> Iterator[tuple[str, str]]:
    """Yield the name and file of a module and of each package above it, without running any."""
    folders: Sequence[str] = sys.path
    parts = name.split(".")
    for count, part in enumerate(parts, 1):
        spec = importlib.machinery.PathFinder.find_spec(part, folders)
        if spec is None:
            return
        if spec.origin:
            yield ".".join(parts[:count]), spec.origin
        folders = [os.path.join(folder, part) for folder in folders]


def own_modules(script: str) -> dict[str, str]:
    found: dict[str, str] = {}
    waiting = list(loaded_by(script).items())
    while waiting:
        name, file = waiting.pop(0)
        if name not in found and (file == script or is_own(file)):
            found[name] = os.path.abspath(file)
            waiting += [module for imported in named_in(file, name) for module in located(imported)]
    return {name: file for name, file in found.items() if file != script}


def main() -> None:
    listing = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # the script may print
    sys.argv = sys.argv[1:]
    sys.path.insert(0, str(Path(sys.argv[0]).resolve().parent))
    print(json.dumps(own_modules(sys.argv[0])), file=listing, flush=True)
    os._exit(0)  # whatever threads the script has left


main()

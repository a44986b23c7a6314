"""Reads a plugin's options into the parameters of its class, by the rules of buplab's own."""

from __future__ import annotations

import difflib
import inspect
import math
from typing import Any, Callable, Mapping


def settle(make_source: Callable[..., Any], given: Mapping[str, str]) -> dict[str, Any]:
    """Return the value of every parameter of make_source, or raise ValueError."""
    parameters = {
        key.lower(): parameter
        for key, parameter in inspect.signature(make_source).parameters.items()
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    }
    values = {p.name: p.default for p in parameters.values() if _kind(p) in _PARSERS}
    keys = list(values)
    for key, text in sorted(given.items()):
        parameter = parameters.get(key.lower())
        if parameter is None or parameter.name not in keys:
            raise ValueError(_unknown(key, keys))
        parse, expected = _PARSERS[_kind(parameter)]
        try:
            values[parameter.name] = parse(text.strip())
        except (ValueError, KeyError):
            raise ValueError(f'option {key} must be {expected}, not "{text}"') from None
    for key, value in values.items():
        if value is inspect.Parameter.empty:
            raise ValueError(f"option {key} has no default, so set prior.{key}")
    return values


def _kind(parameter: inspect.Parameter) -> str:
    """Name the type of a parameter. An annotation may be a string, or missing."""
    annotation = parameter.annotation
    if annotation is parameter.empty:
        annotation = type(parameter.default)
    return str(getattr(annotation, "__name__", annotation))


def _unknown(key: str, keys: list[str]) -> str:
    if not keys:
        return f'unknown option "{key}": it has no options'
    nearest = difflib.get_close_matches(key, keys, n=1, cutoff=0)[0]
    return f'unknown option "{key}"; the nearest is "{nearest}" (valid: {", ".join(keys)})'


def _boolean(text: str) -> bool:
    words = dict.fromkeys(["true", "yes", "on", "1"], True)
    words.update(dict.fromkeys(["false", "no", "off", "0"], False))
    return words[text.lower()]


def _number(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError(text)
    return float(text)


def _whole(text: str) -> int:
    if not _number(text).is_integer():
        raise ValueError(text)
    return int(_number(text))


_PARSERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "bool": (_boolean, "true or false"),
    "int": (_whole, "a whole number"),
    "float": (_number, "a number such as 0.5 or 1e-3"),
    "str": (str, "text"),
}

"""The method's options, the same on every command that takes them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

import click

from screenmatch.method.settings import DEFAULTS, Options
from screenmatch.spec.displays import DISPLAYS
from screenmatch.spec.screens import SCREENS

__all__ = ["given_options", "method_option", "method_options", "overwrite_option"]

F = TypeVar("F", bound=Callable[..., Any])


def _completer(names: Iterable[str]) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    return lambda _context, _parameter, start: [name for name in names if name.startswith(start)]


def _named(metavar: str, names: Iterable[str], text: str) -> dict[str, Any]:
    return {"metavar": metavar, "shell_complete": _completer(names), "help": text}


_SPECS: dict[str, tuple[str, dict[str, Any]]] = {
    "source": (
        "--from",
        _named(
            "SCREEN",
            SCREENS,
            "The screen that the picture was graded for: a name from `screenmatch screens`, "
            "12deg, 3H or 55in@2.7m.  [default: cinema]",
        ),
    ),
    "target": (
        "--to",
        _named("SCREEN", SCREENS, "The screen that it will be seen on.  [default: mobile]"),
    ),
    "display": (
        "--display",
        _named(
            "DISPLAY",
            DISPLAYS,
            "What the code values mean: a name from `screenmatch displays`.  "
            "[default: what the input says, else rec709]",
        ),
    ),
    "out_display": (
        "--out-display",
        _named("DISPLAY", DISPLAYS, "Convert the result for another display."),
    ),
    "peak": (
        "--peak",
        {"type": float, "metavar": "NITS", "help": "A PQ display's peak.  [default: 1000]"},
    ),
    "model": (
        "--model",
        {"metavar": "NAME|FILE", "help": "fitted, paper or a model file.  [default: fitted]"},
    ),
    "strength": (
        "--strength",
        {"type": float, "help": "0 changes nothing; 1 is the full correction.  [default: 1]"},
    ),
    "pivot": (
        "--pivot",
        _named(
            "auto|median|LEVEL",
            ("auto", "median"),
            "The light level that the eye is taken to adapt to; 1 is SDR white.  [default: auto]",
        ),
    ),
    "protect": (
        "--protect/--no-protect",
        {"help": "Fade the correction out towards black and white.  [default: protect]"},
    ),
    "matte": (
        "--matte",
        _named(
            "auto|none|ASPECT",
            ("auto", "none"),
            "Leave bars alone: find them, ignore them, or give the picture's aspect ratio, "
            "such as 2.39.  [default: auto]",
        ),
    ),
    "engine": (
        "--engine",
        _named(
            "fast|reference",
            ("fast", "reference"),
            "The native engine, or the slow float64 reference.  [default: fast]",
        ),
    ),
    "threads": ("--threads", {"type": int, "help": "Threads to use.  [default: every core]"}),
}

overwrite_option = click.option("--overwrite", is_flag=True, help="Replace files that exist.")


def method_option(key: str, **changes: Any) -> Callable[[F], F]:
    """Add one method option. Its value is None unless the user gives it."""
    flag, spec = _SPECS[key]
    return click.option(flag, key, **({"default": None} | spec | changes))


def method_options(*, without: Iterable[str] = ()) -> Callable[[F], F]:
    """Add the method options; read them from the command's keywords with `given_options`."""

    def decorate(function: F) -> F:
        for key in reversed([key for key in _SPECS if key not in without]):
            function = method_option(key)(function)
        return function

    return decorate


def given_options(values: Mapping[str, Any]) -> Options:
    """Return the method options that the user gave. Commands find mattes unless told not to."""
    given = {key: values[key] for key in DEFAULTS if values.get(key) is not None}
    return cast(Options, {"matte": "auto"} | given)

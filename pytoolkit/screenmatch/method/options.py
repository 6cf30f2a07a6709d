"""Settings as a user gives them, and the reading of each by its row in `spec`."""

import os
from collections.abc import Callable
from numbers import Integral
from typing import Any, TypedDict, cast

from screenmatch.errors import ScreenmatchError
from screenmatch.method.model_file import load_model
from screenmatch.method.models import Model
from screenmatch.spec.displays import Display, parse_display
from screenmatch.spec.models import PIVOT_RANGE
from screenmatch.spec.parsing import choose, look_up, suggestion, typed_number
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import Screen
from screenmatch.spec.settings import MAX_THREADS, SETTINGS, Setting
from screenmatch.spec.working_spaces import WorkingSpace, parse_working_space

__all__ = ["DEFAULTS", "Options", "read_option", "read_options"]

_Parser = Callable[[Any], Any]
_IS_SPACE = "is a scene-referred working space, not a display. Give it as --working-space."
_IS_DISPLAY = "is a display, not a scene-referred working space. Give it as --display."


class Options(TypedDict, total=False):
    """The settings' types, for type checkers. A test holds it to `spec`."""

    source: str | float | Screen
    target: str | float | Screen
    display: str | Display
    working_space: str | WorkingSpace | None
    out_display: str | Display | None
    peak: float
    model: str | os.PathLike[str] | Model
    strength: float
    lightness: float
    colour: float
    tone: float
    framing: str | None
    pivot: str | float
    protect: bool
    matte: str | float | None
    engine: str
    threads: int | None


DEFAULTS = cast(Options, {name: row.default for name, row in SETTINGS.items()})


def read_options(options: Options) -> Options:
    """Return the options that are given, each checked alone and in its parsed form."""
    return cast(Options, {name: read_option(name, value) for name, value in options.items()})


def read_option(name: str, value: Any) -> Any:
    """Return one option, checked and in its parsed form.

    >>> read_option("matte", "2,39:1")
    2.39
    """
    if name not in SETTINGS:
        raise ScreenmatchError(f"unknown option '{name}'. {suggestion(name, SETTINGS)}")
    row = SETTINGS[name]
    if value is None and (row.default is None or name in ("matte", "framing")):
        return row.default
    match row.kind:
        case "screen":
            return parse_screen(value)
        case "display":
            return _read_either(value, parse_display, parse_working_space, _IS_SPACE)
        case "space":
            if look_up(value, {"none": True}):
                return None
            return _read_either(value, parse_working_space, parse_display, _IS_DISPLAY)
        case "model":
            return load_model(value)
        case "number":
            return typed_number(name, value, *row.limits or ())
        case "word":
            return choose(name, value, {word: word for word in row.words})
        case "pivot":
            return _read_pivot(row, value)
        case "matte":
            return _read_matte(row, value)
        case "switch":
            if value not in (True, False):
                raise ScreenmatchError(f"{name} must be True or False, not {value!r}.")
            return bool(value)
        case "count":
            if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < 1:
                raise ScreenmatchError(f"{name} must be a whole number from 1 up, not {value!r}.")
            return min(int(value), MAX_THREADS)


def _read_either(value: Any, wanted: _Parser, other: _Parser, mistaken: str) -> Any:
    """The nearest name would mislead for a name of the other kind: rec709 is no linear-rec709."""
    try:
        return wanted(value)
    except ScreenmatchError as unknown:
        try:
            other(value)
        except ScreenmatchError:
            raise unknown from None
    raise ScreenmatchError(f"{value!r} {mistaken}")


def _read_pivot(row: Setting, pivot: object) -> str | float:
    """A light level is raised to the floor if it lies below."""
    level = _word_or_number(row, pivot)
    if isinstance(level, str):
        return level
    floor, top = PIVOT_RANGE
    if not 0 < level <= top:
        raise ScreenmatchError(
            f"pivot must be a light level above 0 and at most {top:g}, not {pivot!r}."
        )
    return max(level, floor)


def _read_matte(row: Setting, matte: object) -> str | float:
    if isinstance(matte, str) and ":" in matte:
        sides = matte.split(":", 1)
        width, height = (typed_number("each side of matte", each, 0.1, 1e5) for each in sides)
        matte = width / height
    aspect = _word_or_number(row, matte)
    return aspect if isinstance(aspect, str) else typed_number("matte", aspect, *row.limits or ())


def _word_or_number(row: Setting, value: object) -> str | float:
    try:
        return look_up(value, {word: word for word in row.words}) or typed_number(row.name, value)
    except ScreenmatchError:
        raise ScreenmatchError(
            f"unknown {row.name} {value!r}. {suggestion(str(value), row.words)} "
            f"A number such as {row.start} also works."
        ) from None

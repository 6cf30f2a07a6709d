"""The flags of a job's options, which `delivery` declares."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import click

from screenmatch.delivery.request.options import OPTIONS, JobOptions
from screenmatch.media.reading import Reading
from screenmatch.views import TransformOptions

__all__ = ["given_reading", "given_transform", "job_options", "reading_options"]

F = TypeVar("F", bound=Callable[..., Any])

_READING = (
    "matrix",
    "range",
    "progressive",
    "start_frame",
    "layer",
    *TransformOptions.__annotations__,
)


def job_options(names: Iterable[str] = OPTIONS) -> Callable[[F], F]:
    """Add these options. Each is None, or empty if it repeats, unless the user gives it."""

    def decorate(function: F) -> F:
        for name in reversed(list(names)):
            function = _option(name)(function)
        return function

    return decorate


def reading_options(function: F) -> F:
    """Add those that overrule what footage says of itself, and that transform it first."""
    return job_options(_READING)(function)


def given_reading(values: Mapping[str, Any]) -> Reading:
    return _given(values).reading


def given_transform(values: Mapping[str, Any]) -> TransformOptions:
    return _given(values).transform


def _given(values: Mapping[str, Any]) -> JobOptions:
    names = (name for name in _READING if values[name] is not None)
    return JobOptions(**{name: OPTIONS[name].read(name, values[name]) for name in names})


def _option(name: str) -> Callable[[Any], Any]:
    row, word = OPTIONS[name], name.replace("_", "-")
    flag = f"--{word}/--no-{word}" if row.default is True else f"--{word}"
    keywords: dict[str, Any]
    if row.reader:
        kind = click.Path(readable=False) if row.is_path else str
        keywords = {"type": kind, "metavar": row.metavar, "multiple": row.repeats}
    elif row.words:
        keywords = {"type": click.Choice(row.words, case_sensitive=False)}
    else:
        keywords = {"is_flag": True, "default": None}
    return click.option(*filter(None, (row.short, flag)), help=row.help, **keywords)

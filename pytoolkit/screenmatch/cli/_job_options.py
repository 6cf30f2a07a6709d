"""The flags of a job's options, which `delivery` declares."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import click

from screenmatch.delivery.request.options import OPTIONS, JobOptions
from screenmatch.media.reading import Reading

__all__ = ["given_reading", "job_options", "reading_options"]

F = TypeVar("F", bound=Callable[..., Any])

_READING = ("matrix", "range", "progressive", "start_frame", "layer")


def job_options(names: Iterable[str] = OPTIONS) -> Callable[[F], F]:
    """Add these options. Each is None, or empty if it repeats, unless the user gives it."""

    def decorate(function: F) -> F:
        for name in reversed(list(names)):
            function = _option(name)(function)
        return function

    return decorate


def reading_options(function: F) -> F:
    """Add those that overrule what footage says of itself. Read them with `given_reading`."""
    return job_options(_READING)(function)


def given_reading(values: Mapping[str, Any]) -> Reading:
    given = {
        key: OPTIONS[key].read(key, values[key]) for key in _READING if values[key] is not None
    }
    return JobOptions(**given).reading


def _option(name: str) -> Callable[[Any], Any]:
    row, word = OPTIONS[name], name.replace("_", "-")
    flag = f"--{word}/--no-{word}" if row.default is True else f"--{word}"
    keywords: dict[str, Any]
    if row.reader:
        kind = click.Path(readable=False) if row.metavar == "FILE" else str
        keywords = {"type": kind, "metavar": row.metavar, "multiple": row.repeats}
    elif row.words:
        keywords = {"type": click.Choice(row.words, case_sensitive=False)}
    else:
        keywords = {"is_flag": True, "default": None}
    return click.option(*filter(None, (row.short, flag)), help=row.help, **keywords)

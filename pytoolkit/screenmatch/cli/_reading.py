"""The options that overrule what footage says of itself."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

from screenmatch.media.reading import LEVELS, MATRIX_CODES, START_RANGE, Reading

__all__ = ["given_reading", "reading_options"]

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = (
    click.option(
        "--matrix",
        type=click.Choice(list(MATRIX_CODES), case_sensitive=False),
        help="Overrule the input video's matrix.",
    ),
    click.option(
        "--range",
        "levels",
        type=click.Choice(LEVELS, case_sensitive=False),
        help="Overrule the input's levels.",
    ),
    click.option(
        "--progressive", is_flag=True, help="The input video is only flagged as interlaced."
    ),
    click.option(
        "--start-frame",
        type=click.IntRange(*START_RANGE),
        default=1,
        metavar="N",
        help="The number of the input video's first frame.  [default: 1]",
    ),
    click.option(
        "--layer",
        metavar="NAME",
        help="The layer or part of a multilayer EXR, or a TIFF's page from 1.  "
        "[default: the beauty]",
    ),
)


def reading_options(function: F) -> F:
    """Add the options; read them from the command's keywords with `given_reading`."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def given_reading(values: Mapping[str, Any]) -> Reading:
    """Return what the user said about the input, but for its display, which is a method option."""
    return Reading(
        levels=values["levels"],
        matrix=values["matrix"],
        progressive=values["progressive"],
        start_frame=values["start_frame"],
        layer=values["layer"],
    )

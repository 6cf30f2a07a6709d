"""The options that render a view or apply a show LUT first."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

import click

from screenmatch.transforms import STUDIO_CONFIG, TransformOptions

__all__ = ["given_transform", "transform_options"]

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = (
    click.option(
        "--ocio",
        metavar="CONFIG",
        help="Render a display and view first, with this OpenColorIO config: a file, "
        f"{STUDIO_CONFIG}, or env for $OCIO.",
    ),
    click.option(
        "--ocio-input",
        metavar="SPACE",
        help="The input's colour space.  [default: by its tags, else the config's rules]",
    ),
    click.option(
        "--ocio-display",
        metavar="NAME",
        help="The config's display.  [default: the one that is --display, else the first]",
    ),
    click.option("--ocio-view", metavar="NAME", help="Its view.  [default: the display's own]"),
    click.option(
        "--lut",
        metavar="FILE",
        type=click.Path(readable=False),
        help="Apply this show LUT first: .cube, CLF, or any other that OpenColorIO reads.",
    ),
)


def transform_options(function: F) -> F:
    """Add the options; read them from the command's keywords with `given_transform`."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def given_transform(values: Mapping[str, Any]) -> TransformOptions:
    """Return those of the options that the user gave."""
    keys = TransformOptions.__annotations__
    return cast(TransformOptions, {key: values[key] for key in keys if values.get(key) is not None})

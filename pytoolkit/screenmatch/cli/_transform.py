"""The options that render a view or apply a show LUT first, and the cure for doing without."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar, cast

import click

from screenmatch.media.colour_tags.cicp import NotDisplayReferredError
from screenmatch.views import STUDIO_CONFIG, TransformOptions

__all__ = ["given_transform", "transform_options", "with_cure"]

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
        "--ocio-look",
        metavar="NAMES",
        help="The config's looks, in place of the view's own; or none.  [default: the view's]",
    ),
    click.option(
        "--lut",
        metavar="FILE",
        type=click.Path(readable=False),
        help="Apply this show LUT first: .cube, CLF, or any other that OpenColorIO reads.",
    ),
    click.option("--lut-id", metavar="ID", help="Which correction, if that file holds several."),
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


def with_cure(error: Exception, arguments: Sequence[str]) -> str:
    """Return the error's text, and for scene-referred input the command that would work."""
    renders = bool(arguments) and arguments[0] in ("apply", "compare", "luts")
    if not (renders and isinstance(error, NotDisplayReferredError) and error.scene):
        return str(error)
    added = ["--ocio", STUDIO_CONFIG]
    if not _is_standard(error.colour_space):
        added += ["--ocio-input", "SPACE"]
    words = ["screenmatch", *map(str, arguments)]
    end = words.index("--") if "--" in words else len(words)
    blank = ", and its colour space for SPACE" if "SPACE" in added else ""
    return f"{error} With the ACES view{blank}: {shlex.join([*words[:end], *added, *words[end:]])}"


def _is_standard(colour_space: str | None) -> bool:
    from screenmatch.views.configs import open_config

    return bool(colour_space and open_config(STUDIO_CONFIG).getColorSpace(colour_space))

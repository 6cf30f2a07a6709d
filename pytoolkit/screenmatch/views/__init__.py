"""OpenColorIO views and show LUTs, which turn a picture into display values as it is read.

The command line imports this module, so it loads OpenColorIO only when a transform is asked for.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from screenmatch.spec.displays import Display, parse_display

if TYPE_CHECKING:
    from screenmatch.views.input_transform import InputTransform

__all__ = [
    "MAX_GRID_SIZE",
    "STUDIO_CONFIG",
    "TransformOptions",
    "make_transform",
]

MAX_GRID_SIZE = 129  # of a 3D table; OpenColorIO takes no more
STUDIO_CONFIG = "ocio://studio-config-latest"


class TransformOptions(TypedDict, total=False):
    """What a user may ask for. None is the same as leaving a thing out."""

    ocio: str | os.PathLike[str] | None
    ocio_input: str | None
    ocio_display: str | None
    ocio_view: str | None
    ocio_look: str | None
    lut: str | os.PathLike[str] | None
    lut_id: str | None


def make_transform(
    source: Path,
    *,
    display: str | Display | None = None,
    threads: int | None = None,
    **options: Unpack[TransformOptions],
) -> "InputTransform | None":
    """Return the transform for one input, checked, or None if the options ask for none.

    `display` is what the user said of the transform's result, if anything.
    """
    if all(value is None for value in options.values()):
        return None
    from screenmatch.views.input_transform import InputTransform

    given = None if display is None else parse_display(display)
    return InputTransform(source, options, given, threads)

"""OpenColorIO views and show LUTs, which turn a picture into display values as it is read.

The command line imports this module, so it loads OpenColorIO only when a transform is asked for.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from screenmatch.errors import warn
from screenmatch.media.picture import TaggedPicture
from screenmatch.spec.displays import Display, parse_display

if TYPE_CHECKING:
    from screenmatch.views.input_transform import InputTransform

__all__ = [
    "MAX_GRID_SIZE",
    "STUDIO_CONFIG",
    "TransformOptions",
    "make_transform",
    "note_scene_light",
]

MAX_GRID_SIZE = 129  # of a 3D table; OpenColorIO takes no more
STUDIO_CONFIG = "ocio://studio-config-latest"

# Display light overshoots white a little where it was filtered, and a scene's light goes far above.
_SCENE_LIGHT = 1.5
_SCENE_SHARE = 0.001
_SAMPLES = 256  # on a side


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
    peak: float | None = None,
    threads: int | None = None,
    **options: Unpack[TransformOptions],
) -> "InputTransform | None":
    """Return the transform for one input, checked, or None if the options ask for none.

    `display` and `peak` are what the user said of the transform's result, if anything.
    """
    if all(value is None for value in options.values()):
        return None
    from screenmatch.views.input_transform import InputTransform

    given = None if display is None else parse_display(display)
    return InputTransform(source, options, given, threads)


def note_scene_light(picture: TaggedPicture) -> None:
    """Warn if a picture that is taken for display light looks like a scene's light."""
    height, width, _ = picture.pixels.shape
    if picture.display.transfer == "linear" and picture.pixels.dtype.kind == "f":
        sample = picture.pixels[:: height // _SAMPLES + 1, :: width // _SAMPLES + 1, :3]
        if (sample > _SCENE_LIGHT).any(axis=-1).mean() > _SCENE_SHARE:
            warn(
                f"{picture.label}: goes far above white, as a scene-linear picture does, but is "
                "taken for display light. If it is a scene, the result is wrong: render it with "
                f"--ocio {STUDIO_CONFIG} --ocio-input SPACE."
            )

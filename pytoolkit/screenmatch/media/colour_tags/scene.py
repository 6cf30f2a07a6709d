"""Scene-referred values: telling them from display light, and keeping them whole."""

import numpy as np

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.colour_tags.cicp import not_display_referred
from screenmatch.media.picture import TaggedPicture
from screenmatch.method.arrays import Image
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["check_display_light", "check_integers", "note_other_space"]

_SCENE = 16  # times white, which no grade's overshoot reaches
_DOUBTFUL, _DOUBTFUL_SHARE = 1.5, 0.001
_SAMPLES = 256  # on a side
_SLACK = 0.02  # of a log code, by which a grade may overshoot


def check_display_light(pixels: Image, label: object, *, refuse: bool) -> None:
    """Look at floats that no tag calls display light. `refuse` is for when nobody else does."""
    # Positive floats sort as their bits do, and NumPy is far quicker with those than with halves.
    bits = np.dtype(f"i{pixels.itemsize}")
    if pixels.view(bits).max() <= np.array(_DOUBTFUL, pixels.dtype).view(bits):
        return
    colour = pixels[..., :3]
    if refuse and (top := colour.max(initial=0, where=np.isfinite(colour))) >= _SCENE:
        raise not_display_referred(
            label,
            f"it is untagged and reaches {top:.5g} times white, as a scene-linear render does",
            scene=True,
            otherwise="give --display linear if it is display light",
        )
    sample = colour[:: len(colour) // _SAMPLES + 1, :: colour.shape[1] // _SAMPLES + 1]
    if (sample > _DOUBTFUL).any(axis=-1).mean() > _DOUBTFUL_SHARE:
        warn(
            "the picture goes far above white, as a scene-linear one does, but is taken for "
            "display light. If it is a scene, give --ocio or --working-space."
        )


def note_other_space(stated: str | None, given: WorkingSpace) -> None:
    """Say so if the user's word overrules a tag, which is spelt as in OpenColorIO's configs."""
    if stated and stated.endswith("_scene") and stated != given.interop_id:
        warn(f"the input is tagged {stated}, but is taken for {given.name} and tagged so.")


def check_integers(picture: TaggedPicture, title: str, *, was_float: bool) -> None:
    """Refuse to clip a scene-referred picture by writing it as integers."""
    if (space := picture.working_space) is None:
        return
    fits = space.curve is not None
    if fits and was_float:
        colour = picture.pixels[..., :3]
        fits = not ((colour < -_SLACK) | (colour > 1 + _SLACK)).any()
    if not fits:
        raise ScreenmatchError(
            f"{title} holds only integers, which would clip this {space.name} picture. "
            "Write EXR or TIFF."
        )

"""One picture as it is seen, whatever kind of file it came from."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from screenmatch.fast_engine import to_rgb
from screenmatch.media.outline import Outline
from screenmatch.method.arrays import Image, full_scale
from screenmatch.method.planar import Picture, Planar
from screenmatch.spec.displays import Display
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["TaggedPicture", "reorient", "straight_pixels", "upright_view"]


@dataclass
class TaggedPicture:
    """A photograph or a frame. `pixels` is upright and covers the display window, no more."""

    pixels: Image  # H × W × 3 or 4, as `Compensator` takes it
    display: Display
    display_note: str = ""  # a sentence: which display was taken, and why
    pixel_aspect: float = 1.0
    premultiplied: bool = False
    bits: int | None = None  # per integer sample in the file, where the array's type hides it
    label: str = ""
    number: int | None = None  # of a frame in a sequence or a video
    timecode: str | None = None
    rate: float | None = None  # frames per second, where the file says
    # How a picture file stored it. Only that file's writer looks inside.
    layout: object = field(default=None, repr=False)
    assumed: bool = False  # something about the colour was guessed, as the file does not state it
    colour_space: str | None = None  # what the tags name, as OpenColorIO configs spell it
    nameless_colour: str = ""  # a clause on tags that name no display, such as log or ProPhoto
    record: str | None = None  # the settings that screenmatch stored in the file, if it wrote it
    outline: Outline | None = None  # where its picture lay as read, if a transform has changed it
    peak: float | None = None  # of a PQ master, in cd/m², where its tags say
    working_space: WorkingSpace | None = None  # if so, `display` is that of the stand-in view
    planes: Planar | None = None  # a video's own, if it lent them. `pixels` is then only a shape.

    @property
    def samples(self) -> Picture:
        """What `Compensator` takes."""
        return self.planes or self.pixels

    def pixels_at(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Image:
        """Return a copy of the pixels at these places, which broadcast to a grid."""
        if self.planes is None:
            return self.pixels[rows, columns]
        height, width, _ = self.planes.shape
        luma, blue, red = (
            each[rows >> (len(each) < height), columns >> (each.shape[1] < width)]
            for each in self.planes.planes
        )
        return to_rgb(replace(self.planes, planes=(luma, blue, red)))

    @property
    def space(self) -> Display | WorkingSpace:
        """What the values are encoded in."""
        return self.working_space or self.display

    @property
    def is_scene_linear(self) -> bool:
        return self.working_space is not None and self.working_space.curve is None

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height."""
        return self.pixels.shape[1], self.pixels.shape[0]

    @property
    def depth(self) -> int:
        """The bits that an integer sample needs to do the picture justice: 8 to 16."""
        return self.bits or min(8 * self.pixels.itemsize, 16)


def straight_pixels(still: TaggedPicture) -> Image:
    """Return the pixels with colour that is not multiplied by alpha: as floats, if it was."""
    if not still.premultiplied:
        return still.pixels
    values: Image = np.divide(still.pixels, full_scale(still.pixels.dtype), dtype=np.float32)
    np.divide(values[..., :3], values[..., 3:], out=values[..., :3], where=values[..., 3:] > 0)
    return values


def upright_view(stored: Image, orientation: int) -> Image:
    """Return a view of `stored` as it is shown, given its Exif orientation, 1 to 8.

    >>> upright_view(np.array([[1, 2], [3, 4]]), 6).tolist()
    [[3, 1], [4, 2]]
    """
    view = stored.swapaxes(0, 1) if orientation >= 5 else stored
    rows = -1 if orientation in (3, 4, 7, 8) else 1
    columns = -1 if orientation in (2, 3, 6, 7) else 1
    return view[::rows, ::columns]


def reorient(upright: Image, orientation: int) -> Image:
    """Undo `upright_view`."""
    return np.ascontiguousarray(upright_view(upright, {6: 8, 8: 6}.get(orientation, orientation)))

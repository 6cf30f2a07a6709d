"""What an engine is asked to do with one frame."""

from dataclasses import dataclass
from typing import Literal, Protocol

from screenmatch.method.arrays import Image
from screenmatch.method.matte import Area
from screenmatch.method.planar import Picture

__all__ = ["Engine", "Frame", "Stage"]

Stage = Literal["whole", "encode", "spatial", "between", "decode"]


@dataclass(frozen=True)
class Frame:
    """Checked pixels, and what the method must know about them."""

    pixels: Picture
    area: Area
    pixel_aspect: float
    premultiplied: bool
    mask: Image | None = None  # H × W, with any strides, in a picture's type other than float64
    invert_mask: bool = False


class Engine(Protocol):
    """An implementation of the method, bound to one `Settings`."""

    def pivot(self, frame: Frame) -> float:
        """Return the pivot of the frame's active area."""

    def run(self, stage: Stage, frame: Frame, out: Picture) -> None:
        """Write the result to `out`, which has the frame's size and may overlap it."""

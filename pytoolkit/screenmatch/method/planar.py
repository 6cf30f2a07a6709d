"""Pictures as video holds them, which the engine reads and writes with no RGB frame between."""

from dataclasses import dataclass

from screenmatch.method.arrays import Image

__all__ = ["Picture", "Planar"]


@dataclass(frozen=True)
class Planar:
    """Planes of Y′, Cb and Cr in the caller's memory, and what their codes mean (ITU-T H.273).

    A plane is rows of uint8 for 8 bits, or of uint16 for 9 to 16. Each side of the chroma is that
    of the luma, or half of it rounded up.

    With `reversible`, chroma is repeated when it is read and averaged when it is written, so a
    picture that returns to the same sampling is not softened. Without, it is interpolated and
    filtered for where it lies. `dither` only chooses between the two nearest codes, so a value that
    is a code stays that code. It does nothing above 12 bits.
    """

    planes: tuple[Image, Image, Image]
    bits: int
    weights: tuple[float, float]  # of red and of blue in luma
    full_range: bool
    centred: tuple[bool, bool] = (False, True)  # chroma lies midway between columns; between rows
    reversible: bool = False
    dither: bool = False

    @property
    def shape(self) -> tuple[int, int, int]:
        """That of the RGB that it stands for."""
        height, width = self.planes[0].shape
        return height, width, 3

    @property
    def levels(self) -> tuple[float, float, float, float]:
        """Black, the span of luma, no colour, and the span of chroma."""
        step, top = 2 ** (self.bits - 8), 2**self.bits - 1
        if self.full_range:
            return 0, top, 128 * step, top
        return 16 * step, 219 * step, 128 * step, 224 * step


Picture = Image | Planar

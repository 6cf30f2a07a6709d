"""Between a video frame's planes and float RGB, with nothing clipped (ITU-T H.273, clause 8.3).

FFmpeg's scaler is not used for this: it clips super-whites, and takes 10-bit white to 0.996.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Self

import numpy as np
from av import VideoFormat, VideoFrame
from numpy.typing import NDArray

from screenmatch import fast_engine
from screenmatch.media.colour_tags.cicp import LUMA_WEIGHTS
from screenmatch.method.arrays import Image, full_scale
from screenmatch.method.matte import Area
from screenmatch.method.planar import Planar

__all__ = [
    "Sampling",
    "Signal",
    "Siting",
    "as_planar",
    "from_rgb",
    "is_xyz",
    "planar",
    "plane_views",
    "rgb_strips",
    "to_rgb",
]

Plane = NDArray[np.float32]

_STRIP = 48  # rows at a time, so that the intermediate arrays stay in the cache
_DEPTHS = (8, 10, 12, 16)
_GBR = (1, 2, 0)  # the channel that each plane of planar RGB holds
_PATTERN_ROWS = 256  # after which the dither repeats


class Siting(IntEnum):
    """Where halved chroma lies among the luma samples: FFmpeg's AVChromaLocation."""

    UNSTATED = 0  # and taken as LEFT
    LEFT = 1
    CENTRE = 2
    TOP_LEFT = 3
    TOP = 4

    @property
    def centred(self) -> tuple[bool, bool]:
        """Whether it lies midway between two columns, and between two rows."""
        return self in (Siting.CENTRE, Siting.TOP), self < Siting.TOP_LEFT

    def within(self, chroma: str) -> "Siting":
        """Return as much of it as has a meaning in a sampling."""
        if chroma == "420":
            return self
        return Siting.CENTRE if chroma == "422" and self.centred[0] else Siting.UNSTATED


@dataclass(frozen=True)
class Sampling:
    """A planar pixel format. `chroma` is 420, 422, 444 or rgb."""

    chroma: str
    bits: int
    alpha: bool = False

    @classmethod
    def holding(cls, form: VideoFormat) -> Self:
        """Return the planar format that holds any other."""
        bits = max(component.bits for component in form.components)
        bits = next((depth for depth in _DEPTHS if depth >= bits), 16)
        alpha = any(component.is_alpha for component in form.components) or form.has_palette
        if form.is_rgb or form.has_palette or len(form.components) < 3 or is_xyz(form):
            return cls("rgb", bits, alpha)
        across, down = form.chroma_width(16) < 16, form.chroma_height(16) < 16
        chroma = "444" if not across or (alpha and bits == 12) else "420" if down else "422"
        return cls(chroma, bits, alpha)

    @property
    def name(self) -> str:
        """FFmpeg's name.

        >>> Sampling("422", 10).name, Sampling("rgb", 8, alpha=True).name
        ('yuv422p10le', 'gbrap')
        """
        alpha = "a" * self.alpha
        planes = f"gbr{alpha}p" if self.chroma == "rgb" else f"yuv{alpha}{self.chroma}p"
        return planes if self.bits == 8 else f"{planes}{self.bits}le"


@dataclass(frozen=True)
class Signal:
    """How a frame's planes stand for RGB codes."""

    sampling: Sampling
    matrix: int  # a key of LUMA_WEIGHTS; unused for RGB
    full_range: bool
    siting: Siting = Siting.UNSTATED

    @property
    def levels(self) -> tuple[int, int]:
        """Black, and the span of luma or of RGB."""
        step = 2 ** (self.sampling.bits - 8)
        return (0, 256 * step - 1) if self.full_range else (16 * step, 219 * step)


def to_rgb(
    frame: VideoFrame, signal: Signal, *, reversible: bool = False, out: Plane | None = None
) -> Plane:
    """Return RGB or RGBA, with black at 0 and white at 1: in `out`, if that has the right shape.

    With `reversible`, chroma samples are repeated and not interpolated, so that `from_rgb` gives
    them back exactly: a picture that returns to the same sampling is then not softened.
    """
    sampling = signal.sampling
    planes = planar(frame, sampling)
    black, span = signal.levels
    shape = (frame.height, frame.width, 3 + sampling.alpha)
    rgb = out if out is not None and out.shape == shape else np.empty(shape, np.float32)
    if sampling.chroma == "rgb":
        for rows in _strips(frame.height):
            for plane, channel in zip(planes, _GBR, strict=False):
                rgb[rows, :, channel] = _scaled(plane[rows], black, span)
    else:
        fast_engine.convert(as_planar(planes, signal, reversible=reversible), rgb)
    if sampling.alpha:
        rgb[..., 3] = _scaled(planes[3], 0, 2**sampling.bits - 1)
    return rgb


def rgb_strips(frame: VideoFrame, signal: Signal, *, reversible: bool = False) -> Iterator[Plane]:
    """Yield the RGB of `to_rgb`, a few rows at a time."""
    if signal.sampling.chroma == "rgb":
        rgb = to_rgb(frame, signal)
        return (rgb[rows, :, :3] for rows in _strips(frame.height))
    planes = as_planar(planar(frame, signal.sampling), signal, reversible=reversible)
    areas = (Area(0, s.start, frame.width, s.stop - s.start) for s in _strips(frame.height))
    return (fast_engine.to_rgb(planes, area) for area in areas)


def from_rgb(
    pixels: Image,
    frame: VideoFrame,
    signal: Signal,
    *,
    reversible: bool = False,
    dither: bool = False,
) -> None:
    """Fill a writable frame of the signal's sampling with RGB or RGBA of any type.

    `dither` only chooses between the two nearest codes, so a value that is a code stays that code.
    """
    sampling = signal.sampling
    planes = plane_views(frame)
    black, span = signal.levels
    top, white = 2**sampling.bits - 1, full_scale(pixels.dtype)

    def store(plane: Image, channel: int, scale: float, offset: float) -> None:
        for rows in _strips(frame.height):
            values = np.multiply(pixels[rows, :, channel], scale / white, dtype=np.float32)
            if dither and channel < 3:
                values += offset + _dither(frame.width).take(np.r_[rows], 0, mode="wrap")
            else:
                values += offset + 0.5
            np.copyto(plane[rows], np.clip(values, 0, top, out=values), casting="unsafe")

    if sampling.alpha:
        store(planes[3], 3, top, 0)
    if sampling.chroma == "rgb":
        for plane, channel in zip(planes, _GBR, strict=False):
            store(plane, channel, span, black)
    else:
        fast_engine.convert(pixels, as_planar(planes, signal, reversible=reversible, dither=dither))


@lru_cache(maxsize=8)
def _dither(width: int) -> Plane:
    """Return rows of what to add to a code of RGB before its fraction is dropped.

    The dither steps by about the R2 sequence, so every row, column and small patch holds an even
    spread of thresholds. Its cells are 2 × 2, since H.264 smooths a finer pattern back into bands.
    It is the same in each frame, which costs an encoder least.
    """
    rows, columns = np.ogrid[:_PATTERN_ROWS, :width]
    phase = (columns // 2 * 0.7548776662 + rows // 2 * 73 / 128) % 1
    # Clear of 0 and 1, by more than any error of arithmetic.
    return np.asarray((1 + 126 * phase) / 128, np.float32)


def as_planar(
    planes: Sequence[Image], signal: Signal, *, reversible: bool, dither: bool = False
) -> Planar:
    """Return planes of Y'CbCr as the engine takes them, with nothing copied."""
    luma, blue, red = planes[:3]
    coding = signal.sampling.bits, LUMA_WEIGHTS[signal.matrix], signal.full_range
    return Planar((luma, blue, red), *coding, signal.siting.centred, reversible, dither)


def is_xyz(form: VideoFormat) -> bool:
    """Say whether frames of this format hold a DCP's X'Y'Z'."""
    return form.name.startswith("xyz")


def planar(frame: VideoFrame, sampling: Sampling) -> list[Image]:
    """Return the planes of any frame in the sampling that holds it: its own, if they are so."""
    name = frame.format.name
    if is_xyz(frame.format):  # which FFmpeg's scaler would convert to sRGB
        (plane,) = frame.planes
        shape, strides = (frame.height, frame.width, 3), (plane.line_size, 6, 2)
        order = ">" if name.endswith("be") else "<"
        packed: Image = np.ndarray(shape, f"{order}u2", memoryview(plane), 0, strides)
        return [packed[..., channel] >> 4 for channel in _GBR]
    if re.fullmatch(r"gray(1[026]le)?", name):
        return plane_views(frame) * 3
    if name.replace("yuvj", "yuv") != sampling.name:
        frame = frame.reformat(format=sampling.name)  # only repacks: matrix and range stay
    return plane_views(frame)


def plane_views(frame: VideoFrame) -> list[Image]:
    """Return the planes of a planar frame as arrays that share its memory."""
    dtype = np.dtype("u1" if frame.format.components[0].bits == 8 else "<u2")
    return [
        np.ndarray(
            (plane.height, plane.width),
            dtype,
            memoryview(plane),
            0,
            (abs(plane.line_size), dtype.itemsize),
        )
        for plane in frame.planes
    ]


def _strips(height: int) -> list[slice]:
    return [slice(start, min(start + _STRIP, height)) for start in range(0, height, _STRIP)]


def _scaled(codes: Image, zero: float, span: float) -> Plane:
    values = codes.astype(np.float32)
    values -= zero
    values /= span
    return values

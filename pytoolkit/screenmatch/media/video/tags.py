"""What a video says about its colour and its orientation, and what is assumed where it does not."""

import struct
from dataclasses import dataclass
from pathlib import Path

from av import VideoFrame

from screenmatch.errors import ScreenmatchError
from screenmatch.media.colour_tags.cicp import (
    UNSPECIFIED,
    code_points,
    display_of,
    not_display_referred,
)
from screenmatch.media.reading import MATRIX_CODES, Reading
from screenmatch.media.video.planes import WEIGHTS, Sampling, Signal
from screenmatch.spec.displays import Display

__all__ = [
    "FULL_RANGE",
    "LIMITED_RANGE",
    "Colour",
    "decide_colour",
    "display_matrix",
    "merge_tags",
    "orientation_of",
]

LIMITED_RANGE, FULL_RANGE = 1, 2  # FFmpeg's AVColorRange

_UNTAGGED = (0, UNSPECIFIED, 3)  # 0 and 3 are reserved, and written by mistake
_SD_PRIMARIES = (5, 6, 7)  # shown today on Rec. 709 screens, which they nearly match
_SD_TRANSFERS = (5, 7, 11, 12)  # gamma 2.8, 240M and the extended forms of Rec. 709's curve
_USUAL_TRANSFER = {9: 14, 11: 17, 12: 17}  # by primaries
# Exif orientation, by the signs of a, b, c and d in the display matrix.
_ORIENTATIONS = {
    (-1, 0, 0, 1): 2,
    (-1, 0, 0, -1): 3,
    (1, 0, 0, -1): 4,
    (0, 1, 1, 0): 5,
    (0, 1, -1, 0): 6,
    (0, -1, -1, 0): 7,
    (0, -1, 1, 0): 8,
}


@dataclass(frozen=True)
class Colour:
    """What a video's samples mean."""

    signal: Signal
    display: Display
    tags: tuple[int, int]  # the primaries and transfer that a copy should carry
    note: str


def merge_tags(frame: VideoFrame, stated: tuple[int, ...], *, trust_container: bool) -> list[int]:
    """Return primaries, transfer and matrix from the frame and from what the container `stated`.

    FFmpeg lets a blank in a ProRes frame erase the container's tag.
    """
    own = (frame.color_primaries, frame.color_trc, frame.colorspace)
    pairs = zip(stated, own, strict=True) if trust_container else zip(own, stated, strict=True)
    return [second if first in _UNTAGGED else first for first, second in pairs]


def decide_colour(path: Path, frame: VideoFrame, found: list[int], reading: Reading) -> Colour:
    """Combine the user's word, the frame's tags and the usual assumptions, in that order."""
    if frame.format.name.startswith("xyz"):
        raise ScreenmatchError(f"{path}: holds X'Y'Z', as a DCP does. Convert it to RGB first.")
    primaries, transfer, matrix = found
    signal, assumed = _signal(path, frame, primaries, matrix, reading)
    untagged = [
        name
        for name, code in (("primaries", primaries), ("transfer", transfer))
        if code in _UNTAGGED
    ]
    if primaries in _UNTAGGED:
        primaries = 9 if signal.matrix == 9 or transfer in (16, 18) else 1
    if transfer in _UNTAGGED:
        transfer = _USUAL_TRANSFER.get(primaries, 1)
    display = display_of(
        1 if primaries in _SD_PRIMARIES else primaries, 1 if transfer in _SD_TRANSFERS else transfer
    )
    tags = (primaries, transfer)
    if reading.display:
        tags = tags if reading.display == display else code_points(reading.display)
        display, reason = reading.display, "as given"
    elif display is None:
        raise not_display_referred(
            path, f"its primaries and transfer are {primaries} and {transfer}"
        )
    elif untagged:
        reason = f"assumed, since the video has no tag for {' or '.join(untagged)}"
    elif primaries in _SD_PRIMARIES:
        reason = "the nearest to its standard-definition tags"
    else:
        reason = "from its tags"
    also = f" Untagged, so assumed: {' and '.join(assumed)}." if assumed else ""
    return Colour(signal, display, tags, f"Display: {display.name}, {reason}.{also}")


def _signal(
    path: Path, frame: VideoFrame, primaries: int, matrix: int, reading: Reading
) -> tuple[Signal, list[str]]:
    sampling = Sampling.holding(frame.format)
    full = None if reading.levels is None else reading.levels == "full"
    if sampling.chroma == "rgb":
        # As in FFmpeg, RGB is full range whatever its tag; grey goes by the tag.
        limited = frame.format.name.startswith("gray") and frame.color_range == LIMITED_RANGE
        return Signal(sampling, 0, not limited if full is None else full), []
    assumed = []
    matrix = MATRIX_CODES[reading.matrix] if reading.matrix else matrix
    if matrix in _UNTAGGED:
        small = frame.width <= 1024 and frame.height <= 576
        wide = primaries == 9 or (reading.display and "2020" in reading.display.primaries)
        name = "bt2020" if wide else "bt601" if small and primaries != 1 else "bt709"
        matrix = MATRIX_CODES[name]
        assumed.append(f"--matrix {name}")
    if matrix not in WEIGHTS:
        raise ScreenmatchError(
            f"{path}: its matrix (code {matrix}) is not that of Rec. 601, 709 or 2020. "
            "Convert it first, or correct a wrong tag with --matrix."
        )
    if full is None:
        full = frame.color_range == FULL_RANGE or frame.format.name.startswith("yuvj")
        if not full and frame.color_range != LIMITED_RANGE:
            assumed.append("--range limited")
    return Signal(sampling, matrix, full), assumed


def display_matrix(frame: VideoFrame) -> tuple[int, ...] | None:
    """Return the matrix that turns the frame for viewing, if it has one."""
    data = frame.side_data.get("DISPLAYMATRIX")
    return None if data is None else struct.unpack("9i", bytes(data))


def orientation_of(matrix: tuple[int, ...] | None) -> int:
    """Return the Exif orientation of a display matrix; 1 for anything but quarter turns."""
    if matrix is None:
        return 1
    a, b, c, d = ((matrix[index] > 0) - (matrix[index] < 0) for index in (0, 1, 3, 4))
    return _ORIENTATIONS.get((a, b, c, d), 1)

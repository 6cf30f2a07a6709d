"""What a video says about its colour and its orientation, and what is assumed where it does not."""

import struct
from dataclasses import dataclass, replace
from pathlib import Path

from av import VideoCodecContext, VideoFrame

from screenmatch.errors import ScreenmatchError
from screenmatch.media.colour_tags.cicp import (
    LOG_TRANSFERS,
    LUMA_WEIGHTS,
    UNSPECIFIED,
    UNTAGGED,
    display_codes,
    display_of,
    not_display_referred,
    untagged_matrix,
)
from screenmatch.media.colour_tags.scene import note_other_space
from screenmatch.media.reading import MATRIX_CODES, Reading
from screenmatch.media.video.planes import Sampling, Signal, Siting, is_xyz
from screenmatch.spec.displays import DISPLAYS, Display, row_of
from screenmatch.spec.working_spaces import VIEW_DISPLAY

__all__ = [
    "FULL_RANGE",
    "LIMITED_RANGE",
    "Colour",
    "decide_colour",
    "display_matrix",
    "is_dolby_only",
    "merge_tags",
    "orientation_of",
    "own_tags",
]

LIMITED_RANGE, FULL_RANGE = 1, 2  # FFmpeg's AVColorRange

_CINEMA = (10, 17)  # the tags of X'Y'Z'
_SD_PRIMARIES = (5, 6, 7)  # shown today on Rec. 709 screens, which they nearly match
_SD_TRANSFERS = (5, 7, 11, 12)  # gamma 2.8, 240M and the extended forms of Rec. 709's curve
_USUAL_TRANSFER = {9: 14, 10: 17, 11: 17, 12: 17}  # by primaries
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
    tags: tuple[int, int] | None  # the primaries and transfer that a copy should carry
    note: str
    assumed: bool  # something had to be guessed
    space: str | None  # what the tags name, as OpenColorIO's configs spell it
    meaning: str  # in words, which two frames share if their samples mean the same
    nameless: str = ""  # a clause on tags that name no display


def own_tags(holder: VideoFrame | VideoCodecContext) -> tuple[int, ...]:
    """Return the code points of primaries, transfer and matrix, and FFmpeg's of the range."""
    return holder.color_primaries, holder.color_trc, holder.colorspace, holder.color_range


def merge_tags(frame: VideoFrame, stated: tuple[int, ...], *, trust_container: bool) -> list[int]:
    """Return primaries, transfer and matrix from the frame and from what the container `stated`.

    FFmpeg lets a blank in a ProRes frame erase the container's tag.
    """
    own = own_tags(frame)[:3]
    pairs = zip(stated, own, strict=True) if trust_container else zip(own, stated, strict=True)
    return [second if first in UNTAGGED else first for first, second in pairs]


def decide_colour(
    path: Path,
    frame: VideoFrame,
    codec: str,
    found: list[int],
    siting: Siting,
    reading: Reading,
    space: str | None,
) -> Colour:
    """Combine the user's word, the frame's tags and the usual assumptions, in that order.

    `space` is the working space that screenmatch named in the file.
    """
    if frame.format.name.startswith("bayer"):
        raise ScreenmatchError(f"{path}: is camera raw. Develop and grade it first.")
    raw = reading.transform is not None  # which says itself what the values mean
    given = None if raw else reading.display
    primaries, transfer, matrix = (*_CINEMA, 0) if is_xyz(frame.format) else found
    signal, guesses = _signal(path, frame, primaries, matrix, replace(reading, display=given))
    signal = replace(signal, siting=siting.within(signal.sampling.chroma))
    also = f"Untagged, so assumed: {' and '.join(guesses)}." if guesses else ""
    if working := reading.working_space:
        note_other_space(space, working)
        note = f"Working space: {working.name}, as given. {also}".strip()
        tags, meaning = (UNSPECIFIED, UNSPECIFIED), f"{working.name} ({_describe(signal)})"
        return Colour(signal, VIEW_DISPLAY, tags, note, bool(guesses), working.interop_id, meaning)
    codes = {"primaries": primaries, "transfer": transfer}
    untagged = [name for name, code in codes.items() if code in UNTAGGED]
    # FFmpeg knows X'Y'Z' by JPEG 2000's cinema profiles, which not every encoder sets.
    if codec == "jpeg2000" and frame.format.name == "rgb48le" and primaries in UNTAGGED:
        unstated = transfer in UNTAGGED and matrix == UNSPECIFIED
        primaries = _CINEMA[0] if unstated or transfer == _CINEMA[1] else primaries
    if primaries in UNTAGGED:
        primaries = 9 if signal.matrix == 9 or transfer in (16, 18) else 1
    if transfer in UNTAGGED:
        transfer = _USUAL_TRANSFER.get(primaries, 1)
    tagged = display_of(
        1 if primaries in _SD_PRIMARIES else primaries, 1 if transfer in _SD_TRANSFERS else transfer
    )
    if space := space if untagged else None:
        tagged = None
    scene = transfer in LOG_TRANSFERS or space is not None
    numbers = f"its primaries and transfer are {primaries} and {transfer}"
    finding = "it is tagged as log" if scene else numbers
    if given:
        reason = "as given"
    elif tagged is None and not raw:
        raise not_display_referred(path, finding, space, scene=scene)
    elif untagged:
        reason = f"assumed, since the video has no tag for {' or '.join(untagged)}"
    elif primaries in _SD_PRIMARIES:
        reason = "the nearest to its standard-definition tags"
    else:
        reason = "since it is X'Y'Z'" if is_xyz(frame.format) else "from its tags"
    display = given or tagged or DISPLAYS["rec709"]
    if signal.sampling.chroma == "rgb" and not signal.full_range and reading.levels is None:
        reason += "; video levels"
    row = row_of(tagged) if tagged and not untagged else None
    name = display.name if given or tagged else f"primaries {primaries} and transfer {transfer}"
    return Colour(
        signal,
        display,
        None if raw else (primaries, transfer) if display == tagged else display_codes(display),
        also if raw else f"Display: {display.name}, {reason}. {also}".strip(),
        assumed=bool(guesses or (not given and (untagged or not tagged))),
        space=row.interop_id if row else space,
        meaning=f"{name} ({_describe(signal)})",
        nameless="" if tagged else finding,
    )


def is_dolby_only(frame: VideoFrame) -> bool:
    """Say whether a frame's Dolby Vision metadata is that of a picture in Dolby's own colours."""
    data = frame.side_data.get("DOVI_METADATA")
    if data is None:
        return False
    # FFmpeg's AVDOVIMetadata starts with the place of its header, which has vdr_rpu_profile.
    (header,) = struct.unpack_from("N", fields := bytes(data))
    return fields[int(header) + 4] == 0


def _describe(signal: Signal) -> str:
    weights = LUMA_WEIGHTS.get(signal.matrix)
    names = (name for name, code in MATRIX_CODES.items() if LUMA_WEIGHTS[code] == weights)
    matrix = next(names, f"matrix {signal.matrix}" if weights else "RGB")
    return f"{matrix}, {'full' if signal.full_range else 'limited'} range"


def _signal(
    path: Path, frame: VideoFrame, primaries: int, matrix: int, reading: Reading
) -> tuple[Signal, list[str]]:
    sampling = Sampling.holding(frame.format)
    full = None if reading.levels is None else reading.levels == "full"
    if sampling.chroma == "rgb":
        if full is not None:
            return Signal(sampling, 0, full), []
        limited = frame.color_range == LIMITED_RANGE and not is_xyz(frame.format)
        # FFmpeg takes untagged grey for full range too, but other programs do not.
        doubtful = not frame.color_range and frame.format.name.startswith(("gray", "ya"))
        return Signal(sampling, 0, not limited), ["--range full"] * doubtful
    assumed = []
    matrix = MATRIX_CODES[reading.matrix] if reading.matrix else matrix
    if matrix in UNTAGGED:
        small = untagged_matrix(frame.width, frame.height) == MATRIX_CODES["bt601"]
        wide = primaries == 9 or (reading.display and "2020" in reading.display.primaries)
        name = "bt2020" if wide else "bt601" if small and primaries != 1 else "bt709"
        matrix = MATRIX_CODES[name]
        assumed.append(f"--matrix {name}")
    if matrix not in LUMA_WEIGHTS:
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

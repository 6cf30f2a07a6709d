"""A job's options, each declared once: as a flag, a key of presets and a keyword of Python."""

# ruff: noqa: RUF009 (`_option` returns a field)

import operator
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from fractions import Fraction
from numbers import Integral
from pathlib import Path
from typing import Any, Literal, cast

from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import Frames, parse_frames
from screenmatch.media.reading import LEVELS, MATRIX_CODES, START_RANGE, Reading
from screenmatch.media.scaling import Scale
from screenmatch.media.timecode import Timecode, parse_rate, read_timecode
from screenmatch.media.video.codecs import DITHERS, Encoding
from screenmatch.spec.parsing import choose, typed_number
from screenmatch.views import STUDIO_CONFIG, TransformOptions

__all__ = ["OPTIONS", "JobOptions", "Option", "Scope", "listed"]

Reader = Callable[[str, Any], Any]  # from an option's name and what was given, to its value
Scope = Literal["frames", "resuming", "farm", "video in", "video out", "pictures in"]


@dataclass(frozen=True)
class Option:
    """How one option is given. With no reader it is one of `words`, or else a switch."""

    default: object
    help: str
    reader: Reader | None = None
    metavar: str = ""
    words: tuple[str, ...] = ()
    short: str = ""  # another flag
    repeats: bool = False
    scopes: tuple[Scope, ...] = ()  # what a job must have for it to do anything
    # A file that is passed around must not replace files, or reach for a network, by itself.
    in_presets: bool = True

    @property
    def is_path(self) -> bool:
        return self.reader is _file

    def read(self, name: str, value: Any) -> Any:
        if self.reader:
            return self.reader(name, value)
        if self.words:
            return choose(name, value, {word: word for word in self.words})
        if value not in (True, False):
            raise ScreenmatchError(f"{name} must be True or False, not {value!r}.")
        return bool(value)


def listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _option(default: Any, *arguments: Any, **keywords: Any) -> Any:
    return field(default=default, metadata={"option": Option(default, *arguments, **keywords)})


def _text(name: str, value: Any) -> str:
    text = os.fsdecode(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str | int) or "\0" in str(text):
        raise ScreenmatchError(f"{name} must be a name, not {value!r}.")
    return str(text)


def _file(name: str, value: Any) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise ScreenmatchError(f"{name} must be a file's name. For arrays, call compensate.")
    if not (text := os.fsdecode(value)) or "\0" in text:
        raise ScreenmatchError(f"{name} must be a file's name, not {value!r}.")
    return Path(text)


def _timecode(_: str, value: Any) -> Timecode:
    return read_timecode(value)


def _rate(_: str, value: Any) -> Fraction:
    return parse_rate(str(value))


def _whole(low: int, high: int) -> Reader:
    def read(name: str, value: Any) -> int:
        number = typed_number(name, value, low, high)
        if not number.is_integer():
            raise ScreenmatchError(f"{name} must be a whole number, not {value!r}.")
        return int(number)

    return read


def _scales(_: str, value: Any) -> tuple[Scale | None, ...]:
    sizes = listed(value)
    if len(sizes) == 2 and all(isinstance(each, Integral) for each in sizes):
        sizes = [tuple(sizes)]
    return tuple(None if each is None else Scale.parse(each) for each in sizes)


def _frames(_: str, frames: Any) -> Frames:
    if not isinstance(frames, Iterable) or isinstance(frames, str):
        return parse_frames(str(frames))
    try:
        if isinstance(frames, range):
            runs = [frames[:: 1 if frames.step > 0 else -1]] if frames else []
        else:
            runs = [range(each, each + 1) for each in map(operator.index, frames)]
    except TypeError:
        runs = []
    if not runs:
        raise ScreenmatchError("frames must be whole numbers, or text such as '1001-1100'.")
    return Frames.union(runs)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class JobOptions:
    """All but the method's settings, which `spec` declares."""

    scale: tuple[Scale | None, ...] = _option(
        (None,), "Resize to 1280x720, 720p, 1280x or x720. Give it once, or once for each --to.",
        _scales, "SIZE", repeats=True,
    )
    frames: Frames | None = _option(
        None, "Only these: 1001-1100, 1-99x2 or 7,12,20-25.", _frames, "LIST", scopes=("frames",)
    )
    shots: Path | None = _option(
        None, "Settings for each shot, from a .toml, .edl or .otio list.", _file, "FILE",
        scopes=("frames",),
    )
    start_timecode: Timecode | None = _option(
        None, "The input's first timecode, for --shots and --report.  [default: its own]",
        _timecode, "TIMECODE", scopes=("frames",),
    )
    mask: Path | None = _option(
        None, "A still, sequence or video: white is corrected, and black left as it was.", _file,
        "IN",
    )
    invert_mask: bool = _option(False, "Correct where the mask is black.")
    report: Path | None = _option(
        None, "Write a page that shows what was done, over time.", _file, "FILE.html"
    )
    overwrite: bool = _option(False, "Replace files that exist.", short="-y", in_presets=False)
    resume: bool = _option(
        False, "Keep what was already made from this input with these settings.",
        scopes=("resuming",),
    )
    again: bool = _option(False, "Correct a file that says it is already corrected.")
    mixed: bool = _option(
        False, "Take a sequence whose frames come from different renders.", scopes=("pictures in",)
    )
    scheduler: str | None = _option(
        None, "Render on this Dask cluster.", _text, "ADDRESS", scopes=("farm",), in_presets=False
    )
    dry_run: bool = _option(False, "Print the plan, and write nothing.", short="-n")
    quiet: bool = _option(False, "Print only warnings and errors.", short="-q")

    codec: str | None = _option(
        None, "prores, dnxhr, ffv1, h264, hevc, av1, or a profile such as prores-4444 or "
        "dnxhr-sq.  [default: by container]", _text, "NAME", scopes=("video out",),
    )
    bits: int | None = _option(
        None, "The bit depth of a video output.", _whole(8, 16), "8|10|12|16", scopes=("video out",)
    )
    crf: int | None = _option(
        None, "H.264, HEVC or AV1 quality; lower is better.", _whole(0, 63), "0-63",
        scopes=("video out",),
    )
    fps: Fraction | None = _option(
        None, "A sequence's rate, for a video made from it, --shots and --report.", _rate, "RATE",
        scopes=("video out", "pictures in"),
    )
    dither: str = _option(
        "auto", "Whether 8-bit video is dithered.  [default: auto]", words=DITHERS
    )
    audio: bool = _option(True, "Carry the sound over.  [default: audio]")
    drop_bad_audio: bool = _option(
        False, "Leave out a sound track that cannot be carried, and keep the others."
    )

    matrix: str | None = _option(
        None, "Overrule the input video's matrix.", words=tuple(MATRIX_CODES), scopes=("video in",)
    )
    range: Literal["limited", "full"] | None = _option(
        None, "Overrule the input's levels.", words=LEVELS
    )
    progressive: bool = _option(
        False, "The input video is only flagged as interlaced.", scopes=("video in",)
    )
    start_frame: int = _option(
        1, "The number of the input video's first frame.  [default: 1]", _whole(*START_RANGE), "N",
        scopes=("video in",),
    )
    layer: str | None = _option(
        None, "The layer or part of a multilayer EXR, or a TIFF's page from 1.  "
        "[default: the beauty]", _text, "NAME", scopes=("pictures in",),
    )

    ocio: str | None = _option(
        None, "Render a display and view first, with this OpenColorIO config: a file, "
        f"{STUDIO_CONFIG}, or env for $OCIO.", _text, "CONFIG",
    )
    ocio_input: str | None = _option(
        None, "The input's colour space.  [default: by its tags, else the config's rules]", _text,
        "SPACE",
    )
    ocio_display: str | None = _option(
        None, "The config's display.  [default: the one that is --display, else the first]", _text,
        "NAME",
    )
    ocio_view: str | None = _option(None, "Its view.  [default: the display's own]", _text, "NAME")
    ocio_look: str | None = _option(
        None, "The config's looks, in place of the view's own; or none.  [default: the view's]",
        _text, "NAMES",
    )
    lut: Path | None = _option(
        None, "Apply this show LUT first: .cube, CLF, or any other that OpenColorIO reads.", _file,
        "FILE",
    )
    lut_id: str | None = _option(None, "Which correction, if that file holds several.", _text, "ID")

    @property
    def transform(self) -> TransformOptions:
        values = {name: getattr(self, name) for name in TransformOptions.__annotations__}
        return cast(TransformOptions, {k: v for k, v in values.items() if v is not None})

    @property
    def encoding(self) -> Encoding:
        return Encoding(
            self.codec, self.bits, self.crf, self.fps, self.audio, self.dither, self.drop_bad_audio
        )

    @property
    def reading(self) -> Reading:
        """What is said of the input, but for its display and its transform."""
        return Reading(
            levels=self.range,
            matrix=self.matrix,
            progressive=self.progressive,
            start_frame=self.start_frame,
            layer=self.layer,
        )
# fmt: on


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(JobOptions)}

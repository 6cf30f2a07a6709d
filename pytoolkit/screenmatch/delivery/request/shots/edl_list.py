"""A CMX 3600 EDL, of which only the picture's record times and comments matter.

OpenTimelineIO's adapter is not used. It ignores FCM, refuses keys and an opening fade, and either
refuses an event whose source and record lengths differ or moves all that follow it.
"""

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path

from screenmatch.delivery.request.shots.entries import (
    Entry,
    Later,
    ShotList,
    Trims,
    naming,
    read_trims,
    trims_in,
)
from screenmatch.errors import ScreenmatchError
from screenmatch.media.timecode import Timecode, read_timecode

__all__ = ["CURE", "MAX_BYTES", "read"]

MAX_BYTES = 16 << 20
CURE = "Export the picture track as a CMX 3600 EDL."

_BASES = (24, 25, 30, 48, 50, 60)
_BLACK = ("BL", "BLK", "BLACK")
# These see a line with single spaces.
_NUMBERED = re.compile(r"\d{3,6} [^|]*$|\d{1,6} \S+ \S+ [CDWK]", re.ASCII)
_EVENT = re.compile(
    r"(?P<number>\d+) (?P<reel>.{1,256}?) (?P<tracks>\S+) "
    r"(?P<kind>C|D|W\d+|K ?[BO]?)(?: \(F\))?(?: (?P<length>\d{1,6}))?(?P<times>(?: \S{10,12}){4})",
    re.IGNORECASE | re.ASCII,
)
_MODE = re.compile(r"FCM ?: ?(NON)?[- ]?DROP", re.IGNORECASE)
_NAME = re.compile(r"\*? ?(FROM |TO |KEY )?CLIP NAME ?:(.*)", re.IGNORECASE)
_OTHER_NAME = re.compile(r"\*? ?(TITLE|SOURCE FILE|FROM FILE|FROM CLIP) ?:", re.IGNORECASE)
_MARKER = re.compile(r"\|M:([^|]*)\|D:(\d{1,9})")  # in Resolve's list of a timeline's markers


@dataclass
class _Edit:
    """One numbered line, and the comments after it."""

    number: str
    line: int
    reel: str
    is_picture: bool
    length: int  # of its dissolve or wipe
    source: tuple[Timecode, Timecode]
    record: tuple[Timecode, Timecode]
    name: str = ""
    trims: Trims = field(default_factory=dict)
    retimed: bool = False
    marked: int | None = None  # the frames of the marker that it stands for
    outgoing: bool = False  # it is the first line of a dissolve

    @property
    def where(self) -> str:
        return f"event {self.number} (line {self.line})"

    def continues(self, other: "_Edit") -> bool:
        ends = other.reel, other.source[1], other.record[1]
        return (self.reel, self.source[0], self.record[0]) == ends


def read(path: Path, text: str) -> ShotList:
    edits, drop = _scan(text)
    pictures = [each for each in edits if each.is_picture]
    used = {frozenset(each.trims.items()) for each in pictures}
    for edit in edits:
        if edit.trims and frozenset(edit.trims.items()) not in used:
            raise ScreenmatchError(f"{edit.where}: has no picture. Move its SCREENMATCH comment.")
    # Markers may overlap, and are no shots unless they say so.
    pictures = [each for each in pictures if each.trims or each.marked is None]
    _join_dissolves(pictures)
    entries = tuple(map(_entry, pictures))
    drop = any(each.record[0].drop for each in pictures) or drop
    return ShotList(path, entries, _bases(pictures), drop)


def _scan(text: str) -> tuple[list[_Edit], bool | None]:
    """Return the lines that hold frames, and whether the header says that they are drop frame."""
    edits: list[_Edit] = []
    drop = None
    for count, raw in enumerate(text.split("\n"), 1):
        line = " ".join(raw.split())
        if _NUMBERED.match(line) and (edits or _EVENT.match(line)):
            with naming(f"line {count}"):
                edits.append(_edit(line, count))
        elif mode := _MODE.match(line):
            drop = drop if edits else not mode[1]  # a later one tells of a source
        elif edits:
            with naming(f"event {edits[-1].number} (line {count})"):
                _note(line, edits)
        elif trims_in(line) and not _OTHER_NAME.match(line) and "=" in line:
            raise ScreenmatchError(f"line {count}: comes before any event. Move it below one.")
    return _lasting(edits), drop


def _edit(line: str, count: int) -> _Edit:
    if not (match := _EVENT.match(line)):
        raise ScreenmatchError(f"cannot read the event {line[:90]!r}. {CURE}")
    tracks, kind = match["tracks"].upper(), match["kind"].upper().replace(" ", "")
    source_in, source_out, record_in, record_out = map(read_timecode, match["times"].split())
    return _Edit(
        match["number"],
        count,
        match["reel"].upper(),
        # A key lies over its background, which is the shot.
        ("V" in tracks or tracks == "B") and kind not in ("K", "KO"),
        int(match["length"] or 0) if kind[0] in "DW" else 0,
        (source_in, source_out),
        (record_in, record_out),
    )


def _note(line: str, edits: list[_Edit]) -> None:
    """Give a comment to the last line of its event that has picture."""
    event = [each for each in edits[-4:] if each.number == edits[-1].number]
    pictures = [each for each in event if each.is_picture] or event
    edit = pictures[-1]
    if name := _NAME.match(line):
        role = (name[1] or "").upper()
        if role != "KEY ":
            (pictures[0] if role == "FROM " else edit).name = name[2].strip()
    elif line.upper().startswith("M2"):
        edit.retimed = True
    elif not _OTHER_NAME.match(line):
        if given := trims_in(line):
            edit.trims = read_trims([*edit.trims.items(), *given])
        if (marker := _MARKER.search(line)) and edit.source == edit.record and not edit.name:
            edit.name, edit.marked = marker[1].strip(), int(marker[2])


def _lasting(edits: list[_Edit]) -> list[_Edit]:
    """Leave out the lines of no length, with which a dissolve begins."""
    for _, lines in groupby(edits, lambda each: (each.number, each.is_picture)):
        for first, second in pairwise(lines):
            first.outgoing = bool(second.length)
            if first.record[0] == first.record[1]:
                second.trims = second.trims or first.trims
    for edit in edits:
        if edit.record[0] == edit.record[1] and edit.trims and not edit.outgoing:
            raise ScreenmatchError(f"{edit.where}: has no frames. Move its SCREENMATCH comment.")
    return [each for each in edits if each.record[0] != each.record[1]]


def _join_dissolves(edits: list[_Edit]) -> None:
    """Give one set of trims to a clip that a dissolve divides, and to its fade to black."""
    for before, after in pairwise(edits):
        if (before.length or after.outgoing) and after.continues(before) and not after.length:
            before.trims, after.trims = before.trims or after.trims, after.trims or before.trims
    for before, after in pairwise(edits):
        if after.length and after.reel in _BLACK:
            after.trims = after.trims or before.trims
    ends = {each.record[1] for each in edits if each.reel not in _BLACK}
    for edit in edits:
        if edit.record[0] not in ends:
            edit.length = 0  # it fades up from black


def _entry(edit: _Edit) -> Entry:
    start, stop = edit.record
    if edit.marked is None:
        return Entry(edit.where, edit.name, start, stop, edit.trims, edit.length)
    if edit.marked <= 1:
        raise ScreenmatchError(
            f"{edit.where}: is a marker of one frame. Give it the duration of its shot."
        )
    return Entry(edit.where, edit.name, start, Later(start, edit.marked), edit.trims)


def _bases(edits: list[_Edit]) -> tuple[int, ...] | None:
    """Return the rates at which most source and record lengths agree, if they single some out."""
    plain = [each for each in edits if not (each.retimed or each.length)]

    def agrees(edit: _Edit, base: int) -> bool:
        times = [each._replace(drop=False) for each in (*edit.source, *edit.record)]
        a, b, c, d = (each.count(base) for each in times)
        return b - a == d - c and max(each.frame for each in times) < base

    scores = {base: sum(agrees(each, base) for each in plain) for base in _BASES}
    best = max(scores.values())
    # Only the seconds' carries tell rates apart, so the wrong ones must fail where the best holds.
    fitting = tuple(base for base in _BASES if scores[base] == best)
    return fitting if best >= 0.9 * len(plain) and len(fitting) == 1 else None

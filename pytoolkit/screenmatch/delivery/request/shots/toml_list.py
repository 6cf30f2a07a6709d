"""Our own shot list, which is TOML."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from screenmatch.delivery.request.shots.entries import (
    Entry,
    Point,
    ShotList,
    Trims,
    naming,
    read_trims,
)
from screenmatch.delivery.request.shots.placing import Shot
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import MAX_FRAMES, Frames, parse_frames
from screenmatch.media.timecode import Timecode, read_timecode
from screenmatch.spec.parsing import number
from screenmatch.spec.toml_text import MAX_BYTES, parse_toml, respell, tidy

__all__ = ["CURE", "MAX_BYTES", "list_text", "read"]

FORMAT = 1
CURE = 'Begin each with [[shot]], and write one key a line, as frames = "1-96".'

_ADVICE = "# A shot may set strength, lightness, colour, tone, matte and bypass, as strength = 0.5"
_OWN_KEYS = ["name", "frames", "timecode", "dissolve"]
_HEADER = re.compile(r"\s*\[\[\s*shot\s*\]\]", re.IGNORECASE)


def read(path: Path, text: str) -> ShotList:
    try:
        table = parse_toml(text, CURE)
    except ScreenmatchError:
        table = parse_toml(tidy(text), CURE)
    table = respell(table, ["format", "shot"])
    if str(table.pop("format", FORMAT)) != str(FORMAT):
        raise ScreenmatchError("is from a later screenmatch, or is no shot list. Check its format.")
    shots = table.pop("shot", [])
    if table:
        raise ScreenmatchError(f"unknown key {next(iter(table))!r} outside any shot. {CURE}")
    if not (isinstance(shots, list) and all(isinstance(each, dict) for each in shots)):
        raise ScreenmatchError(f"'shot' is not a list of shots. {CURE}")
    blocks = _blocks(text)
    if len(blocks) != len(shots):  # they are written inline
        blocks = [{}] * len(shots)
    found = enumerate(zip(shots, blocks, strict=True), 1)
    entries = tuple(entry for count, each in found for entry in _entries(count, *each))
    drop = any(isinstance(each.start, Timecode) and each.start.drop for each in entries)
    return ShotList(path, entries, drop=drop or None)


def list_text(shots: Iterable[Shot]) -> str:
    """Return a list that `read` takes for these shots."""
    lines = [_ADVICE, f"format = {FORMAT}"]
    for shot in shots:
        name = "".join(filter(str.isprintable, shot.name))
        values = {"name": name, "frames": str(Frames.of(shot.frames)), "dissolve": shot.dissolve}
        values = {key: value for key, value in values.items() if value} | dict(shot.trims)
        lines += ["", "[[shot]]"]
        lines += [f"{key} = {json.dumps(each, ensure_ascii=False)}" for key, each in values.items()]
    return "\n".join(lines) + "\n"


def _blocks(text: str) -> list[dict[str, int]]:
    """Return the line of each key of each shot, and under "" that of its header."""
    lines = text.split("\n")
    starts = [index for index, line in enumerate(lines) if _HEADER.match(line)]
    return [
        {lines[at].partition("=")[0].strip(): at + 1 for at in range(start, stop)} | {"": start + 1}
        for start, stop in pairwise([*starts, len(lines)])
    ]


def _entries(count: int, given: dict[str, Any], lines: dict[str, int]) -> Iterator[Entry]:
    def where(key: str = "") -> str:
        line = lines.get(key) or lines.get("")
        return f"shot {count} (line {line})" if line else f"shot {count}"

    with naming(where()):
        shot = respell(given, _OWN_KEYS)
        if ("frames" in shot) == ("timecode" in shot):
            read_trims((each for each in shot.items() if each[0] not in _OWN_KEYS), _OWN_KEYS)
            raise ScreenmatchError("give either its frames or its timecode.")
    name = str(shot.pop("name", ""))
    with naming(where("dissolve")):
        dissolve = round(number("dissolve", shot.pop("dissolve", 0), 0, MAX_FRAMES))
    key = "frames" if "frames" in shot else "timecode"
    with naming(where(key)):
        runs = (_frames if key == "frames" else _timecodes)(str(shot.pop(key)))
    trims: Trims = {}
    for key, value in shot.items():
        with naming(where(key)):
            trims = read_trims([*trims.items(), (key, value)], _OWN_KEYS)
    return (Entry(where(), name, start, stop, trims, dissolve) for start, stop in runs)


def _frames(text: str) -> list[tuple[Point, Point]]:
    runs = parse_frames(text).runs
    if any(run.step > 1 for run in runs):
        raise ScreenmatchError(f"the frames {text!r} have a step. Write FIRST-LAST.")
    return [(run.start, run.stop) for run in runs]


def _timecodes(text: str) -> list[tuple[Point, Point]]:
    ends = re.sub("[-–—]", " ", text).split()
    if len(ends) != 2:
        raise ScreenmatchError(
            f"cannot read the timecodes {text!r}. Write IN-OUT, as 10:00:04:00-10:00:31:12."
        )
    return [(read_timecode(ends[0]), read_timecode(ends[1]))]

"""What a shot list says, in whichever format, before it has met the master."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from screenmatch.errors import ScreenmatchError
from screenmatch.media.timecode import Timecode
from screenmatch.method.options import read_option
from screenmatch.spec.parsing import choose, look_up, suggestion
from screenmatch.spec.settings import TRIMS

__all__ = [
    "KEYS",
    "MAX_SHOTS",
    "NUMBERS",
    "Elapsed",
    "Entry",
    "Later",
    "Point",
    "ShotList",
    "Trims",
    "naming",
    "read_trims",
    "trims_in",
    "typed_trims",
]

MAX_SHOTS = 20_000
NUMBERS = ("strength", *TRIMS)
KEYS = (*NUMBERS, "matte", "bypass")

Trims: TypeAlias = Mapping[str, Any]  # some of KEYS, each with a checked value

_SPELLINGS = {key: key for key in KEYS} | {"color": "colour"}
_SWITCH = {"true": True, "yes": True, "on": True, "1": True}
_SWITCH |= {"false": False, "no": False, "off": False, "0": False}
# Not within a file's name. Resolve ends each field of a marker with a bar.
_DIRECTIVE = re.compile(r"(?<![\w/\\.-])screenmatch(?:[:\s]|$)([^|]*)", re.IGNORECASE)
_BETWEEN = re.compile(r"[,;](?=[a-z])|[,;]?(?: |$)", re.IGNORECASE)


class Elapsed(NamedTuple):
    """A count of frames since midnight, or else since the master's first frame."""

    frames: int
    since_midnight: bool


class Later(NamedTuple):
    """Some frames after a timecode."""

    timecode: Timecode
    frames: int


Point: TypeAlias = int | Timecode | Elapsed | Later  # an int is a frame's number


@dataclass
class Entry:
    """One shot. `stop` is the frame after its last."""

    where: str  # its line or event, for messages
    name: str
    start: Point
    stop: Point
    trims: Trims = field(default_factory=dict)
    dissolve: int = 0  # its first frames, over which the shot before fades out


@dataclass(frozen=True)
class ShotList:
    """None stands for what the list does not say."""

    path: Path
    entries: tuple[Entry, ...]
    bases: tuple[int, ...] | None = None  # the rates, rounded, that it could have been cut at
    drop: bool | None = None  # whether its timecode is drop frame


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Begin the message of any refusal with a file, a line or an event."""
    try:
        yield
    except ScreenmatchError as error:
        raise ScreenmatchError(f"{place}: {error}") from error


def read_trims(given: Iterable[tuple[str, object]], also: Iterable[str] = ()) -> Trims:
    """Return keys and values, checked. `also` are the other keys that the format has."""
    trims: dict[str, Any] = {}
    for spelt, value in given:
        if (key := look_up(spelt, _SPELLINGS)) is None:
            raise ScreenmatchError(f"unknown key {spelt!r}. {suggestion(spelt, [*KEYS, *also])}")
        if key == "bypass":
            checked = choose("bypass", str(value), _SWITCH)
        else:
            checked = read_option(key, value)
        if trims.setdefault(key, checked) != checked:
            raise ScreenmatchError(f"{key} is given twice, with two values. Delete one.")
    return trims


def typed_trims(text: str) -> list[tuple[str, object]]:
    """Return the keys and values of a comment. A key alone is switched on.

    >>> typed_trims("strength = 0,5, matte=2.39:1; BYPASS")
    [('strength', '0,5'), ('matte', '2.39:1'), ('BYPASS', True)]
    """
    words = _BETWEEN.split(re.sub(" ?= ?", "=", " ".join(text.split())))
    parts = (word.partition("=") for word in words if word)
    return [(key, value.strip("\"'“”") if sign else True) for key, sign, value in parts]


def trims_in(comment: str) -> list[tuple[str, object]]:
    """Return the keys and values that follow the word SCREENMATCH, in any line of a comment."""
    matches = filter(None, map(_DIRECTIVE.search, comment.splitlines()))
    return [pair for match in matches for pair in typed_trims(match[1])]

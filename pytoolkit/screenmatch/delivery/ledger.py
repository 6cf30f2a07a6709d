"""The record, beside a rendered sequence, of what its frames were made with.

Chunks of one job share it, on any number of machines, so it does not change as frames are made:
a frame counts as made with the recorded settings unless it is listed as older than them, and is
still the file that was listed.
"""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Self

from screenmatch.delivery.recipe import Recipe, fingerprint
from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_text, write_text
from screenmatch.media.frame_list import Frames
from screenmatch.media.sequences import Pattern

__all__ = ["Ledger", "ledger_path", "older_frames"]

LEDGER_FORMAT = 2
_LIMIT = 256 << 20  # bytes; some 40 for each frame of other settings


def ledger_path(output: Pattern) -> Path:
    return output.folder / f".{output.name}.screenmatch.json"


@dataclass(frozen=True)
class Ledger:
    """An empty recipe stands for no record."""

    recipe: Recipe = field(default_factory=dict)
    # By frame: its fingerprint, or in format 1 its size and time.
    older: dict[int, Any] = field(default_factory=dict)
    format: int = LEDGER_FORMAT

    @classmethod
    def read(cls, path: Path, *, lenient: bool) -> Self:
        """Read a record. A damaged one is refused, or with `lenient` counts as none."""
        if not path.exists():
            return cls()
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            stored = json.loads(read_text(path, limit=_LIMIT))
            if stored["format"] in (1, LEDGER_FORMAT):
                older = {int(number): each for number, each in dict(stored["older"]).items()}
                return cls(dict(stored["recipe"]), older, stored["format"])
        if lenient:
            return cls()
        raise ScreenmatchError(
            f"{path}: is damaged, or from a later screenmatch. Add --overwrite to start again."
        )

    def write(self, path: Path) -> None:
        stored = {"format": self.format, "recipe": self.recipe, "older": self.older}
        write_text(path, json.dumps(stored) + "\n", overwrite=True)

    def age(self, number: int, path: Path) -> Literal["current", "older", "unknown"]:
        """Say whether a frame that exists was made with the recorded settings."""
        listed = self.older.get(number)
        if listed is None:
            return "current"
        if isinstance(listed, list):
            status = path.lstat()
            if listed[:1] != [status.st_size]:
                return "current"
            # Another time may mean a new frame, or only a copy of the old one.
            return "older" if listed[1:] == [status.st_mtime_ns] else "unknown"
        return "older" if fingerprint(path) == listed else "current"


def older_frames(pattern: Pattern, numbers: Frames) -> list[int]:
    """Return those of a sequence's frames that its record knows to be of earlier settings."""
    with suppress(OSError):
        ledger = Ledger.read(ledger_path(pattern), lenient=True)
        listed = sorted(number for number in ledger.older if number in numbers)
        return [n for n in listed if ledger.age(n, pattern.path(n)) != "current"]
    return []

"""The plan of a render, stored beside its sequence or with its segments.

Chunks of one job share it, on any number of machines. Each file vouches for itself, by its tag or
its name, so a lost record costs only time.
"""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

from screenmatch.delivery.plan.tags import Recipe
from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_bytes, write_text
from screenmatch.media.sequences import Pattern

__all__ = ["Entry", "Record", "record_path"]

RECORD_FORMAT = 3
_RELEASES = {1: "0.1.0", 2: "0.2.0"}  # that wrote the earlier formats
_LIMIT = 1 << 30  # bytes


def record_path(output: Pattern) -> Path:
    return output.folder / f".{output.name}.screenmatch.json"


class Entry(NamedTuple):
    """What a job found of one frame."""

    stamp: str  # of its input's files
    origin: str  # their checksum at that time
    made: str  # the name of its treatment
    note: Any


@dataclass(frozen=True)
class Record:
    """An empty recipe stands for no record."""

    recipe: Recipe = field(default_factory=dict)
    entries: dict[int, Entry] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path, *, lenient: bool) -> Self:
        """Read a record. A damaged one is refused, or with `lenient` counts as none."""
        if not path.exists():
            return cls()
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            stored = _upgraded(json.loads(read_bytes(path, limit=_LIMIT)))
            if stored["format"] == RECORD_FORMAT:
                entries = {int(n): Entry(*each) for n, each in dict(stored["frames"]).items()}
                return cls(dict(stored["recipe"]), entries)
        if lenient:
            return cls()
        raise ScreenmatchError(
            f"{path}: is damaged, or from a later screenmatch. Add --overwrite to start again."
        )

    def write(self, path: Path) -> None:
        stored = {"format": RECORD_FORMAT, "recipe": self.recipe, "frames": self.entries}
        write_text(path, json.dumps(stored, separators=(",", ":")) + "\n", overwrite=True)

    def difference(self, recipe: Recipe) -> str | None:
        """Name the first thing in which `recipe` differs from this. What one leaves out is None."""
        for key in recipe | self.recipe:
            was, now = self.recipe.get(key), recipe.get(key)
            if was != now:
                whole = isinstance(was, dict) or isinstance(now, dict)
                return f"another {key}" if whole else f"{key} {was}, not {now}"
        return None


def _upgraded(stored: dict[str, Any]) -> dict[str, Any]:
    """Earlier formats listed the frames of other settings, as all of their frames are."""
    if release := _RELEASES.get(stored["format"]):
        recipe = {"release": release} | stored["recipe"]
        return {"format": RECORD_FORMAT, "recipe": recipe, "frames": {}}
    return stored

"""What a job learns of one output's frames, for its summary and for later jobs."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.resume.claims import Claims
from screenmatch.delivery.resume.origins import Origins
from screenmatch.delivery.resume.record import Entry, Record
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import Frames

__all__ = ["Journal"]

_SAVING_INTERVAL = 120  # seconds. What a killed job had not saved is only found again.


class Journal:
    """`notes` has each frame that is kept or made, with what was noted of it, or else None."""

    def __init__(self, origins: Origins, timeline: Timeline) -> None:
        self.origins, self._timeline = origins, timeline
        self.notes: dict[int, Any] = {}
        self._save: Callable[[], None] | None = None
        self._saved = time.monotonic()

    def enter(self, number: int, origin: str | None, note: Any) -> None:
        """Take a frame that has been made. The note is anything that JSON can hold."""
        self.notes[number] = note
        if origin:
            self.origins.learn(number, origin)
        if self._save and time.monotonic() > self._saved + _SAVING_INTERVAL:
            self._save()

    @contextmanager
    def stored(self, path: Path, claims: Claims, kept: Frames) -> Iterator[None]:
        """Take the kept frames' notes from a record, and store all there until the job ends."""
        entries = Record.read(path, lenient=True).entries
        for number, origin in self.origins.of(kept).items():
            entry, made = entries.get(number), self._timeline.at(number).name
            holds = entry is not None and (entry.origin, entry.made) == (origin, made)
            self.notes[number] = entries[number].note if holds else None
        self._save = partial(self._merge, path, claims)
        try:
            yield
        finally:
            self._save = None
            self._merge(path, claims)

    def _merge(self, path: Path, claims: Claims) -> None:
        entries = {
            n: Entry(self.origins.stamp([n]), origin, self._timeline.at(n).name, self.notes[n])
            for n, origin in self.origins.of(sorted(self.notes)).items()
        }
        with suppress(OSError, ScreenmatchError), claims.turn():
            record = Record.read(path, lenient=False)
            if record.recipe and (merged := record.entries | entries) != record.entries:
                replace(record, entries=merged).write(path)
        self._saved = time.monotonic()

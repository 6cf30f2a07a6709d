"""Whether pictures that exist are what a job would make. Each says so by its own tag."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, TypeAlias

from screenmatch.delivery.plan.tags import read_tag
from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.resume.origins import Origins
from screenmatch.errors import ScreenmatchError
from screenmatch.media.stills import read_record

__all__ = ["Verdict", "judge"]

# A power cut can leave a file damaged, and what a pipe will bring cannot be known.
Verdict: TypeAlias = Literal["current", "other settings", "other input", "unknown"]


def judge(paths: Mapping[int, Path], timeline: Timeline, origins: Origins) -> dict[int, Verdict]:
    """Return the verdict on each file, by its frame's number."""
    verdicts: dict[int, Verdict] = dict.fromkeys(paths, "unknown")
    alike: dict[int, Any] = {}
    for number, path in paths.items():
        with suppress(ScreenmatchError):
            tag = read_tag(read_record(path))
            if tag.get("made") != timeline.at(number).name:
                verdicts[number] = "other settings"
            elif origins.source.kind != "pipe":
                alike[number] = tag.get("origin")
    for number, origin in origins.of(alike).items():
        verdicts[number] = "current" if origin == alike[number] else "other input"
    return verdicts

"""The record, beside a rendered sequence, of what its frames were made with.

Chunks of one job share it, on any number of machines, so it does not change as frames are made:
a frame counts as made with the recorded settings unless it is listed as older than them.
"""

import json
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import PARTIAL_SUFFIX, check_output, read_text, write_text
from screenmatch.media.frame_list import brief_frames
from screenmatch.media.sequences import Pattern

__all__ = ["claim_frames", "ledger_path", "remove_partials"]

LEDGER_FORMAT = 1
_LIMIT = 256 << 20  # bytes; some 40 for each frame of other settings
_PARTIAL = re.compile(rf"\.(.+)\.[0-9a-f]+{re.escape(PARTIAL_SUFFIX)}", re.DOTALL)


def ledger_path(output: Pattern) -> Path:
    return output.folder / f".{output.name}.screenmatch.json"


def claim_frames(
    output: Pattern,
    wanted: list[int] | None,
    recipe: dict[str, Any],
    *,
    resume: bool,
    overwrite: bool,
) -> set[int]:
    """Record `recipe` and return the frames to keep, or refuse to replace or to mix frames.

    `wanted` is the frames that the job makes; None stands for any.
    """
    recipe = json.loads(json.dumps(recipe))
    # Frames first: another chunk writes the ledger before its frames, so none is taken for old.
    stamps = {n: stamp for n in output.existing() if (stamp := _stamp(output.path(n)))}
    recorded, older = _read(ledger_path(output), overwrite)
    other = {n for n, stamp in stamps.items() if recorded != recipe or older.get(str(n)) == stamp}
    there = set(stamps) if wanted is None else stamps.keys() & wanted
    if there and not (resume or overwrite):
        raise ScreenmatchError(
            f"{output}: frames {brief_frames(sorted(there))} already exist. "
            "Pass --resume to keep them, or --overwrite to replace them."
        )
    if not overwrite and other and (recorded != recipe or other & there):
        raise ScreenmatchError(
            f"{output}: frames {brief_frames(sorted(other))} {_difference(recorded, recipe)}. "
            "Add --overwrite to replace them, or write somewhere else."
        )
    if outside := sorted(other - there):
        warn(f"frames {brief_frames(outside)} were made with other settings, and stay as they are.")
    if recorded != recipe:
        older = {str(number): stamps[number] for number in sorted(other)}
        text = json.dumps({"format": LEDGER_FORMAT, "recipe": recipe, "older": older})
        write_text(ledger_path(output), text + "\n", overwrite=True)
    check_output(ledger_path(output), overwrite=True)
    # A power cut can leave a frame that was renamed but never reached the disk.
    return {number for number in there - other if stamps[number][0]} if resume else set()


def remove_partials(folder: Path, is_ours: Callable[[str], bool]) -> None:
    """Remove the hidden halves of files that a killed job left, given a test of the final name."""
    with os.scandir(folder) as entries:
        for entry in entries:
            if (match := _PARTIAL.fullmatch(entry.name)) and is_ours(match[1]):
                with suppress(OSError):
                    Path(entry).unlink()


def _stamp(path: Path) -> list[int] | None:
    try:
        status = path.lstat()
    except FileNotFoundError:
        return None
    return [status.st_size, status.st_mtime_ns]


def _read(path: Path, overwrite: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    if not path.exists():
        return {}, {}
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        ledger = json.loads(read_text(path, limit=_LIMIT))
        if ledger["format"] == LEDGER_FORMAT:
            return dict(ledger["recipe"]), dict(ledger["older"])
    if overwrite:
        return {}, {}
    raise ScreenmatchError(
        f"{path}: is damaged, or from a later screenmatch. Add --overwrite to start again."
    )


def _difference(recorded: dict[str, Any], recipe: dict[str, Any]) -> str:
    if not recorded:
        return "have no record of their settings"
    keys = [key for key in recipe if recorded.get(key) != recipe[key]]
    if not keys:
        return "were made with earlier settings"
    old, new = recorded.get(keys[0]), recipe[keys[0]]
    change = "another model" if keys[0] == "model" else f"{keys[0]} {old}, not {new}"
    return f"were made with other settings ({change})"

"""The hidden halves of files that a killed job leaves."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from screenmatch.files import PARTIAL_SUFFIX

__all__ = ["find_partials", "remove_files"]

_PARTIAL = re.compile(rf"\.(.+)\.[0-9a-f]+{re.escape(PARTIAL_SUFFIX)}", re.DOTALL)


def find_partials(folder: Path, is_ours: Callable[[str], bool]) -> list[Path]:
    """Return a folder's unfinished files, given a test of their final names."""
    with os.scandir(folder) as entries:
        matches = (_PARTIAL.fullmatch(entry.name) for entry in entries)
        return [folder / match[0] for match in matches if match and is_ours(match[1])]


def remove_files(paths: Iterable[Path]) -> None:
    """Remove those that can be removed."""
    for path in paths:
        with suppress(OSError):
            path.unlink()

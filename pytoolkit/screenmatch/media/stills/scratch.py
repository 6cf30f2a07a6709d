"""A safe place for OpenImageIO to write.

On a full disk its writers report success for a file that is cut short, and its JPEG writer ends the
process. So they write to memory, and Python copies the result.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

__all__ = ["check_room", "scratch_file"]

_DESCRIPTORS = Path("/proc/self/fd")


@contextmanager
def scratch_file(suffix: str = "") -> Iterator[Path]:
    """Yield the path of an empty file: in memory on Linux, elsewhere in the temporary folder."""
    if hasattr(os, "memfd_create") and _DESCRIPTORS.is_dir():
        with os.fdopen(os.memfd_create("screenmatch"), "rb") as file:
            yield _DESCRIPTORS / str(file.fileno())
    else:
        with tempfile.TemporaryDirectory(prefix="screenmatch") as folder:
            yield Path(folder, "picture" + suffix)


def check_room(path: Path, size: int = 1 << 13) -> None:
    """Raise OSError unless the file could grow by `size` bytes, and so has not run out of room."""
    with path.open("ab") as file:
        end = file.tell()
        file.write(bytes(size))
        file.truncate(end)

"""Reading text as people save it, and writing files so that nothing is ever lost."""

import math
import os
import re
import secrets
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from screenmatch.errors import ScreenmatchError

__all__ = [
    "PARTIAL_SUFFIX",
    "atomic_output",
    "check_output",
    "decode_text",
    "make_folder",
    "read_bytes",
    "read_text",
    "remove_partials",
    "write_text",
]

PARTIAL_SUFFIX = ".partial"

_PARTIAL = re.compile(rf"\.(.+)\.[0-9a-f]{{8}}{re.escape(PARTIAL_SUFFIX)}", re.DOTALL)
_OWNER = stat.S_IRUSR | stat.S_IWUSR
# Latin-1 takes any bytes, so a comment in another code page does no harm.
_ENCODINGS = ["utf_8", "cp1252", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "latin_1"]


def read_bytes(path: Path, *, limit: int) -> bytes:
    """Return a file of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise ScreenmatchError(
            f"{path}: cannot read it ({error.strerror}). Check the path."
        ) from error
    if len(data) > limit:
        raise ScreenmatchError(f"{path}: larger than the limit of {limit:,} bytes.")
    return data


def read_text(path: Path, *, limit: int) -> str:
    """Return a text file of at most `limit` bytes, with LF line ends and no byte-order mark."""
    text = decode_text(read_bytes(path, limit=limit), _ENCODINGS)
    if text is None or "\0" in text:
        raise ScreenmatchError(f"{path}: not a text file. Save it as UTF-8 text.")
    # DOS tools end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def decode_text(data: bytes, encodings: list[str]) -> str | None:
    """Return bytes as text in whichever of the encodings suits them, if any does."""
    from charset_normalizer import from_bytes  # slow to import

    # Tables of numbers look like noise to it, and a file's own declaration is often out of date.
    found = from_bytes(data, cp_isolation=encodings, threshold=10, preemptive_behaviour=False)
    # Its own ranking reads a short "£5" in UTF-8 as "Â£5".
    text = max(
        found, key=lambda it: it.encoding == "utf_8" and len(str(it)) < len(data), default=None
    )
    return None if text is None else str(text)


def check_output(path: Path, *, overwrite: bool) -> None:
    """Refuse, before any work is done, an output that could not or should not be written."""
    try:
        if path.is_dir():
            raise ScreenmatchError(f"{path}: is a folder. Name a file to write.")
        if path.exists() and not path.is_file():
            raise ScreenmatchError(f"{path}: is not an ordinary file. Name a file to write.")
        if os.path.lexists(path) and not overwrite:
            raise ScreenmatchError(f"{path}: already exists. Pass --overwrite to replace it.")
        if not path.parent.is_dir():
            raise ScreenmatchError(f"{path}: there is no folder {path.parent}. Create it first.")
    except OSError as error:
        raise _unwritable(path, error) from error
    if not os.access(path.parent, os.W_OK):
        raise ScreenmatchError(f"{path}: no permission to write there. Choose another folder.")


@contextmanager
def atomic_output(path: Path, *, overwrite: bool, tidy: bool = True) -> Iterator[Path]:
    """Yield a hidden, empty file beside `path`, which takes that name if the block succeeds.

    Its name ends in `.partial`, so that what a killed process leaves passes for nothing else.
    Writers that go by the extension must therefore be told the format. It is never more open to
    others than the file that it replaces.

    With `tidy`, success also removes what killed writers of `path` left. That reads the folder,
    so a job of many files calls `remove_partials` once instead.
    """
    check_output(path, overwrite=overwrite)
    partial = path.with_name(f".{_stem(path.name)}.{secrets.token_hex(4)}{PARTIAL_SUFFIX}")
    try:
        old = path.stat() if path.exists() else None
        partial.touch(_OWNER if old else 0o666, exist_ok=False)
        started = partial.stat().st_mtime_ns
        if old:
            _grant(partial, old.st_mode | _OWNER, old.st_gid)
        yield partial
        check_output(path, overwrite=overwrite)
        if old and not old.st_mode & stat.S_IWUSR:
            _grant(partial, old.st_mode, old.st_gid)
        partial.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()
    if tidy:
        remove_partials(path.parent, [path.name], before=started)


def remove_partials(folder: Path, names: Iterable[str], *, before: float = math.inf) -> None:
    """Remove the unfinished copies of a folder's files, as far as they can be removed.

    One that has changed after the time `before`, in nanoseconds, has a writer and is spared.
    """
    stems = set(map(_stem, names))
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if (match := _PARTIAL.fullmatch(entry.name)) and match[1] in stems:
                with suppress(OSError):
                    if entry.stat().st_mtime_ns <= before:
                        Path(entry).unlink()


def _stem(name: str) -> str:
    """Cut a name so that its partial file's stays within the 255 bytes that file systems allow."""
    return os.fsencode(name)[:200].decode(errors="ignore")


def _grant(path: Path, mode: int, group: int) -> None:
    try:
        if path.stat().st_gid != group:
            os.chown(path, -1, group)
    except OSError:
        mode &= ~stat.S_IRWXG | (mode << 3)  # another group gets no more than everyone
    with suppress(OSError):  # FAT and some network drives have no modes
        path.chmod(mode & 0o777)


def make_folder(folder: Path) -> None:
    """Make an output folder, and those above it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ScreenmatchError(
            f"{folder}: cannot make this folder ({error.strerror}). Choose another."
        ) from error


def write_text(path: Path, text: str, *, overwrite: bool) -> None:
    """Write UTF-8 with LF line ends, whole or not at all."""
    with atomic_output(path, overwrite=overwrite) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def _unwritable(path: Path, error: OSError) -> ScreenmatchError:
    return ScreenmatchError(
        f"{path}: cannot write it ({error.strerror or error}). Check the folder and its free space."
    )

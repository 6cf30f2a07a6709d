"""Reading text as people save it, and writing files so that nothing is ever lost."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from screenmatch.errors import ScreenmatchError

__all__ = [
    "PARTIAL_SUFFIX",
    "atomic_output",
    "check_output",
    "make_folder",
    "read_bytes",
    "read_text",
    "write_text",
]

PARTIAL_SUFFIX = ".partial"

_ENCODINGS = ["utf_8", "cp1252", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]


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
    from charset_normalizer import from_bytes  # slow to import

    data = read_bytes(path, limit=limit)
    # Tables of numbers look like noise to it, and a file's own declaration is often out of date.
    text = from_bytes(
        data, cp_isolation=_ENCODINGS, threshold=10, preemptive_behaviour=False
    ).best()
    if text is None or "\0" in str(text):
        raise ScreenmatchError(f"{path}: not a text file. Save it as UTF-8 text.")
    # DOS tools end a file with Ctrl-Z.
    return str(text).lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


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
def atomic_output(path: Path, *, overwrite: bool) -> Iterator[Path]:
    """Yield a hidden, empty file beside `path`, which takes that name if the block succeeds.

    Its name ends in `.partial`, so that what a killed process leaves passes for nothing else.
    Writers that go by the extension must therefore be told the format.
    """
    check_output(path, overwrite=overwrite)
    # The name is cut so that it stays within the 255 bytes that file systems allow.
    stem = os.fsencode(path.name)[:200].decode(errors="ignore")
    partial = path.with_name(f".{stem}.{secrets.token_hex(4)}{PARTIAL_SUFFIX}")
    try:
        partial.touch(exist_ok=False)
        yield partial
        check_output(path, overwrite=overwrite)
        partial.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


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

"""Putting a set in its folder, which may hold an older set and the user's own files."""

import hashlib
import json
import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from screenmatch.errors import ScreenmatchError, ScreenmatchWarning
from screenmatch.files import PARTIAL_SUFFIX, atomic_output, make_folder, read_text, remove_partials

__all__ = ["CONFIG", "FORMAT", "MANIFEST", "README", "check_folder", "checksum", "write_folder"]

FORMAT = 1  # of the manifest
CONFIG = "config.ocio"
MANIFEST = "manifest.json"
README = "README.txt"

_SHARED = (CONFIG, MANIFEST, README)  # the names that do not start with the set's
_MAX_MANIFEST_BYTES = 1 << 20


def checksum(text: str) -> str:
    """Return the SHA-256 of the file that holds `text`."""
    return hashlib.sha256(text.encode()).hexdigest()


def check_folder(folder: Path, main_files: Iterable[str], *, overwrite: bool) -> None:
    """Refuse, before any work is done, a folder that cannot or must not take the set."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
    if not nearest.is_dir():
        raise ScreenmatchError(f"{nearest}: is not a folder. Choose another.")
    if not os.access(nearest, os.W_OK):
        raise ScreenmatchError(f"{nearest}: no permission to write there. Choose another folder.")
    listed = _listed(folder)
    if any(name in listed or (folder / name).exists() for name in main_files):
        if not overwrite:
            raise ScreenmatchError(
                f"{folder}: already exists. Pass --overwrite to replace the set."
            )
        return
    for name in _SHARED:
        if os.path.lexists(folder / name):
            raise _not_ours(folder / name)


def write_folder(folder: Path, files: Mapping[str, str], *, overwrite: bool) -> None:
    """Write the files, then remove what only the older set had, unless it has been edited."""
    listed = _listed(folder)
    for name in files:
        # Without a manifest to go by, `check_folder` has seen that this is a set's folder.
        if listed and name not in (MANIFEST, *listed) and os.path.lexists(folder / name):
            raise _not_ours(folder / name)
    is_new = not folder.exists()
    make_folder(folder)
    try:
        # No file takes its name until all are written. The first entered is the last to: the
        # manifest, after the files whose names a user's own could have.
        with ExitStack() as stack:
            for name in sorted(files, key=lambda name: (name != MANIFEST, name not in _SHARED)):
                output = atomic_output(folder / name, overwrite=overwrite, tidy=False)
                stack.enter_context(output).write_bytes(files[name].encode())
    except BaseException:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise
    # A killed run may have had other options, and so other files.
    unfinished = folder.glob(f".{folder.name}[._]*{PARTIAL_SUFFIX}")
    remove_partials(folder, [*_SHARED, *files, *(p.name[1:].rsplit(".", 2)[0] for p in unfinished)])
    # Going by the folder's entries keeps a manifest from naming anything outside it.
    for path in sorted(folder.iterdir()):
        if path.name in listed and path.name not in files and path.is_file():
            _remove_unless_edited(path, listed[path.name])


def _listed(folder: Path) -> dict[str, object]:
    """Return the checksums in the folder's manifest: none, if it is absent or damaged."""
    path, version, checksums = folder / MANIFEST, FORMAT, {}
    with suppress(ValueError, RecursionError, TypeError, KeyError):
        if path.is_file():
            manifest = json.loads(read_text(path, limit=_MAX_MANIFEST_BYTES))
            version = manifest["format"]
            checksums = dict(manifest["sha256"])
    if isinstance(version, int) and version > FORMAT:
        raise ScreenmatchError(
            f"{path}: format {version} is later than format {FORMAT}, which this release writes. "
            "Upgrade screenmatch, or choose another folder."
        )
    return checksums


def _remove_unless_edited(path: Path, expected: object) -> None:
    with path.open("rb") as file:
        unedited = hashlib.file_digest(file, "sha256").hexdigest() == expected
    if unedited:
        path.unlink()
    else:
        message = f"{path} is no part of the new set, but was kept because it has been edited."
        warnings.warn(message, ScreenmatchWarning, stacklevel=2)


def _not_ours(path: Path) -> ScreenmatchError:
    return ScreenmatchError(
        f"{path}: is in the way, and no part of a LUT set. Move it, or choose another folder."
    )

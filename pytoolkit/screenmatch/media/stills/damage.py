"""Refusals of a file that is missing, cut short, damaged or beyond our decoders."""

import stat
from pathlib import Path

from screenmatch.errors import ScreenmatchError

__all__ = ["check_file", "damaged", "ends_early", "unreadable"]


def check_file(path: Path) -> int:
    """Return the size of an ordinary file that can be read and is not empty."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise ScreenmatchError(f"{path}: is not an ordinary file. Name a picture or a video.")
        path.open("rb").close()
    except OSError as error:
        raise ScreenmatchError(
            f"{path}: cannot read it ({error.strerror}). Check the path."
        ) from error
    if not status.st_size:
        raise ScreenmatchError(f"{path}: the file is empty. Copy it again.")
    return status.st_size


def ends_early(path: Path, size: int = 0, expected: int = 0) -> ScreenmatchError:
    """Return the refusal of a file that was cut short."""
    share = f" ({size / 1e6:.3g} of {expected / 1e6:.3g} MB)" if expected else ""
    return ScreenmatchError(f"{path}: the file ends early{share}. Copy it again.")


def damaged(path: Path, detail: str) -> ScreenmatchError:
    """Return the refusal of a file that a decoder gave up on."""
    detail = detail.strip().partition("\n")[0].rstrip(".") or "no reason given"
    return ScreenmatchError(f"{path}: the file is damaged or ends early ({detail}). Copy it again.")


def unreadable(path: Path, what: str) -> ScreenmatchError:
    """Return the refusal of a sound file that no decoder of ours takes."""
    return ScreenmatchError(f"{path}: is {what}, which cannot be read. Export a plain TIFF or EXR.")

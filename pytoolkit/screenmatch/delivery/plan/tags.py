"""All that decides an output: whole as a recipe, and in brief as the file's own tag."""

import hashlib
import json
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from xxhash import xxh3_64

from screenmatch import __version__
from screenmatch.errors import ScreenmatchError
from screenmatch.media.picture import TaggedPicture
from screenmatch.method.settings import DEFAULTS

__all__ = [
    "Recipe",
    "carried_tag",
    "check_uncorrected",
    "digest",
    "file_origin",
    "make_tag",
    "marked_tag",
    "read_tag",
]

Recipe: TypeAlias = dict[str, Any]  # ready for JSON

_ALWAYS_TAGGED = ("source", "target", "model", "strength")
_BLOCK = 1 << 20  # bytes
_NAME_LENGTH = 40  # in a tag
# True of one render alone: digests of the job's own treatment, which all of its frames share, of
# this file's, of its input, and of the size and time of that.
_MARKS = ("recipe", "made", "origin", "stamp")


def digest(value: object) -> str:
    """Return a short name for anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def file_origin(path: Path) -> str:
    found = xxh3_64()
    try:
        with path.open("rb", buffering=0) as file:
            for block in iter(partial(file.read, _BLOCK), b""):
                found.update(block)
    except OSError:
        return "unreadable"
    return found.hexdigest()


def make_tag(recipe: Recipe) -> str:
    """Return the line that a corrected file holds."""
    brief = {
        key: value[:_NAME_LENGTH] if isinstance(value, str) else value
        for key, value in (recipe | {"model": recipe["model"]["name"]}).items()
        if key in _ALWAYS_TAGGED or (key in DEFAULTS and value != DEFAULTS.get(key))
    }
    if brief.get("out_display") == recipe["display"]:
        del brief["out_display"]
    return _line({"screenmatch": __version__} | brief)


def read_tag(tag: str | None) -> dict[str, Any]:
    """Return what a tag holds. Y4M has room only to say that there was a correction."""
    with suppress(ValueError, TypeError, RecursionError):
        return dict(json.loads(tag or "{}"))
    return {"target": None}


def marked_tag(tag: str | None, **marks: str) -> str:
    return _line({"screenmatch": __version__} | read_tag(tag) | marks)


def carried_tag(tag: str | None) -> str | None:
    """Return what stays true of a file's tag when the file is only converted."""
    held = {key: value for key, value in read_tag(tag).items() if key not in _MARKS}
    return _line(held) if "target" in held else None


def check_uncorrected(picture: TaggedPicture) -> None:
    """Refuse a picture that says that it has been corrected."""
    tag = read_tag(picture.record)
    if "target" in tag:
        screens = f", from {tag.get('source')} to {tag['target']}" if tag["target"] else ""
        raise ScreenmatchError(
            f"{picture.label}: is already corrected{screens}. Start from the master, only convert "
            "it with --strength 0, or correct it twice with --again."
        )


def _line(tag: dict[str, Any]) -> str:
    return json.dumps(tag, separators=(",", ":"))

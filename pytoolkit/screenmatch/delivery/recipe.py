"""All that decides an output: whole for a job's record, and in brief for the file's own tag."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from screenmatch import __version__
from screenmatch.errors import warn
from screenmatch.media.picture import TaggedPicture
from screenmatch.method.settings import DEFAULTS

__all__ = [
    "Recipe",
    "difference",
    "digest",
    "fingerprint",
    "make_tag",
    "note_earlier_correction",
    "recipe_name",
    "tagged_recipe",
    "with_job",
]

Recipe: TypeAlias = dict[str, Any]  # ready for JSON

_ALWAYS_TAGGED = ("source", "target", "model", "strength")
_NAME_LENGTH = 40  # in a tag
_SAMPLE = 4096  # bytes


def digest(value: object) -> str:
    """Return a short name for anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def fingerprint(path: Path) -> str:
    """Return what a file keeps when it is copied, at a cost that does not follow its size.

    Two files that differ only between the samples look alike.
    """
    try:
        with path.open("rb", buffering=0) as file:
            size, found = os.fstat(file.fileno()).st_size, hashlib.sha256()
            for quarter in range(5):
                file.seek(max(size - _SAMPLE, 0) * quarter // 4)
                found.update(file.read(_SAMPLE))
    except OSError:
        return "unreadable"
    return f"{size}:{found.hexdigest()[:16]}"


def difference(old: Recipe, new: Recipe) -> str | None:
    """Name the first thing in which two recipes differ. What one leaves out is None."""
    for key in new | old:
        was, now = old.get(key), new.get(key)
        if was != now:
            whole = isinstance(was, dict) or isinstance(now, dict)
            return f"another {key}" if whole else f"{key} {was}, not {now}"
    return None


def make_tag(recipe: Recipe) -> str:
    """Return the line that an output holds in its metadata. The input's name is no part of it."""
    settings = _settings(recipe)
    brief = {
        key: value[:_NAME_LENGTH] if isinstance(value, str) else value
        for key, value in (settings | {"model": settings["model"]["name"]}).items()
        if key in _ALWAYS_TAGGED or (key in DEFAULTS and value != DEFAULTS.get(key))
    }
    if brief.get("out_display") == settings["display"]:
        del brief["out_display"]
    return _line({"screenmatch": __version__} | brief | {"recipe": recipe_name(recipe)})


def tagged_recipe(tag: str | None) -> object:
    """Return the name of the settings that a tag tells of, if it does."""
    return _read_tag(tag).get("recipe")


def recipe_name(recipe: Recipe) -> str:
    """Return the name that `tagged_recipe` finds in this recipe's tag."""
    return digest(_settings(recipe))


def _settings(recipe: Recipe) -> Recipe:
    """What is None is left out, so that a new option does not rename old recipes."""
    return {key: value for key, value in recipe.items() if key != "input" and value is not None}


def with_job(tag: str | None, job: str) -> str:
    """Add the name of the job that wrote a video, by which `--resume` knows it to be finished."""
    return _line({"screenmatch": __version__} | _read_tag(tag) | {"job": job})


def _read_tag(tag: str | None) -> dict[str, Any]:
    """Return what a tag holds. Y4M has room only to say that there was a correction."""
    with suppress(ValueError, TypeError, RecursionError):
        return dict(json.loads(tag or "{}"))
    return {"target": None}


def note_earlier_correction(picture: TaggedPicture, name: object) -> None:
    """Warn if the picture says that it has been corrected."""
    tag = _read_tag(picture.record)
    if "target" in tag:
        screens = f", from {tag.get('source')} to {tag['target']}," if tag["target"] else ""
        warn(
            f"{name}: was already corrected{screens} and is now corrected twice. "
            "Start from the master, or only convert it with --strength 0."
        )


def _line(tag: dict[str, Any]) -> str:
    return json.dumps(tag, separators=(",", ":"))

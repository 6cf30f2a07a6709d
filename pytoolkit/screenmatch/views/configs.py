"""Opening an OpenColorIO config, and finding things in it by the names that people type."""

import difflib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError
from screenmatch.spec.displays import DISPLAY_ROWS, parse_display
from screenmatch.spec.parsing import fold
from screenmatch.views import STUDIO_CONFIG
from screenmatch.views.operations import refusing

__all__ = [
    "find_looks",
    "find_name",
    "find_space",
    "locate",
    "open_config",
    "space_names",
    "tagged_space",
]

_BUILT_IN = "ocio://"
_LATEST = ("default", "cg-config-latest", "studio-config-latest")
_MAX_BYTES = 64 << 20  # of a config's own text
_MOST_LISTED = 12


def locate(config: str | os.PathLike[str] | None) -> str | Path:
    """Return a built-in config's address or a config's path. None and `env` stand for $OCIO."""
    name = None if config is None else os.fspath(config)
    if name in (None, "", "env", "$OCIO"):
        name = os.environ.get("OCIO")
    if not name:
        raise ScreenmatchError(
            f"$OCIO is not set. Name a config: --ocio FILE, or --ocio {STUDIO_CONFIG} for ACES."
        )
    # A Path has only one slash of the two.
    if name.lower().startswith("ocio:/"):
        known = [*_LATEST, *(each[0] for each in ocio.BuiltinConfigRegistry().getBuiltinConfigs())]
        return find_name(
            "built-in config",
            _BUILT_IN + name[len("ocio:") :].lstrip("/"),
            [_BUILT_IN + each for each in known],
        )
    path = Path(name)
    if path.is_dir():
        path /= "config.ocio"
    if not path.is_file():
        beside = sorted(map(str, path.parent.glob("*.ocio*")))
        near = _nearest(str(path), [*beside, *(_BUILT_IN + each for each in _LATEST)])
        raise ScreenmatchError(f"{path}: there is no such OpenColorIO config. {near}")
    return path


def open_config(location: str | Path) -> ocio.Config:
    """Read a config as it is now: OpenColorIO would otherwise remember its LUTs by name."""
    ocio.ClearAllCaches()
    is_text = isinstance(location, Path) and location.suffix.lower() != ".ocioz"
    if is_text and Path(location).stat().st_size > _MAX_BYTES:
        raise ScreenmatchError(f"{location}: larger than the limit of {_MAX_BYTES:,} bytes.")
    with refusing(location, "Check the config with ociocheck."):
        return ocio.Config.CreateFromFile(
            str(location.absolute()) if isinstance(location, Path) else location
        )


def find_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Return the known name that `name` spells, or refuse it and list the nearest."""
    names = list(known)
    spelt = [each for each in names if each == name] or [
        each for each in names if fold(each) == fold(name)
    ]
    if len(spelt) != 1:
        raise ScreenmatchError(f"unknown {kind} {name!r}. {_nearest(name, names)}")
    return spelt[0]


def find_space(config: ocio.Config, name: str) -> str:
    """Return the colour space that a name, an alias or a role stands for."""
    if space := config.getColorSpace(name):
        return str(space.getName())
    if found := tagged_space(config, name):
        return found
    names = [*(each.getName() for each in _spaces(config)), *config.getRoleNames()]
    return str(config.getCanonicalName(find_name("colour space", name, names)))


def find_looks(config: ocio.Config, looks: str) -> str:
    """Return a list of looks in the config's spelling. A minus inverts one, and `none` is none."""
    known = list(config.getLookNames())
    if looks in known:
        return looks
    if fold(looks) in ("", "none"):
        return ""
    words = [word.strip() for word in looks.split(",")]
    return ", ".join(
        "-" * word.startswith("-") + find_name("look", word.lstrip("+- "), known) for word in words
    )


def tagged_space(config: ocio.Config, tag: str) -> str | None:
    """Return the config's name for what a file's tags call `tag`, if it has that space."""
    # Configs from before the interop IDs know a space by its ACES name, or only by its arithmetic.
    studio = ocio.Config.CreateFromFile(STUDIO_CONFIG)
    standard = studio.getColorSpace(tag)
    for name in [tag, *(space_names(standard) if standard else ())]:
        for space in _spaces(config):
            if name.casefold() in map(str.casefold, space_names(space)):
                return str(space.getName())
    if standard:
        with suppress(ocio.Exception, ocio.ExceptionMissingFile):
            return str(ocio.Config.IdentifyBuiltinColorSpace(config, studio, standard.getName()))
    display = next((row.display for row in DISPLAY_ROWS if row.interop_id == tag), None)
    for space in _spaces(config) if display else ():
        with suppress(ScreenmatchError):
            is_display = space.getReferenceSpaceType() == ocio.REFERENCE_SPACE_DISPLAY
            if is_display and parse_display(space.getName()) == display:
                return str(space.getName())
    return None


def space_names(space: ocio.ColorSpace) -> list[str]:
    """Return all that a colour space is called, from the most telling."""
    interop = space.getInteropID() if hasattr(space, "getInteropID") else ""  # from release 2.5
    return [name for name in (interop, space.getName(), *space.getAliases()) if name]


def _spaces(config: ocio.Config) -> Iterator[ocio.ColorSpace]:
    yield from config.getColorSpaces(ocio.SEARCH_REFERENCE_SPACE_ALL, ocio.COLORSPACE_ALL)


def _nearest(name: str, known: list[str]) -> str:
    folded = {fold(each): each for each in known}
    holding = [each for each in folded if fold(name) and fold(name) in each]
    near = list(dict.fromkeys([*holding, *difflib.get_close_matches(fold(name), folded)]))
    if near or len(known) > _MOST_LISTED:
        near = near or difflib.get_close_matches(fold(name), folded, cutoff=0)
        return f"The nearest: {', '.join(repr(folded[each]) for each in near[:4])}."
    return f"Choose from {', '.join(map(repr, known))}." if known else "The config has none."

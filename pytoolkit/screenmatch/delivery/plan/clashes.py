"""No output may take the place of an input, or of another output."""

import os
import stat
import sys
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TextIO

from screenmatch.delivery.plan.inputs import PIPE, Place
from screenmatch.delivery.plan.routes import Route
from screenmatch.errors import ScreenmatchError
from screenmatch.media.footage import locate
from screenmatch.media.sequences import Pattern

__all__ = ["check_clashes"]

_PROBES = (1, 10**11)  # frames by which two patterns are compared: one padded, and one not


def check_clashes(routes: Sequence[Route], mask: Path | None, *, overwrite: bool) -> None:
    """Refuse routes that would lose a file, by whatever links its names are reached."""
    outputs = _Outputs()
    for route in routes:
        for place in route.outputs:
            outputs.add(place, route)
    _check_streams(routes[0])
    for path in _files(locate(mask)) if mask else ():
        if found := outputs.find(path):
            raise ScreenmatchError(f"{found[0]}: is the mask. Write somewhere else.")
    # One still can be replaced on request. Anything longer could be left half done.
    first = routes[0]
    if overwrite and len(routes) == len(first.outputs) == 1 and first.input.kind == "still":
        return
    for route in routes:
        for path in _files(route.input.place):
            if found := outputs.find(path):
                place, writer = found
                what = "the input" if len(routes) == 1 else "an input"
                why = ", and a job that stopped halfway would leave it half compensated"
                why *= isinstance(place, Pattern) and writer is route
                raise ScreenmatchError(f"{place}: is {what}{why}. Write somewhere else.")


def _check_streams(route: Route) -> None:
    """A shell may have joined standard input to the output, or standard output to the input."""
    source = route.input.place
    for place in route.outputs:
        if PIPE in (source, place):
            read, written = _file_behind(source, sys.stdin), _file_behind(place, sys.stdout)
            if read and written and os.path.samestat(read, written):
                name = "standard output" if place == PIPE else place
                raise ScreenmatchError(f"{name}: is the input. Write somewhere else.")


def _file_behind(place: Place, stream: TextIO) -> os.stat_result | None:
    with suppress(OSError, ValueError):
        status = os.fstat(stream.fileno()) if place == PIPE else Path(str(place)).stat()
        return status if stat.S_ISREG(status.st_mode) and status.st_ino else None
    return None


class _Outputs:
    def __init__(self) -> None:
        self._folder = cache(_identity)
        self._files: dict[tuple[Hashable, str], tuple[Place, Route]] = {}
        self._patterns: dict[Hashable, list[tuple[Pattern, Place, Route]]] = defaultdict(list)

    def find(self, path: Path) -> tuple[Place, Route] | None:
        """Return the output that would be written to `path`."""
        folder, name = self._folder(path.parent), _folded(path.name)
        for pattern, place, route in self._patterns.get(folder, ()):
            if pattern.number(name) is not None:
                return place, route
        return self._files.get((folder, name))

    def add(self, place: Place, route: Route) -> None:
        if place == PIPE:
            return
        if isinstance(place, Path):
            found = self.find(place)
            for path in {place, _target(place)}:
                self._files[self._folder(path.parent), _folded(path.name)] = place, route
        else:
            folder = self._folder(place.folder)
            folded = replace(place, prefix=_folded(place.prefix), suffix=_folded(place.suffix))
            named = [(name, each) for (at, name), each in self._files.items() if at == folder]
            named += [
                (other.path(number).name, (shown, by))
                for other, shown, by in self._patterns[folder]
                for number in _PROBES
            ]
            found = next((each for name, each in named if folded.number(name) is not None), None)
            found = found or next(filter(None, (self.find(place.path(n)) for n in _PROBES)), None)
            self._patterns[folder].append((folded, place, route))
        if found and found[1] is route:
            raise ScreenmatchError(f"{place}: two versions would have this name. Leave out a --to.")
        if found:
            raise ScreenmatchError(
                f"{place}: would be made from both {found[1].input.place} and "
                f"{route.input.place}. Rename one, or write them to different folders."
            )


def _files(place: Place) -> Iterator[Path]:
    """Yield an input's files, and those that they link to."""
    if place == PIPE:
        return
    if isinstance(place, Path):
        if os.path.lexists(place):
            yield from (place, _target(place))
        return
    with suppress(OSError), os.scandir(place.folder) as entries:
        for entry in entries:
            if place.number(entry.name) is not None:
                yield Path(entry)
                if entry.is_symlink():
                    yield _target(Path(entry))


def _target(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _identity(folder: Path) -> Hashable:
    real = _target(folder)
    with suppress(OSError):
        status = real.stat()
        if status.st_ino:
            return status.st_dev, status.st_ino
    return _folded(str(real))


def _folded(name: str) -> str:
    return name.casefold() if sys.platform in ("darwin", "win32") else name

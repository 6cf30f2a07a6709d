"""A show LUT, from any file that OpenColorIO reads, whatever saved it."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import read_text
from screenmatch.views.cube import is_cube, read_cube, with_points
from screenmatch.views.operations import load, refusing

__all__ = ["ShowLut", "read_lut"]

MAX_BYTES = 128 << 20  # a 129-point table with twelve decimals is 97 MB

_BINARY = (".icc", ".icm", ".pf")
_CURE = "Export the LUT again, as .cube or CLF."
_WHOLE_NUMBERS = re.compile(r"[\d\s+-]*(#.*)?")


@dataclass(frozen=True)
class ShowLut:
    """`transform` holds the tables themselves, so the file is not read again."""

    path: Path
    transform: ocio.GroupTransform

    @property
    def grid_size(self) -> int | None:
        """The points on a side of its 3D table, if it has one."""
        grids = [each for each in self.transform if isinstance(each, ocio.Lut3DTransform)]
        return int(grids[0].getGridSize()) if grids else None


def read_lut(name: str | os.PathLike[str]) -> ShowLut:
    """Read a LUT, or refuse it and say where it is broken."""
    path = Path(name)
    suffix = path.suffix.lower() if path.suffix[1:].isalnum() else ""
    if suffix in _BINARY:
        data = _read_bytes(path)
    else:
        text = _read_text(path)
        if not text.strip():
            raise ScreenmatchError(f"{path}: is empty. {_CURE}")
        if suffix == ".cube" or is_cube(text):
            return ShowLut(path, read_cube(path, text))
        data = _tidy(path, suffix, text).encode()
    with refusing(path, _CURE):
        transform = load(data, suffix, path, _CURE).createGroupTransform()
    return ShowLut(path, transform)


def _read_text(path: Path) -> str:
    try:
        return read_text(path, limit=MAX_BYTES)
    except ScreenmatchError as error:
        data = _read_bytes(path)
        if b"\0" in data:
            raise ScreenmatchError(f"{path}: is not text, so it is no LUT. {_CURE}") from error
    # Comments in another code page, such as Shift JIS. All that counts is ASCII.
    return b"\n".join(data.splitlines()).decode("latin-1") + "\n" * data.endswith((b"\n", b"\r"))


def _read_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise ScreenmatchError(f"{path}: there is no such file. Check the path.")
    if path.stat().st_size > MAX_BYTES:
        raise ScreenmatchError(f"{path}: larger than the limit of {MAX_BYTES:,} bytes.")
    return path.read_bytes()


def _tidy(path: Path, suffix: str, text: str) -> str:
    """Return the text as OpenColorIO expects it. Its lines keep their numbers."""
    if text.lstrip().startswith("<"):
        if (count := len(re.findall(r"<ColorCorrection[\s>]", text))) > 1:
            warn(f"{path}: holds {count} corrections, and only the first is applied.")
        # It is UTF-8 now, whatever it says.
        text = re.sub(r"\A\s*<\?xml[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)
        # CLF lets commas part numbers, but then they are not mixed with spaces.
        return re.sub(
            r"(?<=>)[-+\deE,\s]+(?=<)",
            lambda found: found[0] if _comma_parted(found[0]) else with_points(found[0]),
            text,
        )
    lines = text.split("\n")
    if suffix == ".3dl":
        # OpenColorIO skips a line that it cannot read, and may make sense of what is left.
        for number, line in enumerate(lines, 1):
            if line.lstrip()[:1].isdigit() and not _WHOLE_NUMBERS.fullmatch(line):
                fault = f"a row must be whole numbers, not {line[:60]!r}"
                raise ScreenmatchError(f"{path}: line {number}: {fault}. {_CURE}")
    tidied = [line if "." in line else with_points(line) for line in lines]
    for number, line in enumerate(tidied, 1):
        if re.match(r"[-+\d\s.,eE]*(\d,|\d\.\d+\.)[-+\d\s.,eE]*$", line):
            raise ScreenmatchError(
                f"{path}: line {number}: numbers must be parted by spaces, not commas. {_CURE}"
            )
    return "\n".join(tidied)


def _comma_parted(numbers: str) -> bool:
    return any(word.count(",") > 1 or word.endswith(",") for word in numbers.split())

"""Reading a .cube file as people really save it.

OpenColorIO's two readers take decimal commas for other numbers, and refuse a byte-order mark or
a title beside a shaper. So the text is read here, and OpenColorIO applies the tables.
"""

import difflib
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.method.arrays import Floats
from screenmatch.views import MAX_GRID_SIZE

__all__ = [
    "LEGAL",
    "MAX_CURVE_SIZE",
    "is_cube",
    "read_cube",
    "rescale",
    "with_points",
]

LEGAL = (64 / 1023, 940 / 1023)  # black and white at video levels
MAX_CURVE_SIZE = 65536  # the limit of the format

# How many numbers follow each keyword.
_KEYWORDS = {
    "LUT_1D_SIZE": 1,
    "LUT_3D_SIZE": 1,
    "LUT_1D_INPUT_RANGE": 2,
    "LUT_3D_INPUT_RANGE": 2,
    "DOMAIN_MIN": 3,
    "DOMAIN_MAX": 3,
    "LUT_IN_VIDEO_RANGE": 0,
    "LUT_OUT_VIDEO_RANGE": 0,
}
_LARGEST = float(np.finfo(np.float32).max)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_LIKE_A_KEYWORD = re.compile(r"(?i)LUT[ _-]+(\dD[ _-]+(SIZE|INPUT)|(IN|OUT)_)|DOMAIN[ _-]+M(IN|AX)")
_SIZE_LINE = re.compile(r"^\W*LUT_[13]D_SIZE", re.IGNORECASE | re.MULTILINE)
# Panasonic's .vlt is a .cube of twelve-bit codes.
_PANASONIC = re.compile(r"^\W*panasonic vlt", re.IGNORECASE | re.MULTILINE)
_PANASONIC_TOP = 4095
_LEAST_CODE = 128  # a table of whole numbers that reach this holds codes, not values
# What word processors and spreadsheets put in.
_PLAIN = str.maketrans(dict.fromkeys("−–", "-") | dict.fromkeys("\"'“”‘’\u200b\ufeff", ""))  # noqa: RUF001


def is_cube(text: str) -> bool:
    """Say whether a file is a .cube, whatever it is named."""
    return not text.lstrip().startswith("<") and bool(_SIZE_LINE.search(text, 0, 1 << 16))


def read_cube(path: Path, text: str) -> ocio.GroupTransform:
    """Return the file's tables, or refuse it with the line at fault."""
    cube = _Cube(path)
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        cube.take(number, line)
    cube.check_length(lines)
    if path.suffix.lower() == ".vlt" or _PANASONIC.search(text, 0, 1 << 16):
        cube.top_code = _PANASONIC_TOP
    return cube.transform()


def rescale(low: float | Floats, high: float | Floats, *, inverse: bool = False) -> ocio.Transform:
    """Return the transform that takes `low` to 0 and `high` to 1, and does not clip."""
    scale = np.ones(3) / np.subtract(high, low)
    direction = ocio.TRANSFORM_DIR_INVERSE if inverse else ocio.TRANSFORM_DIR_FORWARD
    return ocio.MatrixTransform(
        np.diag([*scale, 1]).ravel().tolist(), [*(-scale * low), 0], direction
    )


def with_points(text: str) -> str:
    """Turn decimal commas into points."""
    return re.sub(r"(?<=\d),(?=\d)", ".", text)


@dataclass
class _Cube:
    path: Path
    header: dict[str, list[float]] = field(default_factory=dict)
    values: list[float] = field(default_factory=list)
    wanted: int = 0  # values, by the sizes so far
    last_row: int = 0
    top_code: int | None = None  # where the format holds codes
    stray: tuple[int, str] | None = None  # the first line of words among the rows

    def take(self, number: int, line: str) -> None:
        try:
            red, green, blue = map(float, line.split())
            row = [red, green, blue] if abs(red) + abs(green) + abs(blue) < _LARGEST else None
        except ValueError:
            row = None
        if row is None or "_" in line:  # which float() takes for a separator of digits
            row = self._untidy(number, line)
        if row:
            if not self.wanted:
                raise self._fault(number, "numbers come before LUT_3D_SIZE or LUT_1D_SIZE")
            if len(self.values) == self.wanted:
                raise self._fault(number, f"its size gives only {self.wanted // 3:,} rows")
            self.values += row
            self.last_row = number

    def check_length(self, lines: list[str]) -> None:
        if not self.wanted:
            raise ScreenmatchError(
                f"{self.path}: has no LUT_3D_SIZE or LUT_1D_SIZE line. Export the LUT again."
            )
        if len(self.values) < self.wanted:
            if self.stray:
                raise self._not_a_row(*self.stray)
            counts = f"{len(self.values) // 3:,} of its {self.wanted // 3:,} rows"
            raise self._fault(self.last_row or len(lines), f"the table ends after {counts}")
        if self.last_row == len(lines):
            # A copy that stopped within the last number leaves the count of rows right.
            words = " ".join(lines[-3:]).split()
            *others, last = (len(word.partition(".")[2]) for word in words)
            padded = any(word.endswith("0") for word in words[:-1])
            if padded and len(others) == 8 and len(set(others)) == 1 and 0 < last < others[0]:
                raise self._fault(self.last_row, "the file ends in the middle of a number")

    def transform(self) -> ocio.GroupTransform:
        header, rows = self.header, np.array(self.values, np.float32).reshape(-1, 3)
        least = 2 if self.top_code else _LEAST_CODE
        are_codes = rows.max() >= least and (rows == rows.round()).all()
        if are_codes and self.top_code:
            rows /= self.top_code
        elif are_codes and max(self._size(1), self._size(3)) > 2:  # two points are a mere gain
            raise ScreenmatchError(
                f"{self.path}: holds whole codes up to {rows.max():.0f}, and does not say which "
                "is white. Export it with values from 0 to 1; or, if it is a Panasonic camera's, "
                "name it .vlt."
            )
        steps = [rescale(*LEGAL, inverse=True)] if "LUT_IN_VIDEO_RANGE" in header else []
        if length := self._size(1):
            curve = ocio.Lut1DTransform(length=length)
            curve.setData(rows[:length].ravel())
            steps += [*self._domain(1, first=True), curve]
        if size := self._size(3):
            grid = ocio.Lut3DTransform(gridSize=size, interpolation=ocio.INTERP_TETRAHEDRAL)
            grid.setData(rows[length:].reshape(size, size, size, 3).transpose(2, 1, 0, 3).ravel())
            steps += [*self._domain(3, first=not length), grid]
        if "LUT_OUT_VIDEO_RANGE" in header:
            steps.append(rescale(*LEGAL))
        if flags := [key for key in header if not _KEYWORDS[key]]:
            warn(f"{self.path}: says {' and '.join(flags)}, so levels are converted around it.")
        return ocio.GroupTransform(steps)

    def _untidy(self, number: int, line: str) -> list[float] | None:
        """Read any line but a plain row, and return its numbers if it is a row."""
        text = re.split("#|//", line)[0].translate(_PLAIN).strip().strip(";,").strip()
        if not text:
            return None
        if row := _numbers(text, 3):
            return row
        word, rest = re.split(r"[\s=:;,]+|$", text, maxsplit=1)
        if word.upper() in _KEYWORDS:
            self._keyword(number, word.upper(), rest)
        elif word.upper() != "TITLE":
            near = difflib.get_close_matches(word.upper(), _KEYWORDS, n=1, cutoff=0.75)
            if near or _LIKE_A_KEYWORD.search(text):
                hint = f", but {near[0]} is" if near else ""
                raise self._fault(number, f"{word[:40]!r} is no keyword of a .cube{hint}")
            if self.wanted and re.match(r"[-+.]*\d", text):
                raise self._not_a_row(number, text)
            # A title or a signature. Were it a damaged row, the count of rows would show it.
            if self.wanted and not self.stray:
                self.stray = number, text
        return None

    def _keyword(self, number: int, key: str, rest: str) -> None:
        count = _KEYWORDS[key]
        values = _numbers(rest, count)
        if values is None:
            raise self._fault(
                number, f"{key} takes {count} number{'s' * (count != 1)}, not {rest[:40]!r}"
            )
        if self.header.setdefault(key, values) != values:
            raise self._fault(number, f"{key} was given another value above")
        if key.endswith("SIZE"):
            limit = MAX_CURVE_SIZE if key == "LUT_1D_SIZE" else MAX_GRID_SIZE
            if not (rest.isdigit() and 2 <= values[0] <= limit):
                raise self._fault(number, f"{key} must be a whole number from 2 to {limit}")
            if key == "LUT_1D_SIZE" and self.values:
                raise self._fault(number, "a shaper must come before the 3D table")
            self.wanted = 3 * (self._size(1) + self._size(3) ** 3)

    def _size(self, dimensions: int) -> int:
        return int(self.header.get(f"LUT_{dimensions}D_SIZE", [0])[0])

    def _domain(self, dimensions: int, *, first: bool) -> list[ocio.Transform]:
        """Adobe's DOMAIN is the first table's; Resolve gives each table its own INPUT_RANGE."""
        header, key = self.header, f"LUT_{dimensions}D_INPUT_RANGE"
        low, high = (np.full(3, each) for each in header.get(key, (0.0, 1.0)))
        if first and header.keys() & {"DOMAIN_MIN", "DOMAIN_MAX"}:
            ends = np.array([header.get("DOMAIN_MIN", [0] * 3), header.get("DOMAIN_MAX", [1] * 3)])
            if key in header and not np.array_equal(ends, [low, high]):
                raise ScreenmatchError(f"{self.path}: its DOMAIN and {key} differ. Remove one.")
            low, high = ends
        if (low >= high).any():
            raise ScreenmatchError(
                f"{self.path}: its domain ends at or below where it starts. Export the LUT again."
            )
        return [] if not low.any() and (high == 1).all() else [rescale(low, high)]

    def _not_a_row(self, number: int, text: str) -> ScreenmatchError:
        return self._fault(number, f"a row must be three finite numbers, not {text[:60]!r}")

    def _fault(self, number: int, what: str) -> ScreenmatchError:
        return ScreenmatchError(
            f"{self.path}: line {number}: {what}. Mend that, or export the LUT again."
        )


def _numbers(text: str, count: int) -> list[float] | None:
    """Return exactly `count` numbers, whether commas part them or mark their decimals.

    >>> _numbers("0,5 0,25 1", 3), _numbers("0.5,0.25,1", 3), _numbers("0,5 1", 3)
    ([0.5, 0.25, 1.0], [0.5, 0.25, 1.0], None)
    """
    spaced = [each.removesuffix(",") for each in re.split(r"[\s;]+", with_points(text)) if each]
    for words in (spaced, [each.strip() for each in text.split(",")]):
        if len(words) == count and all(map(_NUMBER.fullmatch, words)):
            values = [float(word) for word in words]
            return values if all(abs(each) < _LARGEST for each in values) else None
    return None

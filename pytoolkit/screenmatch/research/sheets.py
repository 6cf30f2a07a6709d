"""CSV files of observers' answers, read as spreadsheets save them and written to be opened in one.

The header row is found by columns that every file of its kind has.
"""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from screenmatch.errors import ScreenmatchError
from screenmatch.files import atomic_output, read_text
from screenmatch.spec.parsing import fold, number

__all__ = [
    "FORMAT",
    "Row",
    "append_rows",
    "as_text",
    "observer_name",
    "plain",
    "read_rows",
    "to_csv",
]

T = TypeVar("T")

FORMAT = 1  # in the column `format`, which may be absent
KEYS = ("observer", "stimulus")
LATER_COLUMNS = ("checksum", "screened")  # an older file gains these with its next row
MAX_BYTES = 16 << 20
MAX_TITLE_LINES = 50
MAX_NAME = 200

# What a spreadsheet would run as a formula, or turn into a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"[\W\d_]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d",
    re.IGNORECASE,
)
_INVISIBLE = str.maketrans("", "", "\u00ad\u200b\u200e\u200f\u2060\ufeff")


@dataclass(frozen=True)
class Row:
    """The cells of one line, which name their place when they cannot be read."""

    path: Path
    line: int
    headings: Mapping[str, int]
    cells: list[str]

    def text(self, key: str) -> str:
        """Return a cell without the apostrophe of `as_text`, or "" if there is no such column."""
        index = self.headings.get(key, len(self.cells))
        return self.cells[index].removeprefix("'") if index < len(self.cells) else ""

    def get(self, key: str, parse: Callable[[str], T], default: T | None = None) -> T:
        """Return a parsed cell, or `default` if it is empty. With no default it is required."""
        text = self.text(key)
        if not text and default is not None:
            return default
        if key not in self.headings:
            raise ScreenmatchError(f"{self.path}: line {self.line} needs a column '{key}'. Add it.")
        if not text:
            raise self.error(key, "the cell is empty. Fill it in, or delete the row.")
        try:
            return parse(text)
        except ScreenmatchError as error:
            raise self.error(key, str(error)) from error

    def number(self, key: str, low: float, high: float, default: float | None = None) -> float:
        """Return a number below 1,000, in which a comma can therefore only be a decimal one."""
        return self.get(key, lambda text: number("the value", plain(text), low, high), default)

    def error(self, key: str, message: str) -> ScreenmatchError:
        """Return an error that points at a cell."""
        place = f"line {self.line}, column {self.headings[key] + 1} ({key})"
        return ScreenmatchError(f"{self.path}: {place}: {message[:300]}")


def plain(text: str) -> str:
    """Return text with ASCII's digits, decimal point and minus sign.

    >>> plain("−0,25")
    '-0.25'
    """
    # Python would read 1_0 as ten.
    text = unicodedata.normalize("NFKC", text).replace(",", ".").replace("_", " ")
    return re.sub("[\u2010-\u2014−]", "-", text)


def as_text(text: str) -> str:
    """Return a cell that a spreadsheet leaves as text.

    >>> [as_text(name) for name in ("Ada", "=1+1", "007")]
    ['Ada', "'=1+1", "'007"]
    """
    return f"'{text}" if _NOT_TEXT.match(text) else text


def observer_name(text: object) -> str:
    """Return a name as it will read back: composed, and with single spaces."""
    name = unicodedata.normalize("NFC", _clean(text)) if isinstance(text, str) else ""
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise ScreenmatchError(f"an observer's name must be 1 to {MAX_NAME} printable characters.")
    return name


def to_csv(rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    """Return rows as RFC 4180 has them."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def append_rows(path: Path, names: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Add rows, all or none, to a file with these columns. They are on disk when this returns.

    Pass users' text through `as_text` first. One writer at a time may use a file.
    """
    # The byte-order mark is what makes Excel read the names as UTF-8.
    start = header = to_csv([[as_text(name) for name in names]]).encode("utf-8-sig")
    try:
        with path.open("a+b", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            file.seek(0)
            if not size or file.read(len(header)) == header:
                if size:
                    file.seek(-1, os.SEEK_END)
                    start = b"" if file.read(1) == b"\n" else b"\r\n"
                _write_whole(file, start + to_csv(rows).encode(), size)
                return
    except OSError as error:
        raise ScreenmatchError(
            f"{path}: cannot write it ({error.strerror}). Check the folder and its free space."
        ) from error
    _append_to_resaved(path, names, list(rows))


def _append_to_resaved(path: Path, names: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Follow the columns and the separator that another program gave the file. It becomes UTF-8."""
    lines = read_text(path, limit=MAX_BYTES).rstrip("\n").split("\n")
    first, delimiter = _find_header(path, lines, KEYS, "Name a new file.")
    headers = (i for i in range(first, len(lines)) if _is_header(_cells(lines[i], delimiter), KEYS))
    last = max(headers)
    columns = [_key(cell.removeprefix("'")) for cell in _cells(lines[last], delimiter)]
    missing = [name for name in names if _key(name) not in columns]
    if not set(missing) <= set(LATER_COLUMNS):
        raise ScreenmatchError(
            f"{path}: has other columns, and none called '{missing[0]}', so rows cannot be added. "
            "Name a new file; `screenmatch fit` reads several."
        )
    if not rows:
        return
    lines[last] = delimiter.join([lines[last], *missing])
    columns += map(_key, missing)
    named = (dict(zip(map(_key, names), row, strict=True)) for row in rows)
    body = to_csv(([cells.get(key, "") for key in columns] for cells in named), delimiter)
    with (
        atomic_output(path.resolve(), overwrite=True) as partial,
        partial.open("wb", buffering=0) as file,
    ):
        _write_whole(file, "\r\n".join([*lines, body]).encode("utf-8-sig"), 0)


def _write_whole(file: io.FileIO, data: bytes, size: int) -> None:
    try:
        while data:
            data = data[file.write(data) :]
        os.fsync(file.fileno())
    except OSError:
        file.truncate(size)  # half a row would make the whole file unreadable
        raise


def read_rows(
    path: Path,
    columns: Iterable[str] = (),
    *,
    keys: Sequence[str] = KEYS,
    cure: str = "`screenmatch stimuli` writes a responses file to fill in.",
) -> Iterator[Row]:
    """Yield the rows that hold anything. Headings that spell one of `columns` take its spelling.

    A header row has all of `keys`. A file with none is refused, with the `cure`.
    """
    known = {_key(name): name for name in ("format", *keys, *columns)}
    lines = read_text(path, limit=MAX_BYTES).split("\n")
    first, delimiter = _find_header(path, lines, keys, cure)
    # A last, blank line, which only a quote that is never closed can reach.
    rest = (line + "\n" for line in [*lines[first:], ""])
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True)
    headings: dict[str, int] = {}
    width, line = 0, first + 1
    try:
        for record in reader:
            cells, place = [_clean(cell) for cell in record], f"{path}: line {line}"
            if line <= len(lines) < first + reader.line_num:
                raise ScreenmatchError(f"{place} opens a quote that is never closed. Close it.")
            if _is_header(cells, keys):  # files joined end to end have several
                headings, width = _headings(cells, known, place), len(cells)
            elif any(cells[width:]):
                raise ScreenmatchError(
                    f"{place} has {len(cells)} cells under {width} headings. Put quotes round "
                    f"cells that hold {delimiter!r}, such as numbers with a decimal comma."
                )
            elif any(cells[1:]) or (any(cells) and not cells[0].startswith(("#", "```"))):
                row = Row(path, line, headings, cells)
                row.get("format", _check_format, FORMAT)
                yield row
            line = first + reader.line_num + 1
    except csv.Error as error:
        raise ScreenmatchError(
            f"{path}: line {line} is not CSV ({error}). Check its quotes."
        ) from error


def _check_format(text: str) -> int:
    if number("the format", plain(text)) != FORMAT:
        raise ScreenmatchError(
            f"format {text} is not format {FORMAT}, which this release reads. Upgrade screenmatch."
        )
    return FORMAT


def _clean(cell: str) -> str:
    return cell.translate(_INVISIBLE).strip()


def _key(heading: str) -> str:
    # People write L* for L, and gray for grey.
    return fold(unicodedata.normalize("NFKC", heading)).removesuffix("*").replace("gray", "grey")


def _is_header(cells: list[str], keys: Sequence[str]) -> bool:
    return {_key(cell) for cell in cells if cell[:1].isalpha()}.issuperset(map(_key, keys))


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True))
    return [_clean(cell) for cell in cells]


def _find_header(path: Path, lines: list[str], keys: Sequence[str], cure: str) -> tuple[int, str]:
    for index, line in enumerate(lines[:MAX_TITLE_LINES]):
        for delimiter in ",;\t|":
            if _is_header(_cells(line, delimiter), keys):
                return index, delimiter
    names = " and ".join(map(repr, keys))
    raise ScreenmatchError(f"{path}: has no header row with the columns {names}. {cure}")


def _headings(cells: list[str], known: Mapping[str, str], place: str) -> dict[str, int]:
    headings: dict[str, int] = {}
    for index, cell in enumerate(cells):
        name = known.get(_key(cell), cell.removeprefix("'"))
        if name in headings and _key(cell) in known:
            raise ScreenmatchError(
                f"{place}, column {index + 1}: a second '{name}' column. Rename or delete one."
            )
        if name:
            headings[name] = index
    return headings

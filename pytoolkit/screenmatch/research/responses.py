"""An observer's answer, and the CSV files that hold answers. docs/fitting.md has the format."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from screenmatch.errors import ScreenmatchError
from screenmatch.research.sheets import (
    FORMAT,
    Row,
    append_rows,
    as_text,
    observer_name,
    plain,
    read_rows,
    to_csv,
)
from screenmatch.research.stimuli import (
    PIXELS_PER_DEGREE_RANGE,
    RING_SETS,
    Bars,
    Rings,
)
from screenmatch.spec.displays import Display, parse_display
from screenmatch.spec.parsing import choose, fold, number
from screenmatch.spec.screen_text import parse_screen
from screenmatch.spec.screens import SCREENS, Screen

__all__ = [
    "COLOUR_COLUMNS",
    "COLUMNS",
    "Response",
    "append_responses",
    "blank_form",
    "form_fits",
    "form_is_blank",
    "read_responses",
]

LAB_RANGES = {"match_l": (0.0, 600.0), "match_a": (-999.0, 999.0), "match_b": (-999.0, 999.0)}

_ROLES = ("test", "adjacent", "second")
_LEVELS = ("grey", "white", "black")
COLOUR_COLUMNS = tuple(f"{role}_{channel}" for role in _ROLES for channel in "rgb")
COLUMNS = (
    *("format", "observer", "stimulus", "source", "target", "display", "pixels_per_degree"),
    *(
        "bar_width",
        "surround",
        "match",
        "shown_on",
        *LAB_RANGES,
        *_LEVELS,
        *COLOUR_COLUMNS,
        "field",
    ),
)
_TO_FILL = ("observer", "match", *LAB_RANGES)
_SURROUNDS = {"white": "white", "black": "black"}
_SIDES = {"source": "source", "target": "target"}
_STIMULI: dict[str, str | Rings] = {"bars": "bars", "rings": "rings"}
_STIMULI |= {rings.name: rings for rings in RING_SETS}


@dataclass(frozen=True, kw_only=True)
class Response:
    """One match, made to compare the `source` screen with the `target`.

    Bars: `match` is the code value that made the grey among `surround` (white or black) look, on
    the target, as it does on the source. Rings: `match` is the L*, a*, b* that made the comparison
    ring look like the test ring, with both `shown_on` the source or the target.
    `extra` holds the row's other columns, as text; the fit ignores them.
    """

    observer: str
    stimulus: Bars | Rings
    match: float | tuple[float, float, float]
    surround: str = ""
    shown_on: str = ""
    source: Screen = SCREENS["cinema"]
    target: Screen = SCREENS["mobile"]
    pixels_per_degree: float | None = None
    extra: Mapping[str, str] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {
            "observer": observer_name(self.observer),
            "source": parse_screen(self.source),
            "target": parse_screen(self.target),
        }
        if checked["source"].angle == checked["target"].angle:
            raise ScreenmatchError("source and target are the same size. Name two screens.")
        if self.pixels_per_degree is not None:
            checked["pixels_per_degree"] = number(
                "pixels per degree", self.pixels_per_degree, *PIXELS_PER_DEGREE_RANGE
            )
        if isinstance(self.stimulus, Bars):
            checked["surround"] = choose("surround", self.surround, _SURROUNDS)
            checked["match"] = number("match", self.match, 0, 1)
        elif isinstance(self.match, tuple | list) and len(self.match) == 3:
            checked["shown_on"] = choose("shown_on", self.shown_on, _SIDES)
            pairs = zip(LAB_RANGES.items(), self.match, strict=True)
            checked["match"] = tuple(number(key, value, *span) for (key, span), value in pairs)
        else:
            raise ScreenmatchError(f"a match to rings must be L*, a* and b*, not {self.match!r}.")
        for key, value in checked.items():
            object.__setattr__(self, key, value)


def read_responses(path: str | os.PathLike[str]) -> list[Response]:
    """Read a responses file, however a spreadsheet saved it. A bad cell is named in the error."""
    return [_parse(row) for row in read_rows(Path(path), COLUMNS)]


def append_responses(path: str | os.PathLike[str], responses: Iterable[Response]) -> None:
    """Add rows to a responses file, making it if need be. They are on disk when this returns.

    Every row of a file must have the same keys in `extra`. One writer at a time may use a file.
    """
    path, responses = Path(path), list(responses)
    if not responses:
        return
    extras = list(responses[0].extra)
    if any(fold(key) in map(fold, COLUMNS) for key in extras) or any(
        set(response.extra) != set(extras) for response in responses
    ):
        raise ScreenmatchError("extra columns must have new names, the same in every row.")
    names = [*COLUMNS, *extras]
    rows = [[cells.get(name, "") for name in names] for cells in map(_cells, responses)]
    append_rows(path, names, rows)


def blank_form(stimuli: Iterable[Bars | Rings], source: Screen, target: Screen) -> str:
    """Return a responses file for the paper's stimuli, lacking only observers and matches."""
    names = [name for name in COLUMNS[: COLUMNS.index("grey")] if name != "pixels_per_degree"]
    rows = [names]
    for stimulus in stimuli:
        choices: list[dict[str, Any]] = (
            [{"surround": each, "match": 0} for each in _SURROUNDS]
            if isinstance(stimulus, Bars)
            else [{"shown_on": each, "match": (0, 0, 0)} for each in _SIDES]
        )
        for choice in choices:
            row = Response(observer="?", stimulus=stimulus, source=source, target=target, **choice)
            cells = _cells(row)
            rows.append(["" if name in _TO_FILL else cells.get(name, "") for name in names])
    return to_csv(rows)


def form_fits(path: Path, display: Display, source: Screen, target: Screen) -> bool:
    """Return whether every row of a responses file is for this display and these screens."""
    return all(
        row.get("display", lambda text: parse_display(plain(text))) == display
        and row.get("source", _screen).angle == source.angle
        and row.get("target", _screen).angle == target.angle
        for row in read_rows(path, COLUMNS)
    )


def form_is_blank(path: Path) -> bool:
    """Return whether nothing has been filled in."""
    return not any(row.text(key) for row in read_rows(path, COLUMNS) for key in _TO_FILL)


def _cells(response: Response) -> dict[str, str]:
    stimulus, match = response.stimulus, response.match
    values: dict[str, object] = {
        "format": FORMAT,
        "observer": as_text(response.observer),
        "source": response.source.name,
        "target": response.target.name,
        "display": stimulus.display.name,
        "pixels_per_degree": response.pixels_per_degree or "",
    }
    if isinstance(stimulus, Bars):
        values |= {"stimulus": "bars", "bar_width": round(stimulus.width, 3), "match": match}
        values |= {key: getattr(stimulus, key) for key in _LEVELS} | {"surround": response.surround}
    else:
        assert isinstance(match, tuple)
        values["stimulus"] = stimulus.name if stimulus.name in _STIMULI else "rings"
        values |= dict(zip(COLOUR_COLUMNS, stimulus.palette()[1:4].ravel().tolist(), strict=True))
        values |= dict(zip(LAB_RANGES, match, strict=True))
        values |= {"shown_on": response.shown_on, "field": stimulus.field}
    for key, value in response.extra.items():
        numeric = re.fullmatch(r"-?\d+(\.\d+)?", str(value))
        values[key] = value if numeric else as_text(str(value))
    return {key: str(value) for key, value in values.items()}


def _parse(row: Row) -> Response:
    if (study := row.text("study")) in ("natural", "screen"):
        raise ScreenmatchError(
            f"{row.path}: the {study} study has no matches. See `screenmatch experiment summary`."
        )
    kind = row.get("stimulus", lambda text: choose("stimulus", plain(text), _STIMULI))
    source = row.get("source", _screen)
    target = row.get("target", _screen)
    if source.angle == target.angle:
        raise row.error("target", "the same size as the source. Name two screens.")
    display = row.get("display", lambda text: parse_display(plain(text)))
    values: dict[str, Any] = {
        "observer": row.get("observer", observer_name),
        "pixels_per_degree": row.number("pixels_per_degree", *PIXELS_PER_DEGREE_RANGE, 0) or None,
        "extra": {key: row.text(key) for key in row.headings if key not in COLUMNS},
    }
    if kind == "bars":
        usual = _usual(Bars(width=Bars.INDUCER_WIDTH), display)
        levels = {key: row.number(key, 0, 1, getattr(usual, key)) for key in _LEVELS}
        width = row.number("bar_width", *Bars.WIDTH_RANGE)
        values["stimulus"] = Bars(width=width, display=display, **levels)
        values["surround"] = row.get(
            "surround", lambda text: choose("surround", plain(text), _SURROUNDS)
        )
        values["match"] = row.number("match", 0, 1)
    else:
        sides = _SIDES | {source.name: "source", target.name: "target"}
        values["stimulus"] = _rings(row, kind if isinstance(kind, Rings) else None, display)
        values["shown_on"] = row.get("shown_on", lambda text: choose("screen", plain(text), sides))
        values["match"] = tuple(row.number(key, *span) for key, span in LAB_RANGES.items())
    return Response(source=source, target=target, **values)


def _rings(row: Row, named: Rings | None, display: Display) -> Rings:
    usual: Rings = _usual(named or RING_SETS[0], display)
    defaults = usual.palette()[1:4].ravel().tolist() if named else [None] * len(COLOUR_COLUMNS)
    codes = [
        row.number(key, 0, 1, each) for key, each in zip(COLOUR_COLUMNS, defaults, strict=True)
    ]
    colours: dict[str, Any] = {role: codes[3 * i : 3 * i + 3] for i, role in enumerate(_ROLES)}
    level = row.number("field", 0, 1, usual.field)
    return replace(usual, label=named.label if named else "", field=level, **colours)


@cache
def _usual(stimulus: Any, display: Display) -> Any:
    return stimulus.on_display(display)


def _screen(text: str) -> Screen:
    return parse_screen(plain(text))

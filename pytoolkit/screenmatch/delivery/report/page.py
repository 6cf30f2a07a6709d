"""The report as one HTML file. It names files, but no folder."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from screenmatch import __version__
from screenmatch.delivery.report.gallery import GAIN, Views, pictures_of
from screenmatch.delivery.report.measuring import GRID, Measures
from screenmatch.delivery.request.shots import Master, Shot
from screenmatch.delivery.request.shots.toml_list import list_text
from screenmatch.errors import ScreenmatchError
from screenmatch.files import check_output
from screenmatch.media.web_page import single_page
from screenmatch.method.arrays import Floats
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings

__all__ = ["Reported", "Row", "check_report", "report_html"]

PAGE_BYTES = 4_900_000
# All outputs share these. They are halved until the page is small enough.
MAX_POINTS = 24_000  # on a plot; each stands for the highest of its frames
MAX_ROWS = 12_000
PICTURE_BYTES = 1_400_000
_NAME_LENGTH = 60
_FOLDERS = re.compile(r"^(?:file:|[A-Za-z]:|~)?[/\\](?:.*[/\\])?", re.DOTALL)
_MARK = b'<meta name="generator" content="screenmatch report"'


class Row(NamedTuple):
    """Frames of one shot that have one area."""

    frames: range
    shot: Shot | None  # if a list has it
    area: Area
    aspect: float
    angle: float  # on the target screen


@dataclass(frozen=True)
class Reported:
    """One output."""

    name: str
    settings: Settings  # the job's own
    rows: Sequence[Row]
    measures: Mapping[int, Measures]  # by frame, in order
    worst: Mapping[int, Views]


def check_report(path: Path, overwrite: bool, *, resume: bool, is_early: bool) -> None:
    """Refuse a place for the page. A resumed job replaces an earlier report, but nothing else.

    `is_early` says that the job has yet to make the page's folder.
    """
    if path.suffix.lower() not in (".html", ".htm"):
        raise ScreenmatchError(f"{path}: the report is a web page. End its name in .html.")
    if resume and path.is_file():
        with suppress(OSError), path.open("rb") as file:
            overwrite |= _MARK in file.read(256)
    if not is_early:
        check_output(path, overwrite=overwrite)


def report_html(
    name: str, master: Master, shots: Sequence[Shot], outputs: Sequence[Reported]
) -> str:
    """Return the page. It depends on nothing but what it is given."""
    start = master.timecode(master.numbers.start)
    pictures = 3 * sum(len(each.worst) for each in outputs)
    data = {
        "name": name,
        "version": __version__,
        "clock": {
            "base": master.base,
            "drop": start.drop,
            "offset": start.count(master.base) - master.numbers.start,
        },
        "samples": GRID[0] * GRID[1],
        "gain": GAIN,
        "list": list_text(_listed(shots, outputs[0].rows)),
    }
    for thinning in (1, 2, 4, 8):
        data["outputs"] = [
            _output(e, thinning * len(outputs), thinning * pictures) for e in outputs
        ]
        page = single_page(files(__package__) / "assets", "report", ["report.css"], data)
        if len(page.encode()) <= PAGE_BYTES:
            break
    return page


def _listed(shots: Sequence[Shot], rows: Sequence[Row]) -> list[Shot]:
    """Return all the list's shots, rendered or not, and those that it lacks."""
    found = [Shot(row.frames, name=f"{row.aspect:.2f}:1") for row in rows if row.shot is None]
    listed = [replace(shot, name=_brief(shot.name)) for shot in shots]
    return sorted([*listed, *found], key=lambda shot: shot.frames.start)


def _brief(name: str) -> str:
    """Return a shot's name, without the folders that some editing systems put in it."""
    return _FOLDERS.sub("", name)[:_NAME_LENGTH]


def _output(output: Reported, shares: int, pictures: int) -> dict[str, Any]:
    """Return what fits in one of so many `shares` of the page, with so many `pictures` in all."""
    numbers = np.fromiter(output.measures, np.int64)
    values = np.array(list(output.measures.values())).reshape(-1, len(Measures._fields))
    step = max(-(-len(numbers) * shares // MAX_POINTS), 1)
    starts = np.arange(0, len(numbers), step)
    series = dict(
        zip(Measures._fields, np.maximum.reduceat(values, starts).T.tolist(), strict=True)
    )
    rows = [_row(row, numbers, values) for row in output.rows]
    shown = sorted(rows, key=lambda row: -row[-1])[: MAX_ROWS // shares]
    settings = output.settings
    return {
        "name": output.name,
        "screens": f"{settings.source.name} to {settings.target.name}",
        "settings": f"model {settings.model.name}, strength {settings.strength:g}",
        "display": settings.output_display.name,
        "hdr": settings.display.hdr,
        "count": len(numbers),
        "mean": round(float(values[:, 0].mean()), 3),
        "step": step,
        "frames": numbers[starts].tolist(),
        "last": int(numbers[-1]),
        "series": series,
        "shots": sorted(shown),
        "unshown": len(rows) - len(shown),
        "worst": [
            {
                "frame": number,
                "high": output.measures[number].high,
                "pictures": pictures_of(views, PICTURE_BYTES // pictures),
            }
            for number, views in output.worst.items()
        ],
    }


def _row(row: Row, numbers: NDArray[np.int64], values: Floats) -> list[Any]:
    own = values[slice(*np.searchsorted(numbers, [row.frames.start, row.frames.stop]))]
    found = Measures(*own.T)
    shot = row.shot or Shot(row.frames)
    trims = [_trim(*each) for each in shot.trims.items()]
    trims += [f"dissolve {shot.dissolve}"] if shot.dissolve else []
    return [
        row.frames[0],
        row.frames[-1],
        _brief(shot.name),
        f"{row.area.width}×{row.area.height} {row.aspect:.2f}",
        round(row.angle, 2),
        ", ".join(trims),
        round(float(np.max(found.hue_high)), 1),
        round(float(np.mean(found.mean)), 2),
        round(float(np.max(found.high)), 2),
    ]


def _trim(key: str, value: object) -> str:
    if isinstance(value, bool):
        return key if value else f"no {key}"
    return f"{key} {value:g}" if isinstance(value, float) else f"{key} {value}"

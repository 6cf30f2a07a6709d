"""What `stimuli`, `fit` and `validate` share."""

import hashlib
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from screenmatch.cli._options import method_option
from screenmatch.errors import ScreenmatchError
from screenmatch.files import check_output, make_folder

if TYPE_CHECKING:
    from screenmatch.research.fitting import Picture
    from screenmatch.research.means import Mean

__all__ = [
    "load_means",
    "load_pictures",
    "mean_cells",
    "pictures_options",
    "prepare_folder",
    "responses_argument",
]

F = TypeVar("F", bound=Callable[..., Any])

responses_argument = click.argument(
    "responses", nargs=-1, type=click.Path(path_type=Path), metavar="[RESPONSES.csv]..."
)


def pictures_options(function: F) -> F:
    """Add `--pictures`, and the `--display` that goes with it."""
    text = "What the pictures' code values mean.  [default: as for apply]"
    return click.option(
        "--pictures",
        multiple=True,
        metavar="PATH",
        help="A still, sequence or video that the fit should leave nearly as it is. May repeat.",
    )(method_option("display", help=text)(function))


def load_means(paths: Sequence[Path], *, with_paper: bool) -> tuple[list["Mean"], list[str]]:
    """Return the means of the files, or with none the paper's, and a line on each source."""
    from screenmatch.research.means import summarise
    from screenmatch.research.published import CREDIT, paper_means
    from screenmatch.research.responses import read_responses

    responses, sources = [], {}
    for path in paths:
        rows = read_responses(path)
        if not rows:
            raise ScreenmatchError(f"{path}: has a header but no responses. Add a row per match.")
        digest = hashlib.sha256(repr(rows).encode()).hexdigest()
        if digest in sources:
            raise ScreenmatchError(f"{path}: holds the same responses as another file. Give one.")
        sources[digest] = f"{_printable(path.name)}: {len(rows)} responses"
        if simulated := sum(row.extra.get("simulated", "").casefold() == "yes" for row in rows):
            sources[digest] += f", {simulated} of them simulated"
        responses += rows
    means, lines = summarise(responses), list(sources.values())
    if with_paper or not paths:
        return paper_means() + means, [CREDIT, *lines]
    return means, lines


def load_pictures(sources: Sequence[str], display: str | None) -> list["Picture"] | None:
    """Return a few frames of each source, without their mattes, or None if there is no source."""
    if not sources:
        if display:
            raise ScreenmatchError(
                "--display is for --pictures. Responses name their display in a column."
            )
        return None
    from screenmatch.media.footage import sample_frames
    from screenmatch.method.matte import find_area
    from screenmatch.research.fitting.pictures import MAX_PICTURES, Picture

    if len(sources) > MAX_PICTURES:
        raise ScreenmatchError(f"give at most {MAX_PICTURES} --pictures, not {len(sources)}.")
    return [
        Picture(
            find_area(still.pixels, still.display).of(still.pixels),
            still.display,
            _printable(Path(source).name),
        )
        for source in sources
        for still in sample_frames(source, count=max(8 // len(sources), 1), display=display)
    ]


def prepare_folder(folder: Path, files: Iterable[Path], *, overwrite: bool) -> None:
    """Make the folder if need be, and refuse now if any of its files cannot be written."""
    make_folder(folder)
    for path in files:
        check_output(path, overwrite=overwrite)


def mean_cells(mean: "Mean") -> tuple[str, str, str]:
    """Return a mean's name, its number of observers, and its shift with the interval."""
    shifts = (
        f"{shift:+.2f}" + ("" if math.isnan(half) else f" +/- {half:.2f}")
        for shift, half in zip(mean.shift, mean.interval, strict=True)
    )
    return mean.name, str(mean.observers), ", ".join(shifts)


def _printable(name: str) -> str:
    # A file's name need not be UTF-8, but TOML must be.
    return name.encode(errors="replace").decode()

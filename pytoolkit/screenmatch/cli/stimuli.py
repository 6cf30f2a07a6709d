"""`screenmatch stimuli`."""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from screenmatch.cli._options import method_option, overwrite_option
from screenmatch.cli._output import note
from screenmatch.cli._research import prepare_folder
from screenmatch.errors import ScreenmatchError
from screenmatch.files import write_text
from screenmatch.method.arrays import from_float
from screenmatch.method.settings import DEFAULTS
from screenmatch.research.responses import blank_form, form_fits, form_is_blank
from screenmatch.research.stimuli import (
    BARS,
    PAPER_DISPLAY,
    PIXELS_PER_DEGREE,
    RING_SETS,
    Bars,
    Rings,
    Stimulus,
)
from screenmatch.spec.screen_text import parse_screen

KINDS = ("bars", "rings", "monnier")
FORM = "responses.csv"


@click.command("stimuli")
@click.argument("folder", default="stimuli", type=click.Path(path_type=Path), metavar="[DIR]")
@click.option(
    "--pixels-per-degree",
    "--ppd",
    type=float,
    default=PIXELS_PER_DEGREE,
    help=f"Of the monitor, from the observer's seat.  [default: {PIXELS_PER_DEGREE:g}]",
)
@method_option("source", default=DEFAULTS["source"])
@method_option("target", default=DEFAULTS["target"])
@method_option(
    "display",
    default=PAPER_DISPLAY.name,
    help=f"The monitor; the stimuli give the same light on each.  [default: {PAPER_DISPLAY.name}]",
)
@click.option(
    "--only",
    type=click.Choice(KINDS, case_sensitive=False),
    multiple=True,
    help="Draw one kind. May repeat.",
)
@click.option(
    "--format",
    "extension",
    type=click.Choice(["png", "tif", "exr"], case_sensitive=False),
    default="png",
    help="16-bit PNG or TIFF, or float EXR.  [default: png]",
)
@overwrite_option
def command(
    folder: Path,
    pixels_per_degree: float,
    source: str,
    target: str,
    display: str,
    only: tuple[str, ...],
    extension: str,
    overwrite: bool,
) -> None:
    """Draw the paper's bars and rings at both sizes, with a responses file to fill in.

    DIR is made if need be; the default is `stimuli`.
    """
    screens = {"source": parse_screen(source), "target": parse_screen(target)}
    if screens["source"].angle == screens["target"].angle:
        raise ScreenmatchError("--from and --to are the same size. Name two screens.")
    from tqdm import tqdm

    from screenmatch.media.stills import write_picture

    stimuli = [each.on_display(display) for kind in KINDS for each in _stimuli(kind, only)]
    jobs = {
        folder / f"{stimulus.name}_{screen.name}.{extension}": (stimulus, screen)
        for stimulus in stimuli
        for screen in screens.values()
    }
    for stimulus, screen in jobs.values():
        stimulus.coordinates(pixels_per_degree, screen)  # refuses a bad size before any is drawn
    form, matched = folder / FORM, [each for each in stimuli if isinstance(each, Bars | Rings)]
    outdated = (
        bool(matched) and form.exists() and not form_fits(form, matched[0].display, **screens)
    )
    if outdated and not (overwrite and form_is_blank(form)):
        raise ScreenmatchError(
            f"{form}: is for other screens or another display, so its answers would be misread. "
            "Draw these pictures in another folder."
        )
    prepare_folder(folder, jobs, overwrite=overwrite)
    dtype = np.float32 if extension == "exr" else np.uint16
    for path, (stimulus, screen) in tqdm(jobs.items(), "Drawing", unit="picture", leave=False):
        pixels = from_float(stimulus.palette(), dtype)[stimulus.regions(pixels_per_degree, screen)]
        write_picture(path, pixels, stimulus.display, overwrite=overwrite)
    for path in jobs:
        click.echo(path)

    # Not even --overwrite replaces a form that holds someone's answers.
    if form.exists() and not outdated:
        note(f"Kept {form} as it is.")
    elif matched:
        write_text(form, blank_form(matched, **screens), overwrite=outdated)
        click.echo(form)
    note("Show the pictures pixel for pixel, on black, in a dark room.")


def _stimuli(kind: str, only: tuple[str, ...]) -> list[Stimulus]:
    from screenmatch.research.published import MONNIER_MEANS

    if only and kind not in only:
        return []
    if kind == "monnier":
        tests = [mean.stimulus for mean in MONNIER_MEANS]
        return [*tests, *dict.fromkeys(replace(each, adjacent="none") for each in tests)]
    return [*BARS] if kind == "bars" else [replace(each, comparison=True) for each in RING_SETS]

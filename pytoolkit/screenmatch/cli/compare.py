"""`screenmatch compare`."""

from pathlib import Path
from typing import Any

import click

from screenmatch.cli._browser import open_option, open_page
from screenmatch.cli._options import given_options, method_options, overwrite_option
from screenmatch.cli._output import note, table
from screenmatch.cli._reading import given_reading, reading_options
from screenmatch.errors import ScreenmatchError
from screenmatch.files import check_output, write_text
from screenmatch.spec.parsing import number


@click.command("compare")
@click.argument("footage", metavar="IN", type=click.Path(path_type=Path))
@click.argument("out", metavar="OUT.html", type=click.Path(path_type=Path))
@click.option(
    "--frames",
    metavar="LIST",
    help="Frames of footage, such as 1001,1050 or 1-100x10.  [default: up to 4, spread out]",
)
@click.option(
    "--strengths",
    metavar="LIST",
    help="Strengths to offer beside --strength, which the page opens on.  [default: 0.25,0.5,1,2]",
)
@method_options()
@reading_options
@open_option
@overwrite_option
def command(
    footage: Path,
    out: Path,
    frames: str | None,
    strengths: str | None,
    browse: bool,
    overwrite: bool,
    **values: Any,
) -> None:
    """Write a page that shows a picture with and without the correction.

    IN is a still, a sequence or a video. The page is one file and needs no network.
    """
    levels = None
    if strengths is not None:
        levels = [number("each of --strengths", text) for text in strengths.split(",")]
    if out.suffix.lower() not in (".html", ".htm"):
        raise ScreenmatchError(f"{out}: the page's name must end in .html. Rename it.")
    check_output(out, overwrite=overwrite)
    from screenmatch.report.comparison_page import compare, page_html

    options, reading = given_options(values), given_reading(values)
    page = compare(footage, options, reading=reading, strengths=levels, frames=frames)
    write_text(out, page_html(page), overwrite=overwrite)
    rows = [
        (frame["label"], f"{strength['value']:g}", f"{result['mean']:.2f}", f"{result['p99']:.2f}")
        for frame in page["frames"]
        for strength, result in zip(page["strengths"], frame["results"], strict=True)
    ]
    table([("picture", "strength", "mean Delta E00", "99th percentile"), *rows])
    note(page["frames"][0]["display"])
    note(f"Wrote {out} ({out.stat().st_size / 1e6:.1f} MB). Open it in a browser.")
    if browse:
        open_page(out.resolve().as_uri())

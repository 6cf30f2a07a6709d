"""`screenmatch demo`."""

from pathlib import Path

import click

from screenmatch.cli._browser import open_option, open_page
from screenmatch.cli._options import overwrite_option
from screenmatch.cli._output import note
from screenmatch.files import write_text


@click.command("demo")
@click.argument(
    "folder", metavar="[DIR]", default="screenmatch-demo", type=click.Path(path_type=Path)
)
@open_option
@overwrite_option
def command(folder: Path, browse: bool, overwrite: bool) -> None:
    """Make a chart, compensate it, and write a page that compares the two.

    The files go into DIR, which is screenmatch-demo unless given.
    """
    from screenmatch.compare.demo import make_demo
    from screenmatch.compare.page import compare, page_html

    original, compensated = make_demo(folder, overwrite=overwrite)
    page, text = folder / "compare.html", page_html(compare(original, {"matte": "auto"}))
    if not (page.is_file() and page.read_bytes() == text.encode()):
        write_text(page, text, overwrite=overwrite)
    note("Surroundings shift the colours that they enclose, and more so on a small screen.")
    note(f"{compensated} is corrected to look on a phone as {original} does in a cinema.")
    note("For your own pictures: screenmatch compare IN OUT.html, then screenmatch apply IN OUT")
    click.echo(f"Open {click.format_filename(page)} in a browser.")
    if browse:
        open_page(page.resolve().as_uri())

"""`screenmatch compare`."""

import sys
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from screenmatch.cli._browser import open_option, open_page
from screenmatch.cli._job_options import given_reading, given_transform, reading_options
from screenmatch.cli._options import (
    NUMBER,
    given_options,
    method_option,
    method_options,
    overwrite_option,
)
from screenmatch.cli._output import note, table
from screenmatch.errors import ScreenmatchError
from screenmatch.files import check_output, write_text
from screenmatch.spec.parsing import number
from screenmatch.views import make_transform

if TYPE_CHECKING:
    from screenmatch.compare.server import ComparisonServer

MAX_EXCERPT = 30  # seconds


@click.command("compare")
@click.argument("footage", metavar="IN", type=click.Path(path_type=Path))
@click.argument("out", metavar="[OUT.html]", type=click.Path(path_type=Path), required=False)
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
@click.option(
    "--excerpt",
    metavar="SECONDS",
    type=NUMBER,
    help="How much footage to embed, from the first of --frames or else from its start. "
    "0 is none.  [default: 4]",
)
@click.option("--serve", is_flag=True, help="Share the page with a phone, until Ctrl+C.")
@click.option(
    "--host",
    metavar="ADDRESS",
    help="With --serve: this computer's address on the phone's network.  [default: 127.0.0.1]",
)
@click.option(
    "--port", type=click.IntRange(0, 65535), help="With --serve: the port.  [default: a free one]"
)
@method_options(without=["working_space"])
@method_option("working_space", hidden=True)  # so that it is refused with its cure
@reading_options
@open_option
@overwrite_option
def command(
    footage: Path,
    out: Path | None,
    frames: str | None,
    strengths: str | None,
    excerpt: float | None,
    serve: bool,
    host: str | None,
    port: int | None,
    browse: bool,
    overwrite: bool,
    **values: Any,
) -> None:
    """Write a page that shows a picture with and without the correction, live.

    IN is a still, a sequence or a video. The page is one file and needs no network.
    With --serve, OUT.html may be left out.
    """
    levels = None
    if strengths is not None:
        levels = [number("each of --strengths", text) for text in strengths.split(",")]
    if excerpt is not None:
        number("--excerpt", excerpt, 0, MAX_EXCERPT)
    _check_destination(out, serve, host, port, overwrite)
    from screenmatch.compare.page import compare, page_html

    with ExitStack() as stack:
        # Listening comes first, so that a wrong address is refused before any work is done.
        server = stack.enter_context(_listen(host, port)) if serve else None
        known = {key: values[key] for key in ("display", "threads")}
        transform = make_transform(footage, **given_transform(values), **known)
        options, reading = (
            given_options(values),
            replace(given_reading(values), transform=transform),
        )
        page = compare(
            footage, options, reading=reading, strengths=levels, frames=frames, excerpt=excerpt
        )
        if out:
            write_text(out, page_html(page), overwrite=overwrite)
        _report(page)
        if out:
            note(f"Wrote {out} ({out.stat().st_size / 1e6:.1f} MB). Open it in a browser.")
        if server:
            _serve(server, page, browse)
        elif out and browse:
            open_page(out.resolve().as_uri())


def _check_destination(
    out: Path | None, serve: bool, host: str | None, port: int | None, overwrite: bool
) -> None:
    if not serve and (host is not None or port is not None):
        raise ScreenmatchError("--host and --port are for sharing the page. Add --serve.")
    if host is not None and not host.strip("[] "):  # to a socket, that would mean every address
        raise ScreenmatchError("--host is empty. Give this computer's address, or leave it out.")
    if out is None:
        if not serve:
            raise click.UsageError("Name the page to write, such as page.html, or add --serve.")
    elif out.suffix.lower() not in (".html", ".htm"):
        raise ScreenmatchError(f"{out}: the page's name must end in .html. Rename it.")
    else:
        check_output(out, overwrite=overwrite)


def _report(page: dict[str, Any]) -> None:
    rows = [
        (frame["label"], f"{strength:g}", f"{result['mean']:.2f}", f"{result['p99']:.2f}")
        for frame in page["frames"]
        for strength, result in zip(page["strengths"], frame["results"], strict=True)
    ]
    table([("picture", "strength", "mean Delta E00", "99th percentile"), *rows])
    note(page["displayNote"])
    screens = zip(
        (page["settings"][end] for end in ("source", "target")), page["angles"], strict=True
    )
    source, target = (f"{name} ({angle:.2f} degrees)" for name, angle in screens)
    note(f"From {source} to {target}, with the model {page['model']['name']}.")
    if page["obstacle"]:
        note(f"The page has fixed pictures only, because {page['obstacle']}.")
    if page["excerpt"]:
        note(f"The excerpt holds {page['excerpt']['summary']}.")


def _listen(host: str | None, port: int | None) -> "ComparisonServer":
    from screenmatch.compare.server import ComparisonServer
    from screenmatch.serving import LOOPBACK

    return ComparisonServer((host or LOOPBACK).strip("[] "), port or 0)


def _serve(server: "ComparisonServer", page: dict[str, Any], browse: bool) -> None:
    from screenmatch.compare.server import network_addresses

    server.share(page)
    try:
        server.qr.terminal(sys.stderr, compact=True, border=2)
    except UnicodeEncodeError:  # a console without block characters
        server.qr.terminal(sys.stderr, border=2)
    click.echo(f"This computer: {server.url}\nThe phone:     {server.phone_url}")
    if server.reachable:
        note("Anyone on this network who has that address can see the page. It is not encrypted.")
    else:
        address = next(iter(network_addresses()), "ADDRESS")
        note(f"Only this computer can reach it. For a phone, run again with --host {address}.")
    note("Press Ctrl+C to stop.")
    if browse:
        open_page(server.url)
    with suppress(KeyboardInterrupt):
        server.serve_forever()

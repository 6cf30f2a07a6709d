"""`screenmatch apply`."""

import json
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import click

from screenmatch.cli._job_options import job_options
from screenmatch.cli._options import method_option, method_options
from screenmatch.cli._output import note
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import brief_frames

if TYPE_CHECKING:
    from screenmatch.delivery.run.summary import Summary

_CLOSED_PIPE = 141  # as a shell reports SIGPIPE


@click.command("apply")
@click.argument("sources", metavar="IN...", nargs=-1, type=click.Path(readable=False))
@click.argument("output", metavar="OUT", type=click.Path(readable=False))
@method_option("source")
@method_option(
    "target",
    multiple=True,
    help="The screen that it will be seen on. Repeat it, with {to} in OUT, to make a version for "
    "each.  [default: mobile]",
)
@method_options(without=["source", "target"])
@click.option("--preset", type=click.Path(), metavar="FILE", help="Options in TOML. Flags win.")
@click.option("--json", "as_json", is_flag=True, help="Print a summary as JSON.")
@job_options()
@click.pass_context
def command(
    context: click.Context,
    /,
    sources: tuple[str, ...],
    output: str,
    as_json: bool,
    **values: Any,
) -> None:
    """Compensate pictures, sequences or videos.

    IN and OUT are each a picture (EXR, DPX, TIFF, PNG, JPEG, WebP, JPEG XL), a sequence
    (shot.####.exr, shot.%04d.exr, shot.@@@@.exr or a folder) or a video (OUT: .mov, .mxf, .mkv,
    .mp4, .y4m). Several inputs, or a folder of them, go to a folder. - is Y4M through a pipe.

    Without --display, an input with no colour tags is taken as rec709 if it is video, DPX or a
    16-bit TIFF; as linear if it is EXR or has floats; and else, like PNG and JPEG, as srgb.
    """
    if not sources:  # click gave the only name to OUT
        raise click.UsageError("Missing argument 'OUT'.")
    from screenmatch.delivery.apply import deliver
    from screenmatch.delivery.run.progress import Voice
    from screenmatch.delivery.run.summary import summarise

    # What was not typed is left to the preset.
    options = {key: value for key, value in values.items() if value not in (None, ())}
    piped = output == "-"  # so standard output is taken

    def announce(line: str) -> None:
        if not as_json:
            click.echo(click.format_filename(line), err=piped)

    started = time.monotonic()
    with _stopping_cleanly(context):
        summaries = deliver(sources, output, options, Voice(note, note, announce))
    if as_json:
        click.echo(json.dumps(summarise(summaries, time.monotonic() - started)), err=piped)
    _raise_failures(summaries)


def _raise_failures(summaries: list["Summary"]) -> None:
    inputs = {each.source for each in summaries}
    failed = {each.source: each for each in summaries if not each.ok}
    if failed and len(inputs) == 1:
        frames = next(iter(failed.values())).failed_frames
        raise ScreenmatchError(
            f"could not make frame {brief_frames(frames)} ({len(frames)} in all). "
            "Put the input right, then rerun with --resume."
        )
    if failed:
        names = list(failed)
        listed = ", ".join(names[:4]) + (" and more" if names[4:] else "")
        raise ScreenmatchError(
            f"could not finish {len(failed)} of {len(inputs)} inputs: {listed}. "
            "Put that right, then rerun with --resume."
        )


@contextmanager
def _stopping_cleanly(context: click.Context) -> Iterator[None]:
    """Take SIGTERM, with which render managers cancel a task, as Ctrl-C; a closed pipe, quietly."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, previous)
        try:
            yield
        except BrokenPipeError:
            # Or Python would complain, as it ends, of what it cannot flush.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            context.exit(_CLOSED_PIPE)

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
from click.core import ParameterSource

from screenmatch.cli._options import method_option, method_options, overwrite_option
from screenmatch.cli._output import note
from screenmatch.cli._reading import reading_options
from screenmatch.cli._transform import transform_options
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import brief_frames
from screenmatch.media.video.codecs import DITHERS

if TYPE_CHECKING:
    from screenmatch.delivery.summary import Summary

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
@click.option(
    "--scale",
    metavar="SIZE",
    multiple=True,
    help="Resize to 1280x720, 720p, 1280x or x720. Give it once, or once for each --to.",
)
@click.option("--frames", metavar="LIST", help="Only these: 1001-1100, 1-99x2 or 7,12,20-25.")
@click.option("--preset", type=click.Path(), metavar="FILE", help="Options in TOML. Flags win.")
@overwrite_option
@click.option("--resume", is_flag=True, help="Keep what was already made with these settings.")
@click.option("--scheduler", metavar="ADDRESS", help="Render on this Dask cluster.")
@click.option("-n", "--dry-run", is_flag=True, help="Print the plan, and write nothing.")
@click.option("-q", "--quiet", is_flag=True, help="Print only warnings and errors.")
@click.option("--json", "as_json", is_flag=True, help="Print a summary as JSON.")
@click.option(
    "--codec",
    metavar="NAME",
    help="prores, dnxhr, ffv1, h264, hevc, av1, or a profile such as prores-4444 or dnxhr-sq.  "
    "[default: by container]",
)
@click.option("--bits", type=click.Choice([8, 10, 12, 16]), help="The bit depth of a video output.")
@click.option(
    "--crf", type=click.IntRange(0, 63), help="H.264, HEVC or AV1 quality; lower is better."
)
@click.option("--fps", metavar="RATE", help="The rate of a video made from a sequence.")
@click.option(
    "--dither",
    type=click.Choice(DITHERS, case_sensitive=False),
    help="Whether 8-bit video is dithered.  [default: auto]",
)
@click.option("--audio/--no-audio", default=None, help="Carry the sound over.  [default: audio]")
@reading_options
@transform_options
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
    from screenmatch.delivery.progress import Voice
    from screenmatch.delivery.summary import summarise

    # What was not typed is left to the preset.
    options = {
        "range" if key == "levels" else key: value
        for key, value in values.items()
        if context.get_parameter_source(key) is not ParameterSource.DEFAULT
    }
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

"""`screenmatch apply`."""

import json
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from screenmatch.cli._options import given_options, method_options, overwrite_option
from screenmatch.cli._output import note
from screenmatch.cli._reading import given_reading, reading_options
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import brief_frames, parse_frames
from screenmatch.media.timecode import parse_rate
from screenmatch.media.video.codecs import Encoding


@click.command("apply")
@click.argument("in_path", metavar="IN", type=click.Path(readable=False, path_type=Path))
@click.argument("out_path", metavar="OUT", type=click.Path(readable=False))
@method_options()
@click.option("--frames", metavar="LIST", help="Only these: 1001-1100, 1-99x2 or 7,12,20-25.")
@overwrite_option
@click.option("--resume", is_flag=True, help="Keep the frames already made with these settings.")
@click.option("--scheduler", metavar="ADDRESS", help="Spread a sequence over this Dask cluster.")
@click.option("--json", "as_json", is_flag=True, help="Print a summary as JSON.")
@click.option(
    "--codec",
    metavar="NAME",
    help="prores, dnxhr, ffv1, h264, hevc, or a profile such as prores-4444 or dnxhr-sq.  "
    "[default: by container]",
)
@click.option("--bits", type=click.Choice([8, 10, 12, 16]), help="The bit depth of a video output.")
@click.option("--crf", type=click.IntRange(0, 51), help="H.264 or HEVC quality; lower is better.")
@click.option("--fps", metavar="RATE", help="The rate of a video made from a sequence.")
@reading_options
def command(in_path: Path, out_path: str, **values: Any) -> None:
    """Compensate a picture, a sequence or a video.

    IN and OUT are each a picture (EXR, DPX, TIFF, PNG, JPEG, WebP, JPEG XL), a sequence
    (shot.####.exr, shot.%04d.exr or a folder) or a video (OUT: .mov, .mxf, .mkv, .mp4).
    """
    from screenmatch.render.apply import run
    from screenmatch.render.job import Job

    frames, fps = values["frames"], values["fps"]
    job = Job(
        in_path,
        Path(out_path),
        given_options(values),
        note,
        given_reading(values),
        Encoding(
            values["codec"], values["bits"], values["crf"], None if fps is None else parse_rate(fps)
        ),
        frames=None if frames is None else parse_frames(frames),
        overwrite=values["overwrite"],
        resume=values["resume"],
        scheduler=values["scheduler"],
        to_folder=out_path.endswith(("/", "\\")),
    )
    with _stopping_cleanly():
        summary = run(job)
    if values["as_json"]:
        click.echo(json.dumps(summary.to_json()))
    else:
        kept = f", kept {summary.kept}" if summary.kept else ""
        count = "" if summary.written == 1 and not kept else f": {summary.written} frames{kept}"
        click.echo(f"Wrote {click.format_filename(summary.output)}{count}.")
    if summary.failed:
        raise ScreenmatchError(
            f"could not make frame {brief_frames(sorted(summary.failed))} "
            f"({len(summary.failed)} in all). Put the input right, then rerun with --resume."
        )


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Take SIGTERM, with which render managers cancel a task, as Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)

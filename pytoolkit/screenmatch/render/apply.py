"""Carry out a job: any of a still, a sequence and a video to any that makes sense."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import check_output, make_folder
from screenmatch.media.footage import auto_area, open_footage, pick_frames
from screenmatch.media.frame_list import brief_frames
from screenmatch.media.reading import Reading
from screenmatch.media.sequences import Pattern, Sequence
from screenmatch.media.stills import TaggedPicture, write_still
from screenmatch.media.stills.formats import format_for
from screenmatch.media.video.codecs import CONTAINERS, Encoding
from screenmatch.method.settings import Settings
from screenmatch.render.job import Job, Summary
from screenmatch.render.to_frames import sequence_to_frames, video_to_frames
from screenmatch.render.workers import Treatment

if TYPE_CHECKING:
    from screenmatch.media.footage import Footage

__all__ = ["run"]


def run(job: Job) -> Summary:
    """Do the job. Bad frames of a sequence are in the summary; any other failure is raised."""
    # Nonsense is refused before a file is opened. The input's display is not known yet, so a
    # stand-in takes its place that cannot clash with the output's.
    stand_in = job.options.get("display") or job.options.get("out_display") or "rec709"
    settings = Settings.create(**(job.options | {"display": stand_in}))
    if "display" in job.options:
        job = replace(job, reading=replace(job.reading, display=settings.display))
    source = open_footage(job.source, job.reading, settings.threads)
    output = _output(job, source)
    _check_options(job, source, output)
    missing: list[int] = []
    numbers = job.frames
    if isinstance(source, Sequence):
        numbers, missing = source.select(job.frames)
    if isinstance(output, Path):
        _check_single_file(job, source, output, numbers, missing)
    elif missing:
        job.say(f"Gaps: the input has no frame {brief_frames(missing)} ({len(missing)} in all).")

    with ExitStack() as stack:
        client = None
        if job.scheduler is not None:
            from screenmatch.render.farm import connect

            client = stack.enter_context(connect(job.scheduler))
        first = source if isinstance(source, TaggedPicture) else source.first()
        settings = settings.replace(display=first.display)
        job.say(first.display_note)
        if "peak" in job.options and settings.display.transfer != "pq":
            warn(f"--peak is for PQ displays, and has no effect on {settings.display.name}.")
        elif "peak" not in job.options and settings.display.transfer == "pq":
            job.say(f"Peak: {settings.peak:g} nits, the default. Give the master's with --peak.")
        name = source.pattern if isinstance(source, Sequence) else job.source
        summary = Summary(str(name), str(output), _treatment(job, settings, source, first))
        summary.missing = missing
        if isinstance(source, Sequence) and job.frames:  # asked for by number, so a failure
            summary.failed = {n: f"{source.pattern.path(n)}: is missing." for n in missing}

        if isinstance(output, Pattern) and isinstance(source, Sequence):
            sequence_to_frames(job, summary, source, numbers or [], first, output, client)
        elif isinstance(source, TaggedPicture) or not (
            isinstance(output, Pattern) or _is_video(output)
        ):
            still = next(pick_frames(source, 1, numbers)) if numbers else first
            summary.treatment(still)
            write_still(Path(str(output)), still, overwrite=job.overwrite)
            summary.written = 1
        elif isinstance(output, Pattern) and not isinstance(source, Sequence):
            video_to_frames(job, summary, source, first, output)
        else:
            from screenmatch.render.to_video import to_video

            to_video(job, summary, source, numbers, first)
    return summary


def _is_video(output: Path | Pattern) -> bool:
    return isinstance(output, Path) and output.suffix.lower() in CONTAINERS


def _output(job: Job, source: "Footage") -> Path | Pattern:
    """Return the file or the sequence to write. In a folder, names stay as they are."""
    path = job.output
    if isinstance(source, TaggedPicture):
        return path / job.source.name if path.is_dir() or job.to_folder else path
    if path.is_dir() or job.to_folder or not (path.suffix or Pattern.parse(path)):
        if not isinstance(source, Sequence):
            raise ScreenmatchError(
                f"{path}: is a folder. Name a video, or frames such as {path / 'shot.####.dpx'}."
            )
        output = replace(source.pattern, folder=path)
    elif _is_video(path) or not (pattern := Pattern.parse(path)):
        return path
    else:
        output = pattern
    format_for(Path(str(output)))
    if isinstance(source, Sequence):
        frame = source.numbers[-1]
        if output.path(frame).resolve() == source.pattern.path(frame).resolve():
            raise ScreenmatchError(
                f"{output}: is the input, and a job that stopped halfway would leave it half "
                "compensated. Write somewhere else."
            )
    return output


def _check_options(job: Job, source: "Footage", output: Path | Pattern) -> None:
    """Refuse an option that would do nothing, since the user expects it to."""
    from_video = not isinstance(source, TaggedPicture | Sequence)
    to_frames = isinstance(output, Pattern)
    only_video = replace(job.reading, display=None, levels=None) != Reading()
    rules = (
        (
            job.frames is not None and isinstance(source, TaggedPicture),
            "--frames is for a sequence or a video",
        ),
        (job.resume and not to_frames, "--resume is for writing a sequence"),
        (
            job.scheduler is not None and not (to_frames and isinstance(source, Sequence)),
            "--scheduler is for a sequence in and a sequence out",
        ),
        (
            only_video and not from_video,
            "--matrix, --progressive and --start-frame are for reading a video",
        ),
        (
            job.encoding != Encoding() and not _is_video(output),
            "--codec, --bits, --crf and --fps are for writing a video",
        ),
        (
            job.encoding.rate and from_video,
            "--fps is for a sequence, since a video keeps its own timing",
        ),
    )
    for broken, rule in rules:
        if broken:
            raise ScreenmatchError(f"{rule}. Leave it out, or change IN or OUT.")


def _check_single_file(
    job: Job, source: "Footage", output: Path, numbers: list[int] | None, missing: list[int]
) -> None:
    if _is_video(output):
        if isinstance(source, TaggedPicture):
            raise ScreenmatchError(
                f"{output}: one picture makes no video. Name a picture to write."
            )
        if missing:
            raise ScreenmatchError(
                f"{job.source}: has no frame {brief_frames(missing)}, and a video has no gaps. "
                "Restore them, or choose frames with --frames."
            )
        if (
            numbers
            and not isinstance(source, Sequence)
            and numbers[-1] - numbers[0] >= len(numbers)
        ):
            raise ScreenmatchError("a video is cut to one range. Give --frames as FIRST-LAST.")
    else:
        format_for(output, also=() if isinstance(source, TaggedPicture) else tuple(CONTAINERS))
        count = len(numbers) + len(missing) if numbers else getattr(source, "estimated_count", 1)
        if count != 1:
            example = output.with_name(f"{output.stem}.####{output.suffix}")
            raise ScreenmatchError(
                f"{output}: is one picture, and the input has more. Write {example}, "
                "or choose one frame with --frames."
            )
    # A still can be replaced on request. A film could be cut short, and lose a generation.
    in_place = job.overwrite and isinstance(source, TaggedPicture)
    if output.exists() and job.source.exists() and output.samefile(job.source) and not in_place:
        raise ScreenmatchError(f"{output}: is the input. Write somewhere else.")
    if job.to_folder:
        make_folder(output.parent)
    check_output(output, overwrite=job.overwrite)


def _treatment(job: Job, settings: Settings, source: "Footage", first: TaggedPicture) -> Treatment:
    """Decide the matte, from the whole source whatever part of it is being rendered."""
    if settings.matte != "auto":
        return Treatment(settings)
    height, width, _ = first.pixels.shape
    area = auto_area(source, first)
    if (area.width, area.height) == (width, height):
        return Treatment(settings)
    shape = f"{area.width * first.pixel_aspect / area.height:.2f}:1"
    if first.pixel_aspect != 1:
        shape += f" at a pixel aspect of {first.pixel_aspect:.3g}"
    job.say(
        f"Matte: the picture is {area.width} x {area.height} at {area.x}, {area.y} "
        f"({shape}); the bars are left alone."
    )
    return Treatment(settings, area, (width, height))

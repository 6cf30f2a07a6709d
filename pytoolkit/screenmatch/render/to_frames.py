"""Jobs that write a sequence."""

from contextlib import closing
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import make_folder
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.sequences import Pattern, Sequence, read_frame
from screenmatch.media.stills import write_still
from screenmatch.media.stills.formats import format_for
from screenmatch.render.job import Job, Summary, progress
from screenmatch.render.ledger import claim_frames, remove_partials
from screenmatch.render.workers import Treatment, count_workers, in_order

if TYPE_CHECKING:
    from screenmatch.media.video.reader import Decoded, Video

__all__ = ["FrameTask", "sequence_to_frames", "video_to_frames"]


@dataclass(frozen=True)
class FrameTask:
    """All that a thread or another machine needs to make any frame of a sequence."""

    source: Pattern
    output: Pattern
    reading: Reading
    treatment: Treatment

    def __call__(self, number: int) -> tuple[int, str | None]:
        """Make a frame, and return it with what was wrong with its source, if anything.

        A failure to write is raised, since the next frame would meet it too.
        """
        try:
            still = read_frame(self.source, number, self.reading)
            self.treatment(still)
        except ScreenmatchError as error:
            return number, str(error)
        # The ledger has settled what may be replaced, and a retried task may meet its own frame.
        write_still(self.output.path(number), still, overwrite=True)
        return number, None


def sequence_to_frames(
    job: Job,
    summary: Summary,
    source: Sequence,
    numbers: list[int],
    first: TaggedPicture,
    output: Pattern,
    client: object,
) -> None:
    """Make the frames that are needed, here or through a Dask client."""
    kept = _prepare(job, summary, source.pattern.folder / source.pattern.name, output, numbers)
    numbers = [number for number in numbers if number not in kept]
    if not numbers:
        return
    task = FrameTask(source.pattern, output, source.reading, summary.treatment)
    if client:
        from screenmatch.render.farm import on_farm

        results = on_farm(client, task, numbers, job.say)
    else:
        workers = count_workers(summary.treatment.settings, first, len(numbers))
        task = replace(task, treatment=task.treatment.shared_by(workers))
        results = in_order(task, numbers, workers)
    with closing(results), progress(job, summary, len(numbers)) as count:
        for number, error in results:
            count(number, error)
    _tidy(output, numbers)  # after a worker that died


def video_to_frames(
    job: Job, summary: Summary, source: "Video", first: TaggedPicture, output: Pattern
) -> None:
    """Make the frames that are needed. A damaged frame stops the job: later ones may need it."""
    from screenmatch.media.video.plan import note_side_data

    kept = _prepare(job, summary, source.path, output, job.frames)
    note_side_data(source, carried=[])
    if source.has_sound:
        warn("a sequence has no sound or subtitles, so they are left out.")
    holds_timecode = format_for(output.path(0)).name in ("dpx", "openexr") and source.rate <= 40
    if source.timecode and not holds_timecode:
        warn("the timecode cannot be carried over: only DPX and EXR hold it, at up to 40 fps.")
    total = max((len(job.frames) if job.frames else source.estimated_count) - len(kept), 0)
    workers = count_workers(summary.treatment.settings, first, total or 2)
    treatment = summary.treatment.shared_by(workers)

    def work(decoded: "Decoded") -> None:
        if abs(decoded.time - source.time_of(decoded.number)) * source.rate > 0.5:
            warn("the video's rate varies, and a sequence cannot keep its timing.")
        still = source.picture(decoded)
        treatment(still)
        write_still(output.path(decoded.number), still, overwrite=True)

    needed = (each for each in source.decode(job.frames) if each.number not in kept)
    with (
        closing(in_order(work, needed, workers)) as results,
        progress(job, summary, total) as count,
    ):
        for _ in results:
            count()


def _prepare(
    job: Job, summary: Summary, source: Path, output: Pattern, numbers: list[int] | None
) -> set[int]:
    """Make the folder and settle with the ledger. Return the frames that are there already."""
    treatment = summary.treatment
    # Machines mount the same storage in different places, so only the end of the path counts.
    recipe: dict[str, object] = {"input": f"{source.parent.resolve().name}/{source.name}"}
    recipe |= treatment.settings.describe() | {"area": treatment.area}
    recipe |= {key: value for key, value in asdict(job.reading).items() if key != "display"}
    make_folder(output.folder)
    if job.resume or job.overwrite:
        _tidy(output, numbers)
    kept = claim_frames(output, numbers, recipe, resume=job.resume, overwrite=job.overwrite)
    summary.kept = len(kept)
    return kept


def _tidy(output: Pattern, numbers: list[int] | None) -> None:
    """Remove unfinished files of this job's frames. Those of other chunks may still be growing."""
    ours = None if numbers is None else set(numbers)

    def is_ours(name: str) -> bool:
        number = output.number(name)
        return number is not None and (ours is None or number in ours)

    remove_partials(output.folder, is_ours)

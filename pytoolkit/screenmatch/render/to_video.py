"""Jobs that write a video."""

import threading
from collections.abc import Iterable
from contextlib import closing

import av

from screenmatch.errors import ScreenmatchError
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.sequences import Sequence
from screenmatch.media.video.plan import plan_video
from screenmatch.media.video.reader import Decoded, Video
from screenmatch.media.video.writer import make_frame, write_video
from screenmatch.render.job import Job, Summary, progress
from screenmatch.render.ledger import remove_partials
from screenmatch.render.workers import count_workers, in_order

__all__ = ["to_video"]


def to_video(
    job: Job,
    summary: Summary,
    source: Sequence | Video,
    numbers: list[int] | None,
    first: TaggedPicture,
) -> None:
    """Encode `numbers`, or all of a video. One bad frame fails the job: a video has no holes."""
    settings = summary.treatment.settings
    video = source if isinstance(source, Video) else None
    plan = plan_video(job.output, job.encoding, first, settings.output_display, video)
    job.say(f"Video: {plan}.")
    total = len(numbers) if numbers else video.estimated_count if video else 0
    workers = count_workers(settings, first, total or 2)
    treatment = summary.treatment.shared_by(workers)

    spare = threading.local()  # new pixels for each frame would fragment the heap

    def work(item: int | Decoded) -> tuple[av.VideoFrame, str | None, Decoded | None]:
        decoded = item if isinstance(item, Decoded) else None
        if isinstance(source, Video):
            assert decoded
            still = source.picture(
                decoded, reversible=plan.reversible, out=getattr(spare, "pixels", None)
            )
            spare.pixels = still.pixels
        else:
            assert isinstance(item, int)
            still = source.read(item)
        if still.pixels.shape != first.pixels.shape:
            raise ScreenmatchError(
                f"{still.label}: differs from the first frame in size or alpha. Replace it."
            )
        treatment(still)
        return make_frame(plan, still, decoded), still.timecode, decoded

    items: Iterable[int | Decoded] = video.decode(numbers) if video else numbers or ()
    cut = job.frames is not None
    # First, since what a killed job left may take the room that this one needs.
    remove_partials(job.output.parent, job.output.name.__eq__)
    with (
        write_video(
            job.output, plan, video, cut=cut, overwrite=job.overwrite, threads=settings.threads
        ) as writer,
        closing(in_order(work, items, workers)) as results,
        progress(job, summary, total) as count,
    ):
        for result in results:
            writer.write(*result)
            count()
